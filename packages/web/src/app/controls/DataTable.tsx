/** A product's rows, to read. */

import type { Column, Query, Table } from '@ermine-ams/core';
import { formatNumber, formatTime } from '@ermine-ams/core/internal/plot';
import type { ReactNode } from 'react';
import { useTable } from '../api/resources.ts';
import { Problem } from '../notices/Problem.tsx';
import { Said } from '../notices/Said.tsx';
import { Warnings } from '../notices/Warnings.tsx';
import { headingOf, labelOf } from '../view/headings.ts';
import { Card } from './Card.tsx';

const MOST_ROWS = 200;
const MOST_COLUMNS = 30;
/** The cells of these columns are names of columns or of quantities. */
const WORDED = ['name', 'quantity'];

export function withError(value: number, error?: number): string {
  if (!Number.isFinite(value) || !(error !== undefined && error > 0)) return formatNumber(value, 5);
  const digits =
    Math.floor(Math.log10(Math.abs(value) || error)) - Math.floor(Math.log10(error)) + 2;
  return `${formatNumber(value, Math.min(Math.max(digits, 1), 8))} ± ${formatNumber(error, 2)}`;
}

function cellText(column: Column, row: number): string {
  if (column.kind === 'text') return column.values[row];
  const value = column.values[row];
  if (Number.isNaN(value)) return '';
  if (column.kind === 'time') return formatTime(value);
  if (Number.isInteger(value) && !column.errors) return String(value);
  return column.name.endsWith('mz') ? value.toFixed(4) : withError(value, column.errors?.[row]);
}

const isBlank = (column: Column): boolean =>
  column.kind === 'text' && column.values.every((text) => text === '');

/** A product's rows as objects, by the names of its columns. */
export function recordsOf<Row>(table: Pick<Table, 'axes' | 'columns'> | undefined): Row[] {
  const columns = table ? [...table.axes, ...table.columns] : [];
  const record = (row: number): unknown =>
    Object.fromEntries(columns.map(({ name, values }) => [name, values[row]]));
  return Array.from({ length: columns[0]?.values.length ?? 0 }, (_, row) => record(row) as Row);
}

export function Scroller({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must take the keyboard
    <section className="scroller" tabIndex={0} aria-label={`Table: ${label}`}>
      {children}
    </section>
  );
}

interface Props {
  table: Pick<Table, 'name' | 'axes' | 'columns'>;
  /** A button or a link at the end of each row. */
  rowAction?(row: number): ReactNode;
  /** Headings and text are as in the file. */
  isVerbatim?: boolean;
}

export function DataTable({ table, rowAction, isVerbatim }: Props): ReactNode {
  const all = [...table.axes, ...table.columns].filter((column) => isVerbatim || !isBlank(column));
  const columns = all.slice(0, MOST_COLUMNS);
  const size = all[0]?.values.length ?? 0;
  const rows = Array.from({ length: Math.min(size, MOST_ROWS) }, (_, row) => row);
  if (size === 0) return <p className="caption">There are none.</p>;
  return (
    <>
      <Scroller label={table.name}>
        <table>
          <thead>
            <tr>
              {columns.map((column) => (
                <th key={column.name} className={column.kind} title={column.name}>
                  {isVerbatim ? column.name : headingOf(column.name)}{' '}
                  <small>
                    {column.kind === 'time'
                      ? 'UTC'
                      : column.kind === 'number' && column.units !== column.name && column.units}
                  </small>
                </th>
              ))}
              {rowAction && <td />}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr key={row}>
                {columns.map((column) => (
                  <td key={column.name} className={column.kind}>
                    {column.kind !== 'text' || isVerbatim ? (
                      cellText(column, row)
                    ) : WORDED.includes(column.name) ? (
                      labelOf(column.values[row])
                    ) : (
                      <Said text={column.values[row]} />
                    )}
                  </td>
                ))}
                {rowAction && <td>{rowAction(row)}</td>}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      {(size > rows.length || all.length > columns.length) && (
        <p className="caption">
          Showing {rows.length} of {size} rows, and {columns.length} of {all.length} columns.
        </p>
      )}
    </>
  );
}

interface ProductProps {
  title: string;
  product: string;
  query?: Query;
  caption?: ReactNode;
  wide?: boolean;
  tools?: ReactNode;
  rowAction?(row: number, table: Table): ReactNode;
}

export function ProductTable({ product, query, rowAction, ...card }: ProductProps): ReactNode {
  const { data, problem, isLoading, retry } = useTable(product, query);
  return (
    <Card {...card} isLoading={isLoading}>
      <Problem text={problem} retry={retry} />
      {data && <DataTable table={data} rowAction={rowAction && ((row) => rowAction(row, data))} />}
      <Warnings notes={data} />
    </Card>
  );
}
