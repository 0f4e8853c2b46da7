import type { ReactNode } from 'react';
import { RECIPE } from '../../api/edits.ts';
import { useFile, useResource, useSpeciesNames } from '../../api/resources.ts';
import { Choice, type Options } from '../../controls/Choice.tsx';
import { ProductTable } from '../../controls/DataTable.tsx';
import { Field } from '../../controls/Field.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam } from '../../view/url.ts';

const SERIES: Record<string, string> = {
  species: 'Org',
  umr: '44',
  hr: 'CO2',
  corrections: 'airbeam',
  calibration: 'ppm',
};

const RESULTS: Options = [
  'species',
  ['umr', 'unit-mass sticks'],
  ['hr', 'fitted ions'],
  'corrections',
  'calibration',
];

export function RunsPage(): ReactNode {
  const names = useResource<string[]>('parameters');
  const species = useSpeciesNames();
  const [asked, setParameter] = useParam('parameter', 'FlowRate');
  const [of, setOf] = useParam('of', 'species');
  const [typed, setColumn] = useParam('column');
  const [runs] = useParam('runs');
  const hasSeries = Boolean(useFile(RECIPE).data?.recipe?.series.length);
  const known = (names.data ?? []).toSorted((a, b) => a.localeCompare(b));
  const loosely = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');
  const parameter =
    known.find((name) => name === asked) ??
    known.find((name) => loosely(name).startsWith(loosely(asked))) ??
    known[0];
  const column = typed ?? SERIES[of];
  const choose = (product: string): void => {
    setOf(product);
    setColumn(undefined);
  };
  const resultTools = (
    <>
      <Choice
        label="Result"
        value={of}
        options={[...RESULTS, ...(hasSeries ? [['series', 'outside series'] as const] : [])]}
        onChange={choose}
      />
      <Field
        layout="inline"
        label="Columns"
        size={12}
        value={column ?? ''}
        suggestions={of === 'species' ? species : undefined}
        onCommit={setColumn}
      />
    </>
  );
  return (
    <div className="columns">
      <p className="wide caption">
        Drag across a plot against time, here or on any page, to select, name or blacklist runs, or
        to mark a filter period.
      </p>
      <Plot
        wide
        name="runs"
        id="result"
        title="Result"
        height={220}
        query={{ runs: undefined, of, columns: column?.split(/\s*,\s*/) }}
        tools={resultTools}
      />
      {(parameter || !names.data) && (
        <Plot
          wide
          name="runs"
          title="Logged parameter"
          height={220}
          query={{ runs: undefined, columns: parameter ? [parameter] : undefined }}
          tools={
            <Choice label="Parameter" value={parameter} options={known} onChange={setParameter} />
          }
        />
      )}
      <Settings title="Sets" names={['sets']} />
      <Settings title="Runs that are left out" names={['blacklist']} />
      {runs && <ProductTable wide title="The selected runs" product="runs" query={{ runs }} />}
    </div>
  );
}
