/** The frag, species and family tables, each with its result beside it. */
import type { Notice } from '@ermine-ams/core';
import type { ReactNode } from 'react';
import { RECIPE } from '../../api/edits.ts';
import { useFile, useSpeciesNames, useTable } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { DataTable } from '../../controls/DataTable.tsx';
import { TableEditor } from '../../editors/TableEditor.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam } from '../../view/url.ts';

const FRAG_HINT = 'A cell is a sum with commas between its terms';

function Means({ columns }: { columns?: string[] }): ReactNode {
  const { data, isLoading } = useTable('species', {
    runs: useParam('runs')[0],
    every: 'all',
    errors: true,
    columns,
  });
  const own = data?.columns.filter((column) => column.kind === 'number') ?? [];
  const of = (part: 'values' | 'errors'): Float64Array =>
    Float64Array.from(own, (column) => column[part]?.[0] ?? Number.NaN);
  const table = {
    name: 'means',
    axes: [{ kind: 'text' as const, name: 'species', values: own.map(({ name }) => name) }],
    columns: [
      {
        kind: 'number' as const,
        name: 'mean',
        units: own[0]?.units,
        values: of('values'),
        errors: of('errors'),
      },
    ],
  };
  return (
    <Card
      title="Means of the selected runs"
      caption="With their counting errors"
      isLoading={isLoading}
    >
      {data && <DataTable table={table} />}
    </Card>
  );
}

export function FragTab({ hr }: { hr: boolean }): ReactNode {
  const columns = useSpeciesNames().filter(
    (name) => /^HR/i.test(name) === hr && !/^(HR)?(air|water)$/i.test(name),
  );
  const editor = hr
    ? {
        file: 'frag-hr.csv',
        title: 'HR frag table',
        column: 'HR_frag_organic',
        caption: `${FRAG_HINT}: {CO2},-HR_frag_air[{CO2}]`,
      }
    : {
        file: 'frag.csv',
        title: 'Unit-mass frag table',
        column: 'frag_organic',
        caption: `${FRAG_HINT}: 44,-frag_air[44]`,
      };
  return (
    <div className="beside widest">
      <TableEditor {...editor} />
      <div className="rows">
        {columns.length > 0 && (
          <Plot name="species" title="Species" query={{ columns }} height={220} />
        )}
        {columns.length > 0 && <Means columns={columns} />}
      </div>
    </div>
  );
}

export function BatchTab({ hasIons }: { hasIons: boolean }): ReactNode {
  const names = Object.keys(useFile(RECIPE).data?.recipe?.rie ?? {});
  const overruled: Notice = {
    code: 'rie-overruled',
    severity: 'warning',
    place: { setting: 'rie' },
    text: `this setting replaces the table's RIE of ${names.join(', ')}, and that of the HR species of the same name.`,
  };
  return (
    <div className="beside widest roomy">
      <TableEditor
        file="species.csv"
        title="Species table"
        caption="Names that start with HR are made of ions."
        notices={names.length > 0 ? [overruled] : []}
      />
      <Means />
      <TableEditor
        file="families.csv"
        title="Families"
        caption="An ion that is listed here leaves the family of its elements."
      />
      {hasIons && <Plot name="family-spectrum" title="Families" />}
    </div>
  );
}
