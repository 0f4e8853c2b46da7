/** A look at everything that results depend on. A change shows as a changed stamp. */

import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { keyOf } from '../../project/cache/cache.ts';
import { ION_FILE, RECIPE_FILE } from '../../project/folder/file-names.ts';
import {
  findPtofFiles,
  findRawFiles,
  nativePath,
  stampOf,
} from '../../project/folder/raw-files.ts';
import { factorSettings } from '../../project/recipe/factor-settings.ts';
import { furtherFitInputs } from '../../project/recipe/fit-inputs.ts';
import { instrumentSettings } from '../../project/recipe/instrument-settings.ts';
import { paperSettings } from '../../project/recipe/paper-settings.ts';
import { quantitySettings } from '../../project/recipe/quantity-settings.ts';
import type { Recipe } from '../../project/recipe/recipe.ts';
import { sizeSettings } from '../../project/recipe/size-settings.ts';
import { watchSettings } from '../../project/recipe/watch-settings.ts';
import {
  baseOf,
  EDITABLE_FILES,
  type FileContents,
  ifValid,
  namedPaths,
  readEditable,
  recipeIn,
} from './editable-files.ts';

/**
 * `raw` and `ions` decide the fits, with the settings of `spectraKey`. `all` decides everything.
 */
export type Stamps = Record<'raw' | 'ions' | 'spectra' | 'all', string>;

export interface Scan {
  files: FileContents;
  stamps: Stamps;
  /** Stamps of the raw folders' names, of their mass spectra, and of their size spectra. */
  found: Record<'roots' | 'raw' | 'ptof', string>;
  /** The files and folders that the project's files name. */
  paths: string[];
  hasRaw: boolean;
}

export function settingsOfSpectra(recipe: Recipe): [string, unknown][] {
  const later = {
    ...instrumentSettings,
    ...quantitySettings,
    ...sizeSettings,
    ...factorSettings,
    ...paperSettings,
    ...watchSettings,
  };
  return Object.entries(recipe).filter(([key]) => !(key in later));
}

/** Stands for the settings that calibration and fitting may read. */
export function spectraKey(recipe: Recipe): string {
  return keyOf(settingsOfSpectra(recipe), furtherFitInputs(recipe).settings);
}

function stampAt(path: string, within = false): string {
  try {
    const stats = statSync(path);
    if (!stats.isDirectory()) return stampOf(stats);
    return within
      ? readdirSync(path)
          .map((name) => `${name} ${stampAt(join(path, name))}`)
          .join()
      : '';
  } catch {
    return 'none';
  }
}

/** With `earlier`, the same raw folders are not searched again, which takes longer than an edit. */
export function scanProject(folder: string, earlier?: Scan['found']): Scan {
  // Stamps are taken first, so that a change during the scan shows in the next one.
  const own = Object.fromEntries(EDITABLE_FILES.map((name) => [name, stampAt(join(folder, name))]));
  const files = Object.fromEntries(
    EDITABLE_FILES.map((name) => [name, ifValid(() => readEditable(folder, name))]),
  );
  const recipe = ifValid(() => recipeIn(files));
  const paths = namedPaths(folder, files);
  const ptofRoots = [...paths.raw, ...(recipe?.size.raw ?? [])];
  const roots = keyOf(paths.raw, ptofRoots);
  const found =
    earlier?.roots === roots
      ? earlier
      : {
          roots,
          raw: keyOf(ifValid(() => findRawFiles(folder, paths.raw))),
          ptof: keyOf(ifValid(() => findPtofFiles(folder, ptofRoots).files)),
        };
  const spectra = recipe ? spectraKey(recipe) : own[RECIPE_FILE];
  const all = keyOf(
    own,
    found,
    paths.others.map((path) => stampAt(path, true)),
  );
  const further = recipe ? furtherFitInputs(recipe).files : [];
  const raw =
    found.raw + further.map((file) => stampAt(resolve(folder, nativePath(file, folder)))).join();
  const stamps = { raw, ions: own[ION_FILE], spectra, all };
  // A recipe that cannot be read may name some, and each page then says what is wrong with it.
  const hasRaw = recipe ? recipe.raw.length > 0 : files[RECIPE_FILE] !== undefined;
  return { files, stamps, found, paths: [...paths.raw, ...paths.others], hasRaw };
}

/** Whether a change from some files to others touches anything that is read after the fits. */
export function changesResults(from: FileContents, to: FileContents): boolean {
  const [before, after] = [from, to].map((files) => ifValid(() => recipeIn(files)));
  if (!before || !after || baseOf(from[ION_FILE]) !== baseOf(to[ION_FILE])) return false;
  if (baseOf(from[RECIPE_FILE]) === baseOf(to[RECIPE_FILE])) return true;
  return keyOf({ ...after, ...Object.fromEntries(settingsOfSpectra(before)) }) !== keyOf(before);
}
