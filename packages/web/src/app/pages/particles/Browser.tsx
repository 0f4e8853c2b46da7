/** Steps through single particles, with each one's light, ions, spectrum and species. */
import type { Table } from '@ermine-ams/core';
import { type ReactNode, useMemo } from 'react';
import { useTable } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { Choice } from '../../controls/Choice.tsx';
import { DataTable, recordsOf } from '../../controls/DataTable.tsx';
import { Field } from '../../controls/Field.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { Warnings } from '../../notices/Warnings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam, useSharedQuery } from '../../view/url.ts';
import { useSizes } from '../size/choices.tsx';

const CLASSES = [
  ['', 'all'],
  ['prompt,delayed', 'prompt or delayed'],
  'prompt',
  'delayed',
  'null',
  'early',
  'coincident',
  'unsized',
] as const;
const ORDERS = [
  ['time', 'time'],
  ['ions', 'most ions'],
  ['dva', 'largest'],
] as const;
const PAGE_ROWS = 8;

interface Listed {
  run: number;
  particle: number;
  time: number;
  ions: number;
  dva: number;
}

/** Some rows of the particles, with their ions and species. */
function excerpt(
  { name, axes, columns }: Table,
  rows: number[],
): Pick<Table, 'name' | 'axes' | 'columns'> {
  const cut = (column: Table['axes'][number]): typeof column => {
    if (column.kind === 'text') return { ...column, values: rows.map((row) => column.values[row]) };
    const digits = column.name === 'dva' ? 0 : 1;
    return {
      ...column,
      values: Float64Array.from(rows, (row) => Number(column.values[row].toFixed(digits)) + 0),
    };
  };
  return {
    name,
    axes: axes.map(cut),
    columns: columns
      .filter((column) => column.kind === 'number' && ['ions', 'fg'].includes(column.units))
      .map(cut),
  };
}

export function Browser(): ReactNode {
  const { runs } = useSharedQuery();
  const [classes, setClasses] = useParam('class');
  const [dva, sizesControl] = useSizes();
  const [order, setOrder] = useParam<'time' | 'ions' | 'dva'>('order', 'time');
  const [asked, setAsked] = useParam('particle');
  const { data, problem, isLoading, retry } = useTable('particles', {
    runs,
    dva,
    classes: classes?.split(','),
  });
  const listed = useMemo(() => {
    const all = recordsOf<Listed>(data).map((own, row) => ({
      ...own,
      row,
      key: `${own.run}.${own.particle}`,
    }));
    return order === 'time' ? all : all.sort((a, b) => (b[order] || 0) - (a[order] || 0));
  }, [data, order]);
  const at = Math.max(
    listed.findIndex(({ key }) => key === asked),
    0,
  );
  const show = (place: number): void =>
    setAsked(listed[Math.min(Math.max(place, 0), listed.length - 1)]?.key);
  const shown = listed.at(at);
  const first = at - (at % PAGE_ROWS);
  const page = listed.slice(first, first + PAGE_ROWS);
  const query = shown && { runs: String(shown.run), particle: shown.particle };
  const choose = (row: number): ReactNode => (
    <button
      type="button"
      aria-pressed={first + row === at}
      aria-label={`Show particle ${page[row].particle} of run ${page[row].run}`}
      onClick={() => show(first + row)}
    >
      Show
    </button>
  );
  return (
    <div className="rows">
      <div className="toolbar">
        <Choice label="Class" value={classes} options={CLASSES} onChange={setClasses} />
        {sizesControl}
        <Choice label="Order" value={order} options={ORDERS} onChange={setOrder} />
        <button type="button" disabled={at === 0} onClick={() => show(at - 1)}>
          Previous
        </button>
        <button type="button" disabled={at >= listed.length - 1} onClick={() => show(at + 1)}>
          Next
        </button>
        <Field
          layout="inline"
          label="Place"
          size={6}
          value={shown ? String(at + 1) : ''}
          onCommit={(text) => show((Math.round(Number(text)) || 1) - 1)}
        />
        <span className="caption">of {listed.length}</span>
      </div>
      {query && (
        <div className="columns">
          <Plot name="particle" title="Light and ions" query={query} height={250} />
          <Plot name="particle-spectrum" title="Spectrum" query={query} height={250} />
        </div>
      )}
      <Card title="Particles" isLoading={isLoading}>
        <Problem text={problem} retry={retry} />
        {data && (
          <DataTable
            table={excerpt(
              data,
              page.map(({ row }) => row),
            )}
            rowAction={choose}
          />
        )}
        <Warnings notes={data} />
      </Card>
    </div>
  );
}
