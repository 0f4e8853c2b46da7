/** What the routes answer, for the server and the app alike. In JSON, a missing number is null. */

import type { Inspection, Progress, Skipped } from '@ermine-ams/core';
import type { OPTION_FORMS, SettingSchema } from '@ermine-ams/core/internal';

export interface Activity {
  label: string;
  progress?: Progress;
  seconds: number;
}

export interface State {
  /** The project's folder, and the others that may be read. */
  folder: string;
  folders: string[];
  isProject: boolean;
  /** Whether the recipe names any raw files. A flow reactor needs none. */
  hasRaw: boolean;
  /** Changes whenever a result may have. */
  version: string;
  activities: Activity[];
  /** What is shown on every page, such as a watch's failed checks. */
  alerts: string[];
  /** Fitting was cancelled, and waits for a run. */
  paused: boolean;
  /** What an undo and a redo would change. */
  undo?: Step;
  redo?: Step;
}

export interface Step {
  id: number;
  label: string;
}

export interface Saved {
  /** The base for the next edit of the file. */
  base: string;
  state: State;
}

interface Entry {
  name: string;
  about: string;
}

export interface Catalogue {
  products: (Entry & {
    options: string[];
    adoptable: boolean;
    analysis?: string;
    isSlow: boolean;
  })[];
  figures: (Entry & { options: string[]; isSlow: boolean })[];
  formats: (Entry & { extension: string })[];
  /** The options of a query that name a file. */
  pathOptions: string[];
  settings: SettingSchema;
  forms: typeof OPTION_FORMS;
}

/** What some evenly spread files of a folder hold. */
export interface Survey {
  total: number;
  files: Inspection[];
  skipped: Skipped[];
}

export interface Listing {
  path: string;
  /** Absent at the top of what may be read. */
  parent?: string;
  /** As the recipe would name it. */
  portable: string;
  entries: { name: string; path: string; isFolder: boolean }[];
}
