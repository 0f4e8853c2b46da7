import type { Query, Table } from '@ermine-ams/core';
import { type Outcome, printNotes } from './outcome.ts';
import { withProgress } from './progress-bar.ts';

export interface ProjectOptions {
  project: string;
  workers?: number;
  /** Write what the product proposes to the project. */
  apply?: boolean;
}

/** Computes a product of a project, with progress and warnings on stderr. */
export async function projectTable(
  outcome: Outcome,
  { project: folder, workers, apply }: ProjectOptions,
  product: string,
  query: Query,
): Promise<Table> {
  const project = await (await import('@ermine-ams/core')).openProject(folder);
  const table = await withProgress((onProgress) =>
    project[apply ? 'adopt' : 'table'](product, query, { workers, onProgress }),
  );
  printNotes(outcome, table);
  return table;
}
