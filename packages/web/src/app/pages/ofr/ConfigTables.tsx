import type { ReactNode } from 'react';
import { Card } from '../../controls/Card.tsx';
import { type Cell, CellField, ConfigTable, type Draft } from './ConfigTable.tsx';
import { cellAt } from './config-cells.ts';

const cell = (heading: string, key = heading, more: Partial<Cell> = {}): Cell => ({
  heading,
  key,
  ...more,
});
const ADJUSTMENTS = ['ratio', 'difference', 'none'];
const RUNS = cell('runs', 'runs', { placeholder: 'all', size: 7 });

const SETTINGS: [
  key: string,
  title: string,
  usual: string,
  hint: string,
  suggestions?: string[],
][] = [
  [
    'dropAfterSwitch',
    'Leave out after a switch',
    '0',
    'Points, or a time such as 90s, to leave out after each switch',
  ],
  [
    'adjust',
    'Wall loss',
    'ratio',
    'How wall loss is taken out: ratio (AAR), difference (AAD) or none',
    ADJUSTMENTS,
  ],
  ['quantiles', 'Bins of age', '10', 'Each has the same number of points'],
  ['day', 'Day', 'hour >= 6 and hour < 18', 'A formula that is true by day'],
  ['timeZone', 'Time zone', 'UTC', 'Of times that state none, and of "hour"'],
  [
    'holdEnds',
    'Hold the ends',
    'false',
    'Let the nearest ambient period stand in at the ends and at gaps',
    ['true', 'false'],
  ],
];

/** `names` are the data's series. */
export function ConfigTables({ draft, names }: { draft: Draft; names: string[] }): ReactNode {
  const reactors = [cellAt(draft.written, ['reactors']) ?? []]
    .flat()
    .map((row) => String(cellAt(row, ['name']) ?? ''));
  const reactor = cell('reactor', 'reactor', { suggestions: [...new Set(reactors)] });
  const series = { suggestions: names, size: 8 };
  return (
    <div className="columns roomy">
      <ConfigTable
        {...{ draft, title: 'Parameters', table: 'parameters', noun: 'parameter' }}
        caption="A number, a series or a formula. Reactor_Key is 0 for ambient air. Without units: K, hPa, %, 1/s and ppb."
        cells={[cell('value', 'value', series), cell('units'), cell('error')]}
      />
      <div className="rows">
        <ConfigTable
          {...{ draft, title: 'Reactors', table: 'reactors', noun: 'reactor' }}
          caption="The key is the reactor's value of Reactor_Key. By default it is its row."
          cells={[
            cell('name'),
            cell('volume', 'volume.value'),
            cell('units', 'volume.units', { placeholder: 'L', suggestions: ['L', 'cm³'] }),
            cell('key'),
          ]}
        />
        <ConfigTable
          {...{ draft, title: 'Flows', table: 'flows', noun: 'flow' }}
          caption="Between ranges of runs or of time, such as 1001-1500, the flow is linear in time."
          cells={[
            reactor,
            cell('flow', 'flow.value', { ...series, size: 8 }),
            cell('units', 'flow.units', {
              placeholder: 'L/min',
              suggestions: ['L/min', 'SLPM', 'cm³/min', 'sccm'],
            }),
            RUNS,
          ]}
        />
      </div>
      <ConfigTable
        {...{ draft, title: 'Oxidants', table: 'oxidants', noun: 'oxidant', wide: true }}
        caption="An oxidant is on where any key is above 0. Where all are 0, the wall loss is measured. The exposure is an estimate's name or a formula."
        cells={[
          cell('name', 'name', { suggestions: ['hardOH', 'softOH', 'O3', 'NO3', 'NoOx'] }),
          reactor,
          cell('key', 'key', series),
          RUNS,
          cell('behind the reactor', 'postReactor.value', series),
          cell('units', 'postReactor.units', {
            placeholder: 'ppb',
            suggestions: ['ppb', 'ppm', 'ppt', 'molecules/cm³'],
          }),
          cell('exposure', 'exposure', {
            placeholder: 'usual',
            size: 10,
            suggestions: ['ofr185', 'ofr254', 'ofr254-ozone', 'tracer', 'measured'],
          }),
          cell('radical', 'radical', {
            placeholder: 'usual',
            size: 4,
            suggestions: ['OH', 'O3', 'NO3'],
          }),
        ]}
      />
      <div className="rows">
        <ConfigTable
          {...{ draft, title: 'Series', table: 'series', noun: 'series' }}
          caption="What to analyse. In a name, * stands for any text."
          cells={[
            cell('name', 'name', { ...series, size: 9 }),
            cell('units', 'units', { size: 4 }),
            cell('error', 'error', { size: 4 }),
            cell('ambient', 'ambient', { suggestions: names }),
            cell('adjust', 'adjust', { suggestions: ADJUSTMENTS }),
          ]}
        />
        <ConfigTable
          {...{ draft, title: 'Data', table: 'data', noun: 'source' }}
          caption="A file, or a project's products. Further rows are averaged onto the times of the first."
          cells={[
            cell('file', 'file', { size: 10 }),
            cell('dates', 'dateOrder', { suggestions: ['dmy', 'mdy'], size: 3 }),
            cell('time marks', 'stamp', {
              placeholder: 'end',
              suggestions: ['end', 'start', 'middle'],
              size: 3,
            }),
            cell('project', 'project', { size: 3 }),
            cell('products', 'products', { size: 10 }),
          ]}
        />
      </div>
      <Card title="Analysis">
        <div className="fields">
          {SETTINGS.map(([key, title, placeholder, hint, suggestions]) => (
            <CellField
              key={key}
              draft={draft}
              row={[]}
              cell={cell(key, key, { placeholder, suggestions })}
              label={title}
              hint={hint}
            />
          ))}
        </div>
      </Card>
    </div>
  );
}
