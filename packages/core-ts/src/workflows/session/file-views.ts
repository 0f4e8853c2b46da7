/** A project's file as the GUI shows it: as text, and as a table or as settings. */

import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { ErmineError } from '../../base/messages/ermine-error.ts';
import { inWords, type Notice } from '../../base/messages/notice.ts';
import { readFragTable, readFragText } from '../../formats/inputs/frag-table.ts';
import { ION_HEADINGS, readIonTable, readIonText } from '../../formats/inputs/ion-table.ts';
import { readFamilyTable, readSpeciesTable } from '../../formats/inputs/species-table.ts';
import { decodeText } from '../../formats/tables/csv/decode.ts';
import { findColumn, readTable, type TextTable } from '../../formats/tables/csv/read.ts';
import { readWhole } from '../../formats/whole-file.ts';
import { packageFile } from '../../package-files.ts';
import { checkOfrConfig } from '../../products/ofr/config-check.ts';
import { ION_FILE, OFR_FILE, RECIPE_FILE, TABLES } from '../../project/folder/file-names.ts';
import type { Recipe } from '../../project/recipe/recipe.ts';
import { parseRecipe } from '../../project/recipe/recipe-file.ts';
import { resolveIons } from '../../science/chemistry/ion-list.ts';
import { baseOf, ifValid } from './editable-files.ts';

export interface FileView {
  /** Stands for these contents, in an edit. */
  base: string;
  exists: boolean;
  text: string;
  /** What is wrong with the file by itself, one line for each place. */
  problems: string[];
  /** `keyColumn` holds what each row is of, such as its species. */
  table?: Pick<TextTable, 'header' | 'rows'> & { keyColumn: number };
  /** For YAML, what is written in it. */
  written?: unknown;
  /** For the recipe, with its defaults. */
  recipe?: Recipe;
}

/** A table that the project lacks is the default. */
export function contentsOrDefault(name: string, bytes: Uint8Array | undefined): Uint8Array {
  if (bytes) return bytes;
  return Object.values(TABLES).includes(name)
    ? readWhole(fileURLToPath(packageFile(`defaults/${name}`)))
    : new Uint8Array();
}

export function tableIn(name: string, bytes: Uint8Array): TextTable {
  if (name === ION_FILE) return readIonText(bytes, name);
  if (name === TABLES.frag || name === TABLES.hrFrag)
    return readFragText(bytes, name, name === TABLES.frag).text;
  if (name === TABLES.species) return readTable(bytes, name, [['species'], ['frag'], ['rie']]);
  if (name === TABLES.families) return readTable(bytes, name, [['family'], ['ions']]);
  throw new ErmineError(`${name} is not a table.`, { usage: true });
}

function keyedTable(name: string, bytes: Uint8Array): FileView['table'] {
  if (name === TABLES.frag || name === TABLES.hrFrag) {
    const { text, keyColumn } = readFragText(bytes, name, name === TABLES.frag);
    return { ...text, keyColumn };
  }
  const table = tableIn(name, bytes);
  const keys = { [TABLES.species]: ['species'], [TABLES.families]: ['family'] };
  return { ...table, keyColumn: Math.max(findColumn(table, keys[name] ?? ION_HEADINGS), 0) };
}

const READERS: Record<string, (bytes: Uint8Array, name: string) => unknown> = {
  [RECIPE_FILE]: (bytes, name) => parseRecipe(decodeText(bytes, name), name),
  [OFR_FILE]: (bytes, name) => checkOfrConfig(decodeText(bytes, name), name),
  [ION_FILE]: (bytes, name) =>
    resolveIons(readIonTable(bytes, name), { add: false, leastRatio: 1 }),
  [TABLES.frag]: (bytes, name) => readFragTable(bytes, name, true),
  [TABLES.hrFrag]: (bytes, name) => readFragTable(bytes, name, false),
  [TABLES.species]: readSpeciesTable,
  [TABLES.families]: readFamilyTable,
};

export function problemsIn(name: string, bytes: Uint8Array): Notice[] {
  try {
    READERS[name](bytes, name);
    return [];
  } catch (error) {
    if (error instanceof ErmineError) return error.notices;
    throw error;
  }
}

function writtenIn(text: string): unknown {
  try {
    return parse(text, { logLevel: 'error' });
  } catch {
    // The file's problems say why.
    return undefined;
  }
}

export function viewFile(name: string, own: Uint8Array | undefined): FileView {
  const bytes = contentsOrDefault(name, own);
  const text = ifValid(() => decodeText(bytes, name)) ?? '';
  const view = {
    base: baseOf(own),
    exists: own !== undefined,
    text,
    problems: own ? problemsIn(name, own).flatMap((found) => inWords(found).split('\n')) : [],
  };
  if (name.endsWith('.csv')) return { ...view, table: ifValid(() => keyedTable(name, bytes)) };
  return {
    ...view,
    written: writtenIn(text),
    recipe: name === RECIPE_FILE ? ifValid(() => parseRecipe(text, name)) : undefined,
  };
}
