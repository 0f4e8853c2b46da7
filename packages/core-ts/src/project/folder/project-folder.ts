/**
 * The files of a project, and changes to them. A change is checked whole before any of it is
 * written.
 */

import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ErmineError, systemCause } from '../../base/messages/ermine-error.ts';
import { type Notice, warning } from '../../base/messages/notice.ts';
import { readIonTable } from '../../formats/inputs/ion-table.ts';
import { decodeText } from '../../formats/tables/csv/decode.ts';
import { readWhole, writeWhole } from '../../formats/whole-file.ts';
import { resolveIons } from '../../science/chemistry/ion-list.ts';
import type { Recipe } from '../recipe/recipe.ts';
import { editRecipe, NEW_RECIPE, parseAssignment, parseRecipe } from '../recipe/recipe-file.ts';
import { ION_FILE, OFR_FILE, RECIPE_FILE } from './file-names.ts';
import { portablePath } from './raw-files.ts';

export interface ProjectChanges {
  /** Raw files, or folders to search for them. They are added to those that the project has. */
  raw?: string[];
  /** An ion list, which is copied into the project. */
  ions?: string;
  /**
   * Settings by dotted name, or as `KEY=VALUE`. They are written to the recipe. Null restores a
   * default.
   */
  set?: Record<string, unknown> | string[];
}

function recipeText(folder: string): string {
  const path = join(folder, RECIPE_FILE);
  // A flow reactor's config makes a project by itself.
  if (!existsSync(path) && existsSync(join(folder, OFR_FILE))) return NEW_RECIPE;
  if (!existsSync(path))
    throw new ErmineError(
      `${folder} is not a project: it has no ${RECIPE_FILE}. Start one with: ermine run RAW -p ${folder}`,
    );
  return decodeText(readWhole(path), path);
}

export function readRecipe(folder: string): Recipe {
  return parseRecipe(recipeText(folder), join(folder, RECIPE_FILE));
}

/**
 * Puts a table in the project. One that it replaces is kept beside it, and the returned notice
 * says so.
 */
export function replaceTable(folder: string, name: string, content: Uint8Array): Notice[] {
  const path = join(folder, name);
  const before = existsSync(path) ? readWhole(path) : undefined;
  if (before?.equals(content)) return [];
  let backup = `${path}.bak`;
  for (
    let number = 2;
    before && existsSync(backup) && !readFileSync(backup).equals(before);
    number++
  )
    backup = `${path}.bak${number}`;
  if (before) writeWhole(backup, before);
  writeWhole(path, content);
  return before
    ? [warning('table-replaced', `${path} was replaced. What it held is in ${backup}.`)]
    : [];
}

/** Returns notices, and the raw paths that do not exist, which are not added. */
export function changeProject(
  folder: string,
  changes: ProjectChanges,
): { notices: Notice[]; missing: string[] } {
  const path = join(folder, RECIPE_FILE);
  const settings = Array.isArray(changes.set)
    ? Object.fromEntries(changes.set.map(parseAssignment))
    : (changes.set ?? {});
  const missing = (changes.raw ?? []).filter((raw) => !existsSync(raw));
  const added = (changes.raw ?? []).filter((raw) => !missing.includes(raw));
  if (missing.length > 0 && added.length === 0)
    throw new ErmineError(
      missing.map((raw) => `${raw} does not exist. Check the path.`).join('\n'),
    );
  const before =
    existsSync(path) || (added.length === 0 && settings.raw === undefined)
      ? recipeText(folder)
      : undefined;
  const overlaps = (key: string, setting: string): boolean =>
    `${key}.`.startsWith(`${setting}.`) || setting.startsWith(`${key}.`);
  const placeOf = (setting: string): string | undefined =>
    Object.keys(settings).some((key) => overlaps(key, setting)) ? 'Nothing was set' : undefined;
  let text = editRecipe(before ?? NEW_RECIPE, path, settings);
  const recipe = parseRecipe(text, path, placeOf);
  const known = new Set(recipe.raw.map((raw) => resolve(folder, raw)));
  const fresh = [...new Set(added.map((raw) => resolve(raw)))].filter((raw) => !known.has(raw));
  if (fresh.length > 0)
    text = editRecipe(text, path, {
      raw: [...recipe.raw, ...fresh.map((raw) => portablePath(folder, raw))],
    });
  const ions = changes.ions === undefined ? undefined : readWhole(changes.ions);
  if (ions) resolveIons(readIonTable(ions, changes.ions ?? ''), { ...recipe.isotopes, add: false });
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new ErmineError(`Cannot create the project ${folder}: ${systemCause(error)}.`);
  }
  if (text !== before) writeWhole(path, text);
  return { notices: ions ? replaceTable(folder, ION_FILE, ions) : [], missing };
}
