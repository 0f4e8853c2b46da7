/** The GUI's edits, as functions from a file's bytes to its new bytes. */

import { ErmineError, throwIfAny } from '../../base/messages/ermine-error.ts';
import { inWords, type Notice } from '../../base/messages/notice.ts';
import { readIonName } from '../../formats/inputs/ion-table.ts';
import { decodeText } from '../../formats/tables/csv/decode.ts';
import type { TextTable } from '../../formats/tables/csv/read.ts';
import { ensureColumn } from '../../formats/tables/csv/rewrite.ts';
import { ION_FILE, RECIPE_FILE } from '../../project/folder/file-names.ts';
import { changeIons } from '../../project/folder/table-edits.ts';
import { editRecipe, NEW_RECIPE, parseAssignment } from '../../project/recipe/recipe-file.ts';
import { ifValid } from './editable-files.ts';
import { contentsOrDefault, problemsIn, tableIn } from './file-views.ts';
import { rewrittenTable } from './table-text.ts';

export type Change =
  /** Dotted keys, with values written as for `--set`. A number in a key is a place in a list. */
  | { kind: 'set'; values: Record<string, string> }
  | { kind: 'text'; text: string }
  | { kind: 'cell'; row: number; column: string; text: string }
  | { kind: 'add-row'; cells: Record<string, string> }
  | { kind: 'remove-row'; row: number }
  | { kind: 'add-column'; column: string }
  | { kind: 'ions'; add?: string[]; remove?: string[] };

const usage = (message: string): ErmineError => new ErmineError(message, { usage: true });

function changeTable(table: TextTable, change: Exclude<Change, { kind: 'set' | 'text' }>): void {
  const columnOf = (heading: string): number =>
    table.header.includes(heading) ? table.header.indexOf(heading) : ensureColumn(table, heading);
  if ('row' in change && table.rows[change.row] === undefined)
    throw usage(`${table.path} has no row ${change.row}.`);
  if (change.kind === 'cell')
    table.rows[change.row].cells[columnOf(change.column)] = change.text.trim();
  else if (change.kind === 'remove-row') table.rows.splice(change.row, 1);
  else if (change.kind === 'add-column') ensureColumn(table, change.column.trim());
  else if (change.kind === 'add-row') {
    const row = { line: 0, cells: table.header.map(() => '') };
    table.rows.push(row);
    for (const [heading, text] of Object.entries(change.cells))
      row.cells[columnOf(heading)] = text.trim();
  } else {
    if (table.path !== ION_FILE)
      throw usage(`Ions are listed in ${ION_FILE}, not in ${table.path}.`);
    const problems: Notice[] = [];
    const named = (names: string[] = []): string[] =>
      names.flatMap((name) =>
        readIonName(name.trim(), { file: ION_FILE }, problems).map((ion) => ion.name),
      );
    const add = named(change.add);
    const remove = named(change.remove);
    throwIfAny(problems);
    changeIons(table, { add, remove });
  }
}

function changed(name: string, before: Uint8Array, change: Change): Uint8Array {
  if (change.kind === 'text') return Buffer.from(change.text);
  if (change.kind === 'set') {
    if (!name.endsWith('.yaml')) throw usage(`${name} holds no settings.`);
    const values = Object.entries(change.values).map(([key, text]) => [
      key,
      parseAssignment(`value=${text}`)[1],
    ]);
    const text =
      before.length === 0 && name === RECIPE_FILE ? NEW_RECIPE : decodeText(before, name);
    return Buffer.from(editRecipe(text, name, Object.fromEntries(values)));
  }
  const table = tableIn(name, before);
  changeTable(table, change);
  return rewrittenTable(before, table, (bytes) => ifValid(() => tableIn(name, bytes)));
}

/**
 * Refuses an edit that brings a new problem. One that mends a file in steps may leave the others.
 */
export function editedFile(name: string, own: Uint8Array | undefined, change: Change): Uint8Array {
  const after = changed(name, contentsOrDefault(name, own), change);
  if (name === RECIPE_FILE && !/^[ \t]*[^#\s]/m.test(decodeText(after, name)))
    throw new ErmineError(
      `An empty ${name} would lose every setting, and the raw files too. Discard the text, or keep at least the line format: 1.`,
    );
  const placeless = (problem: Notice): string => inWords(problem).replace(/line \d+/g, '');
  const known = new Set(own ? problemsIn(name, own).map(placeless) : []);
  throwIfAny(problemsIn(name, after).filter((problem) => !known.has(placeless(problem))));
  return after;
}
