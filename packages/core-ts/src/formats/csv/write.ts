import type { Column, Table } from '../../table/table.ts';

const PIECE_LENGTH = 1 << 16;

/** Quotes where CSV needs it, and keeps a spreadsheet from running text as a formula. */
export function csvText(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\n\r\t]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function isoTime(milliseconds: number): string {
  return new Date(Math.round(milliseconds)).toISOString().replace('.000Z', 'Z');
}

const POWERS = Array.from({ length: 23 }, (_, power) => 10 ** power);

/** Rounds to significant digits. Scaling is several times as fast as `toPrecision`. */
function csvNumber(value: number, digits: number): string {
  if (Number.isInteger(value)) return String(value);
  if (!Number.isFinite(value)) return '';
  const scale = POWERS[digits - 1 - Math.floor(Math.log10(Math.abs(value)))];
  return String(scale === undefined ? Number(value.toPrecision(digits)) : Math.round(value * scale) / scale);
}

function cellWriter(column: Column, errors: boolean): (row: number) => string {
  if (column.kind === 'text') return (row) => csvText(column.values[row]);
  if (column.kind === 'time') return (row) => (Number.isNaN(column.values[row]) ? '' : isoTime(column.values[row]));
  const [values, digits] = [errors ? column.errors : column.values, column.digits ?? 8];
  return values === undefined ? () => '' : (row) => csvNumber(values[row], digits);
}

/** A table as CSV, in pieces. With `errors`, each value's 1σ error stands in its place. */
export function* csvPieces(table: Table, errors = false, separator = ','): Generator<string> {
  const writers = [
    ...table.axes.map((axis) => cellWriter(axis, false)),
    ...table.columns.map((column) => cellWriter(column, errors)),
  ];
  let piece = `${[...table.axes, ...table.columns].map((column) => csvText(column.name)).join(separator)}\n`;
  for (let row = 0; row < (table.axes[0] ?? table.columns[0]).values.length; row++) {
    piece += `${writers.map((write) => write(row)).join(separator)}\n`;
    if (piece.length > PIECE_LENGTH) {
      yield piece;
      piece = '';
    }
  }
  yield piece;
}
