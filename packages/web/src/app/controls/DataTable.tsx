/** A product's rows, to read. */

import type { Column, Query, Table } from '@ermine-ams/core';
import { formatNumber, formatTime } from '@ermine-ams/core/internal/plot';
import { type ReactNode, useLayoutEffect, useState } from 'react';
import { useTable } from '../api/resources.ts';
import { Problem } from '../notices/Problem.tsx';
import { Said } from '../notices/Said.tsx';
import { Warnings } from '../notices/Warnings.tsx';
import { headingOf, labelOf } from '../view/headings.ts';
import { useWidth } from '../view/use-width.ts';
import { Card } from './Card.tsx';

const MOST_ROWS = 200;
const MOST_COLUMNS = 30;
const MOST_BLOCKS = 8;
/** In letters. Such a text gets room, and does not break at every word. */
const LONG_TEXT = 24;
/** The cells of these columns are names of columns or of quantities. */
const WORDED = ['name', 'quantity'];

/** An error below this share of its value is that of the arithmetic. */
const ROUNDING = 1e-12;

export function withError(value: number, error?: number): string {
  if (!Number.isFinite(value) || !(error !== undefined && error > ROUNDING * Math.abs(value)))
    return formatNumber(value, 5);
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

export const textColumn = (name: string, values: string[]): Column => ({
  kind: 'text',
  name,
  values,
});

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

function cellOf(column: Column, row: number, isVerbatim?: boolean): ReactNode {
  if (column.kind !== 'text' || isVerbatim) return cellText(column, row);
  const text = column.values[row];
  return WORDED.includes(column.name) ? labelOf(text) : <Said text={text} />;
}

const classOf = (column: Column): string =>
  column.kind === 'text' && column.values.some((text) => text.length > LONG_TEXT)
    ? 'text long'
    : column.kind;

interface BlockProps extends Omit<Props, 'table'> {
  label: string;
  columns: Column[];
  rows: number[];
}

function Block({ label, columns, rows, rowAction, isVerbatim }: BlockProps): ReactNode {
  const classes = columns.map(classOf);
  return (
    <Scroller label={label}>
      <table>
        <thead>
          <tr>
            {columns.map((column, at) => (
              <th key={column.name} className={classes[at]} title={column.name}>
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
              {columns.map((column, at) => (
                <td key={column.name} className={classes[at]}>
                  {cellOf(column, row, isVerbatim)}
                </td>
              ))}
              {rowAction && <td>{rowAction(row)}</td>}
            </tr>
          ))}
        </tbody>
      </table>
    </Scroller>
  );
}

/** A table that is too wide for its card goes on below, with its axes again, so no column is hidden. */
export function DataTable({ table, rowAction, isVerbatim }: Props): ReactNode {
  const all = table.columns.filter((column) => isVerbatim || !isBlank(column));
  const columns = all.slice(0, MOST_COLUMNS);
  const size = [...table.axes, ...all][0]?.values.length ?? 0;
  const rows = Array.from({ length: Math.min(size, MOST_ROWS) }, (_, row) => row);
  const [box, width] = useWidth();
  const layout = `${width} ${size} ${columns.map(({ name }) => name)}`;
  const [split, setSplit] = useState({ layout, blocks: 1 });
  const blocks = split.layout === layout ? split.blocks : 1;
  useLayoutEffect(() => {
    const isCut = [...(box.current?.children ?? [])].some(
      (block) => block.scrollWidth > block.clientWidth + 1,
    );
    if (isCut && blocks < Math.min(columns.length, MOST_BLOCKS))
      setSplit({ layout, blocks: blocks + 1 });
  });
  const untimed = table.axes.filter(({ kind }) => kind !== 'time');
  const rowNames = untimed.length > 0 ? untimed : table.axes;
  const starts = Array.from({ length: blocks }, (_, block) =>
    Math.ceil((block * columns.length) / blocks),
  );
  return (
    <div ref={box} className="blocks">
      {size === 0 && <p className="caption">There are none.</p>}
      {(size === 0 ? [] : starts).map((start, block) => (
        <Block
          key={start}
          label={block === 0 ? table.name : `${table.name}, part ${block + 1}`}
          columns={[
            ...(block === 0 ? table.axes : rowNames),
            ...columns.slice(start, starts[block + 1]),
          ]}
          rowAction={block === 0 ? rowAction : undefined}
          {...{ rows, isVerbatim }}
        />
      ))}
      {(size > rows.length || all.length > columns.length) && (
        <p className="caption">
          Showing {rows.length} of {size} rows, and {columns.length} of {all.length} columns.
        </p>
      )}
    </div>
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
