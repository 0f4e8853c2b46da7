/** The start of the very file that an export writes. */
import { Writable } from 'node:stream';
import { type Notice, noticesOf } from '../../base/messages/notice.ts';
import type { Column, Table } from '../../base/table/table.ts';
import { arranged, TABLE_FORMATS, writeTable } from '../../formats/tables/write-table.ts';
import type { PreparedExport } from '../export/export-product.ts';

export interface ExportPreview {
  /** The rows and the columns of the whole. */
  size: number[];
  /** The first lines of a text file, and whether more follow. */
  text?: string;
  isCut?: boolean;
  /** The first rows and columns of any other file. */
  table?: Table;
}

const MOST_BYTES = 200_000;
const MOST_LINES = 150;
const SHOWN = { rows: 12, columns: 30 };

/** A table, or its first rows and columns, with how many of each the whole has. */
export function startOf(
  table: Table,
  most?: { rows: number; columns: number },
): Table & { size: number[] } {
  const start = (column: Column): Column =>
    ({
      ...column,
      values: column.values.slice(0, most?.rows),
      ...('errors' in column && { errors: column.errors?.slice(0, most?.rows) }),
    }) as Column;
  const size = [table.axes[0]?.values.length ?? 0, table.axes.length + table.columns.length];
  const columns = table.columns.slice(0, most && Math.max(most.columns - table.axes.length, 0));
  return { ...table, axes: table.axes.map(start), columns: columns.map(start), size };
}

/** `warn` is told what the export would say. */
export async function previewOf(
  { table, writing, said }: PreparedExport,
  warn: (...notices: Notice[]) => void,
): Promise<ExportPreview> {
  warn(...noticesOf(table), ...said);
  const { size, ...start } = startOf(
    writing.format === 'pmf' ? table : arranged(table, writing),
    SHOWN,
  );
  if (TABLE_FORMATS[String(writing.format)].isBinary) {
    const columns = start.columns.map((column) => ({ ...column, errors: undefined }));
    return { size, table: { ...start, columns } };
  }
  const enough = new Error('enough');
  const pieces: Buffer[] = [];
  let bytes = 0;
  const sink = new Writable({
    write(piece, _, done) {
      pieces.push(Buffer.from(piece));
      bytes += piece.length;
      done(bytes > MOST_BYTES ? enough : undefined);
    },
  }).on('error', () => {});
  await writeTable(table, sink, { ...writing, onWarning: (_, notice) => warn(notice) }).catch(
    (error) => {
      if (error !== enough) throw error;
    },
  );
  const lines = Buffer.concat(pieces)
    .toString()
    .split(/(?<=\n)/);
  const whole = bytes > MOST_BYTES && lines.length > 1 ? lines.slice(0, -1) : lines;
  const isCut = bytes > MOST_BYTES || whole.length > MOST_LINES;
  return { size, text: whole.slice(0, MOST_LINES).join(''), isCut };
}
