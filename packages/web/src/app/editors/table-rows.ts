/** Finds a row of one of the project's tables again, wherever edits elsewhere have moved it. */
import type { FileView } from '@ermine-ams/core/internal';
import { editFile } from '../api/edits.ts';
import { Conflict, isSame } from '../api/plain-values.ts';

export type TextTable = NonNullable<FileView['table']>;

/** A spreadsheet's mark for text is no part of it. */
export const cellText = (cell = ''): string => cell.replace(/^'/, '');

/** Each row's key cell, with its number among the rows of that key if it is not the first. */
export function rowIds({ rows, keyColumn }: TextTable): string[] {
  const seen = new Map<string, number>();
  return rows.map(({ cells }) => {
    const key = cellText(cells[keyColumn]);
    const number = (seen.get(key) ?? 0) + 1;
    seen.set(key, number);
    return number > 1 ? `${key} (${number})` : key;
  });
}

function locate(file: string, { table }: FileView, id: string): [TextTable, number] {
  const row = table ? rowIds(table).indexOf(id) : -1;
  if (table && row >= 0) return [table, row];
  throw new Error(`${file} no longer has a row ${id}. Add it again, or discard this.`);
}

interface CellEdit {
  file: string;
  id: string;
  column: string;
  text: string;
  /** What the cell showed. */
  was: string;
}

export function saveCell({ file, id, column, text, was }: CellEdit): Promise<void> {
  return editFile(file, `set ${column} of ${id} to ${text || 'nothing'}`, (now) => {
    const [{ header, rows }, row] = locate(file, now, id);
    const theirs = cellText(rows[row].cells[header.indexOf(column)]);
    if (theirs !== was.trim() && theirs !== text) throw new Conflict(theirs, text);
    return { kind: 'cell', row, column, text };
  });
}

/** `cells` are what the row showed. */
export function removeRow(file: string, id: string, cells: string[]): Promise<void> {
  return editFile(file, `remove ${id} from ${file}`, (now) => {
    const [{ rows }, row] = locate(file, now, id);
    if (!isSame(rows[row].cells, cells))
      throw new Error(
        `The row ${id} was changed elsewhere, so it stays. Look at it, and try again.`,
      );
    return { kind: 'remove-row', row };
  });
}
