/** Every format that a table can be written in. */

import { existsSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ErmineError } from '../../base/messages/ermine-error.ts';
import { inWords, type Notice, type Warn } from '../../base/messages/notice.ts';
import type { Column, Table } from '../../base/table/table.ts';
import { streamWhole } from '../whole-file.ts';
import { writeWithSidecar } from './csv/sidecar.ts';
import { csvPieces } from './csv/write.ts';
import { ERROR_SUFFIX, ERRORS_AS_VALUES } from './stored-table.ts';

export interface WriteOptions {
  /** By default it follows the file's extension, and is CSV if that says nothing. */
  format?: string;
  /** Write each value's 1σ error in its place. The table must have been made with errors. */
  errors?: boolean;
  /** Write each column's errors after it, as `NAME_err`. */
  withErrors?: boolean;
  /**
   * Entries for the ICARTT and EBAS headers and NetCDF's attributes. Every format keeps them in its
   * provenance.
   */
  metadata?: Record<string, string>;
  /**
   * Write `FILE.json` beside a CSV or TSV file, with the units and provenance that it cannot hold.
   */
  sidecar?: boolean;
  /** Is told what the file lacks. */
  onWarning?: (warning: string, notice: Notice) => void;
}

/** `needs` says which tables a format can hold, if not all. */
export const TABLE_FORMATS: Record<
  string,
  { about: string; extension: string; needs?: 'times' | 'matrix'; isBinary?: boolean }
> = {
  csv: { about: 'CSV', extension: 'csv' },
  tsv: { about: 'Tab-separated text', extension: 'tsv' },
  h5: { about: 'HDF5, for Igor', extension: 'h5', isBinary: true },
  nc: { about: 'CF NetCDF', extension: 'nc', isBinary: true },
  nc2d: { about: 'CF NetCDF, with the columns as a dimension', extension: 'nc', isBinary: true },
  itx: { about: 'Igor text', extension: 'itx' },
  ict: { about: 'ICARTT', extension: 'ict', needs: 'times' },
  ebas: { about: 'EBAS NASA Ames', extension: 'nas', needs: 'times' },
  parquet: { about: 'Parquet', extension: 'parquet', isBinary: true },
  pmf: { about: 'PMF input for PET and SoFi', extension: 'itx', needs: 'matrix' },
};

const OTHER_NAMES = new Map(
  Object.entries({
    hdf: 'h5',
    hdf5: 'h5',
    netcdf: 'nc',
    cdf: 'nc',
    igor: 'itx',
    icartt: 'ict',
    nas: 'ebas',
  }),
);
/** Files that nobody would expect to find CSV in. */
const UNWRITTEN = ['ibw', 'pxp', 'pxt', 'xlsx', 'xls'];
const PROJECT_INPUT = /^(ermine\.yaml|(ions|frag|frag-hr|species|families)\.csv)$/i;

/** The key in `TABLE_FORMATS` that a name or a file's extension stands for. */
export function formatToWrite(target: unknown, name?: string): string {
  const wish = (name ?? (typeof target === 'string' ? extname(target).slice(1) : '')).toLowerCase();
  const format = OTHER_NAMES.get(wish) ?? wish;
  if (Object.hasOwn(TABLE_FORMATS, format)) return format;
  if (name === undefined && !UNWRITTEN.includes(wish)) return 'csv';
  throw new ErmineError(
    `Tables cannot be written as "${wish}". The formats are: ${Object.keys(TABLE_FORMATS).join(', ')}.`,
    { usage: true },
  );
}

export async function refuseToOverwriteInput(path: string): Promise<void> {
  if (PROJECT_INPUT.test(basename(path)) && existsSync(join(dirname(path), 'ermine.yaml'))) {
    throw new ErmineError(
      `${path} is one of the project's own tables. Write the product under another name, or in another folder.`,
    );
  }
  if (
    /\.(hdf5?|h5)$/i.test(path) &&
    existsSync(path) &&
    !(await (await import('../hdf5/write-waves.ts')).isErmineHdf5(path))
  )
    throw new ErmineError(
      `${path} may be a raw file, which ermine never overwrites. Choose another name.`,
    );
}

/** The table with the errors where the options put them. */
export function arranged(table: Table, { errors, withErrors, metadata = {} }: WriteOptions): Table {
  const usage = (message: string): ErmineError => new ErmineError(message, { usage: true });
  if (errors && withErrors)
    throw usage('Errors stand either in the place of the values or beside them. Ask for one.');
  if (
    (errors || withErrors) &&
    !table.columns.some((column) => column.kind === 'number' && column.errors)
  )
    throw usage(`The table "${table.name}" holds no errors. Ask for them with { errors: true }.`);
  const columns = table.columns.flatMap((column): Column[] => {
    if (column.kind !== 'number') return [column];
    if (errors)
      return [{ ...column, values: column.errors ?? column.values.map(() => Number.NaN) }];
    return withErrors && column.errors
      ? [column, { ...column, name: column.name + ERROR_SUFFIX, values: column.errors }]
      : [column];
  });
  const notes = {
    ...(errors ? { values: ERRORS_AS_VALUES } : {}),
    ...(Object.keys(metadata).length > 0 ? { metadata } : {}),
  };
  return { ...table, columns, provenance: { ...table.provenance, ...notes } };
}

async function piecesOf(
  format: string,
  table: Table,
  metadata: Record<string, string>,
  warn: Warn,
): Promise<Iterable<string | Uint8Array>> {
  if (format === 'h5') return (await import('../hdf5/write-waves.ts')).hdf5Pieces(table);
  if (format === 'nc' || format === 'nc2d')
    return (await import('./netcdf/write.ts')).netcdfPieces(table, metadata, format === 'nc2d');
  if (format === 'ebas')
    return (await import('./nasa-ames/write-ebas.ts')).ebasPieces(table, metadata, warn);
  if (format === 'itx') return (await import('./igor/write-text.ts')).igorTablePieces(table);
  if (format === 'ict')
    return (await import('./icartt/write.ts')).icarttPieces(table, metadata, warn);
  if (format === 'pmf') return (await import('./igor/pmf-input.ts')).pmfInputPieces(table, warn);
  if (format === 'parquet') return (await import('./parquet/write.ts')).parquetPieces(table);
  return csvPieces(table, format === 'tsv' ? '\t' : ',');
}

/** Writes a table to a stream, or to a file, which is then written whole or not at all. */
export async function writeTable(
  given: Table,
  target: string | NodeJS.WritableStream,
  options: WriteOptions = {},
): Promise<void> {
  const { metadata = {}, sidecar = false, onWarning } = options;
  const warn: Warn = (...notices) => {
    for (const notice of notices) onWarning?.(inWords(notice), notice);
  };
  const format = formatToWrite(target, options.format);
  // PMF input always holds both matrices.
  const table = arranged(given, format === 'pmf' ? { metadata } : options);
  if (typeof target === 'string') await refuseToOverwriteInput(target);
  const pieces = await piecesOf(format, table, metadata, warn);
  if (typeof target !== 'string') return pipeline(pieces, target, { end: false });
  const isText = format === 'csv' || format === 'tsv';
  await (isText && sidecar
    ? writeWithSidecar(target, pieces as Iterable<Uint8Array>, table, warn)
    : streamWhole(target, pieces));
}
