/** The files of a project that the GUI edits, and the paths that they name. */

import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ErmineError } from '../../base/messages/ermine-error.ts';
import { remembered } from '../../base/numerics/remembered.ts';
import { panelPaths } from '../../figures/printed-figure.ts';
import { decodeText } from '../../formats/tables/csv/decode.ts';
import { readWhole } from '../../formats/whole-file.ts';
import { FACTOR_PATH_SETTINGS } from '../../products/factors/query.ts';
import { ofrConfigPaths } from '../../products/ofr/config-check.ts';
import { ION_FILE, OFR_FILE, RECIPE_FILE, TABLES } from '../../project/folder/file-names.ts';
import { nativePath } from '../../project/folder/raw-files.ts';
import { imposedFiles } from '../../project/recipe/fit-inputs.ts';
import type { Recipe } from '../../project/recipe/recipe.ts';
import { parseRecipe } from '../../project/recipe/recipe-file.ts';

export const EDITABLE_FILES = [RECIPE_FILE, ION_FILE, ...Object.values(TABLES), OFR_FILE];

/** The bytes of each file that exists. */
export type FileContents = Record<string, Uint8Array | undefined>;

/** The settings besides `raw` that name a file. */
const PATH_SETTINGS = ['series.file', 'pah.table', 'size.raw', ...FACTOR_PATH_SETTINGS];

export function readEditable(folder: string, name: string): Uint8Array | undefined {
  return existsSync(join(folder, name)) ? readWhole(join(folder, name)) : undefined;
}

/**
 * An edit names the contents that it was made on by this, so that it cannot overwrite one that it
 * has not seen.
 */
export function baseOf(bytes: Uint8Array | undefined): string {
  return bytes === undefined
    ? 'none'
    : createHash('sha256').update(bytes).digest('hex').slice(0, 20);
}

const recipeOf = remembered(
  (bytes: Uint8Array) => parseRecipe(decodeText(bytes, RECIPE_FILE), RECIPE_FILE),
  baseOf,
  4,
);

export function recipeIn(files: FileContents): Recipe | undefined {
  const bytes = files[RECIPE_FILE];
  return bytes && recipeOf(bytes);
}

/** What a reading gives, or undefined if the input is at fault. */
export function ifValid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof ErmineError) return undefined;
    throw error;
  }
}

export function valuesAt(value: unknown, keys: string[]): unknown[] {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, keys));
  if (keys.length === 0) return [value];
  return value && typeof value === 'object'
    ? valuesAt((value as Record<string, unknown>)[keys[0]], keys.slice(1))
    : [];
}

/** Whole paths. A file that cannot be parsed names none. */
export function namedPaths(
  folder: string,
  files: FileContents,
): { raw: string[]; others: string[] } {
  const recipe = ifValid(() => recipeIn(files));
  const config = files[OFR_FILE];
  const others = [
    ...PATH_SETTINGS.flatMap((setting) => valuesAt(recipe, setting.split('.'))),
    ...(recipe ? imposedFiles(recipe) : []),
    ...Object.values(recipe?.figures ?? {}).flatMap(({ panels }) =>
      panels.flatMap(({ query }) => Object.values(panelPaths(folder, query))),
    ),
    ...((config && ifValid(() => ofrConfigPaths(decodeText(config, OFR_FILE)))) ?? []),
  ];
  const whole = (paths: unknown[]): string[] =>
    paths
      .filter((path) => typeof path === 'string')
      .map((path) => resolve(folder, nativePath(path, folder)));
  return { raw: whole(recipe?.raw ?? []), others: whole(others) };
}
