/** Every format that a table can be written in. */
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ErmineError } from '../messages/ermine-error.ts';
import type { Table } from '../table/table.ts';
import { csvPieces } from './csv/write.ts';
import { streamWhole } from './whole-file.ts';

export interface WriteOptions {
  /** By default it follows the file's extension, and is CSV if that says nothing. */
  format?: string;
  /** Write each value's 1σ error in its place. The table must have been made with errors. */
  errors?: boolean;
}

const WRITERS: Record<string, (table: Table, errors: boolean) => Iterable<string>> = { csv: csvPieces };
/** Files that nobody would expect to find text in. */
const BINARY = ['h5', 'hdf', 'hdf5', 'nc', 'ibw', 'pxp', 'parquet', 'xlsx', 'itx', 'ict'];

/** Writes a table to a stream, or to a file, which is then written whole or not at all. */
export async function writeTable(
  table: Table,
  target: string | NodeJS.WritableStream,
  options: WriteOptions = {},
): Promise<void> {
  const extension = typeof target === 'string' ? extname(target).slice(1).toLowerCase() : '';
  const format = options.format?.toLowerCase() ?? (BINARY.includes(extension) ? extension : 'csv');
  if (!Object.hasOwn(WRITERS, format))
    throw new ErmineError(
      `Tables cannot be written as "${format}". The formats are: ${Object.keys(WRITERS).join(', ')}.`,
      { usage: true },
    );
  if (options.errors && !table.columns.some((column) => column.kind === 'number' && column.errors)) {
    throw new ErmineError(`The table "${table.name}" holds no errors. Ask for them with { errors: true }.`, {
      usage: true,
    });
  }
  const pieces = WRITERS[format](table, options.errors ?? false);
  await (typeof target === 'string' ? streamWhole(target, pieces) : pipeline(pieces, target, { end: false }));
}
