/** Stick spectra, and the image of runs by mass. */
import { ErmineError } from '../base/messages/ermine-error.ts';
import { present } from '../base/numerics/statistics.ts';
import { smoothMatrix } from '../base/table/smoothing.ts';
import type { NumberColumn, Table } from '../base/table/table.ts';
import type { Figure, Stack } from '../plot/figure.ts';
import type { FigureQuery, Query } from '../products/query.ts';
import { selectRuns } from '../project/stages/selections.ts';
import { hrModel } from '../project/stages/species-model.ts';
import { spanOf } from '../science/runs/time-base.ts';
import type { FigureEntry, FigureSource } from './figure-entry.ts';
import { aerosolSpecies } from './species-figures.ts';
import {
  axisFor,
  columnNamed,
  guideLine,
  MZ_AXIS,
  numbersOf,
  stackOf,
  timeAxis,
  timesOf,
} from './table-layers.ts';

const SPECTRUM: FigureEntry['options'] = ['runs', 'spectrum', 'units', 'mz'];
/** An image has no more columns than a screen. */
const MOST_COLUMNS = 1500;
const STEPS_S = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 86_400];

/** A spectrum's long tail of next to nothing is left out of view. */
function filledRange({ x, parts }: Pick<Stack, 'x' | 'parts'>): [number, number] {
  const sizes = x.map((_, at) => parts.reduce((sum, { y }) => sum + (Math.abs(y[at]) || 0), 0));
  const least = 0.002 * Math.max(...sizes);
  return [
    x[sizes.findIndex((size) => size > least)] - 2,
    x[sizes.findLastIndex((size) => size > least)] + 3,
  ];
}

function sticksFigure(title: string, stack: Stack, columns: NumberColumn[], { mz }: Query): Figure {
  const labels = stack.labels ?? Array.from(stack.x, String);
  const y = axisFor(columns, columns[0]?.units === 'Hz' ? 'Signal' : 'Mass');
  return {
    title,
    x: { ...MZ_AXIS, range: mz ?? filledRange(stack) },
    y: { ...y, units: y.units?.replace('nitrate-equivalent', 'NO3-eq.') },
    layers: [{ ...stack, labels }],
  };
}

async function speciesSpectrum(
  source: FigureSource,
  query: Query,
  species: string,
): Promise<[Table, NumberColumn]> {
  const table = await source.table(/^HR/i.test(species) ? 'hr-spectrum' : 'spectrum', {
    units: 'hz',
    ...query,
    errors: true,
    columns: [species],
  });
  return [table, numbersOf(table)[0]];
}

function signalIn(values: Iterable<number>): number {
  const total = present(values).reduce((sum, value) => sum + value, 0);
  if (total > 0) return total;
  throw new ErmineError(
    'One of the two periods has no signal, so it cannot be scaled to a sum of 1.',
  );
}

function requireOther(against: string | undefined): string {
  if (against !== undefined) return against;
  throw new ErmineError('Name the runs to compare with, as in --against 1001-1020.', {
    usage: true,
  });
}

function normalised({ values, errors = values }: NumberColumn): {
  y: Float64Array;
  errors: Float64Array;
} {
  const total = signalIn(values);
  return { y: values.map((value) => value / total), errors: errors.map((error) => error / total) };
}

interface TwoPeriods extends Record<'first' | 'second', ReturnType<typeof normalised>> {
  x: Float64Array;
  labels: string[];
  caption: string;
  names: string[];
}

async function twoPeriods(
  source: FigureSource,
  { species = 'Org', against, ...query }: FigureQuery,
): Promise<TwoPeriods> {
  requireOther(against);
  const [table, own] = await speciesSpectrum(source, query, species);
  const [first, second] = [
    own,
    (await speciesSpectrum(source, { ...query, runs: against }, species))[1],
  ].map(normalised);
  const dot = (a: Float64Array, b: Float64Array): number =>
    a.reduce((sum, value, at) => sum + (value * b[at] || 0), 0);
  const r = dot(first.y, second.y) / Math.sqrt(dot(first.y, first.y) * dot(second.y, second.y));
  const x = columnNamed(table, 'mz').values;
  const labels = table.axes[0].kind === 'text' ? table.axes[0].values : Array.from(x, String);
  const caption = `${species}, each scaled to a sum of 1. Uncentred r = ${r.toFixed(4)}`;
  return {
    first,
    second,
    x,
    labels,
    caption,
    names: [`A: ${query.runs ?? 'all'}`, `B: ${against}`],
  };
}

export const SPECTRUM_FIGURES: Record<string, FigureEntry> = {
  spectrum: {
    about: 'The average unit-mass spectrum, stacked by species',
    options: [...SPECTRUM, 'columns'],
    async make(source, query) {
      const table = await source.table('spectrum', {
        ...query,
        columns: await aerosolSpecies(source, query),
      });
      const columns = numbersOf(table);
      return sticksFigure(
        'Unit-mass spectrum by species',
        stackOf('bars', columnNamed(table, 'mz').values, columns),
        columns,
        query,
      );
    },
  },
  'family-spectrum': {
    about: 'The ions of an HR species summed to unit mass, stacked by family',
    options: [...SPECTRUM, 'species', 'columns'],
    async make(source, { species = 'HROrg', units = 'ugm3', ...query }) {
      const table = await source.table('family-spectrum', { ...query, species, units });
      const columns = numbersOf(table);
      return sticksFigure(
        `${species} by family`,
        stackOf('bars', columnNamed(table, 'mz').values, columns),
        columns,
        query,
      );
    },
  },
  'element-spectrum': {
    about: 'The mass of each element in an HR species, by unit mass',
    options: [...SPECTRUM, 'species', 'columns'],
    async make(source, query) {
      const table = await source.table('element-spectrum', query);
      const columns = numbersOf(table);
      return sticksFigure(
        'Elements by mass',
        stackOf('bars', columnNamed(table, 'mz').values, columns),
        columns,
        query,
      );
    },
  },
  'hr-spectrum': {
    about: 'Each ion of an HR species at its exact m/z, coloured by family',
    options: [...SPECTRUM, 'species'],
    async make(source, { species = 'HROrg', ...query }) {
      const table = await source.table('hr-spectrum', {
        ...query,
        errors: true,
        columns: [species],
      });
      const [column] = numbersOf(table);
      const [labels, , own] = table.axes.map(({ values }) => values as string[]);
      const x = columnNamed(table, 'mz').values;
      const rows = [...x.keys()]
        .filter((row) => column.values[row] !== 0)
        .sort((a, b) => x[a] - x[b]);
      const parts = (await source.workspace.get(hrModel)).families
        .filter(({ name }) => rows.some((row) => own[row] === name))
        .map(({ name, colour }) => ({
          name,
          colour,
          y: Float64Array.from(rows, (row) =>
            own[row] === name ? column.values[row] : Number.NaN,
          ),
        }));
      const of = (values?: Float64Array): Float64Array =>
        Float64Array.from(rows, (row) => values?.[row] ?? Number.NaN);
      const stack: Stack = {
        kind: 'bars',
        x: of(x),
        parts,
        errors: of(column.errors),
        labels: rows.map((row) => labels[row]),
      };
      return sticksFigure(`${species} by ion`, stack, [column], query);
    },
  },
  'two-spectra': {
    about: 'The spectra of two periods, mirrored',
    options: [...SPECTRUM, 'species', 'against'],
    async make(source, query) {
      const { first, second, x, labels, caption, names } = await twoPeriods(source, query);
      const order = [...x.keys()].sort((a, b) => x[a] - x[b]);
      const sorted = (values: Float64Array, sign = 1): Float64Array =>
        Float64Array.from(order, (row) => sign * values[row]);
      const parts = [
        { name: names[0], y: sorted(first.y) },
        { name: names[1], y: sorted(second.y, -1), mirrored: true },
      ];
      const layers = [
        { kind: 'bars' as const, x: sorted(x), parts, labels: order.map((row) => labels[row]) },
      ];
      return {
        title: 'Two periods',
        caption: `${caption}. B is drawn downwards, or on a log axis to the right of A`,
        x: { ...MZ_AXIS, range: query.mz ?? filledRange(layers[0]) },
        y: { label: 'Share' },
        layers,
      };
    },
  },
  'two-families': {
    about: 'The spectra of two periods, mirrored and stacked by family',
    options: [...SPECTRUM, 'species', 'against'],
    async make(source, { species = 'HROrg', against, ...query }) {
      const tableOf = (runs?: string): Promise<Table> =>
        source.table('family-spectrum', { ...query, species, runs });
      const tables = [await tableOf(query.runs), await tableOf(requireOther(against))];
      const parts = tables.flatMap((table, side) => {
        const columns = numbersOf(table);
        const total = signalIn(columns.flatMap(({ values }) => [...values]));
        return columns.map(({ name, colour, values }) => ({
          name,
          colour,
          mirrored: side === 1,
          y: values.map((value) => ((side === 1 ? -1 : 1) * value) / total),
        }));
      });
      const x = columnNamed(tables[0], 'mz').values;
      return {
        title: 'Two periods by family',
        caption: `${species}, each scaled to a sum of 1. Up, or left: ${query.runs ?? 'all'}. Down, or right: ${against}`,
        x: { ...MZ_AXIS, range: query.mz ?? filledRange({ x, parts }) },
        y: { label: 'Share' },
        layers: [{ kind: 'bars', x, parts, labels: Array.from(x, String) }],
      };
    },
  },
  'two-spectra-scatter': {
    about: "Each stick's share in one period against another",
    options: [...SPECTRUM, 'species', 'against'],
    async make(source, query) {
      const { first, second, labels, caption, names } = await twoPeriods(source, query);
      const points = {
        x: second.y,
        y: first.y,
        xErrors: second.errors,
        errors: first.errors,
        labels,
      };
      return {
        title: 'Stick by stick',
        caption,
        x: { label: `Share in ${names[1]}`, scale: 'log', range: [1e-4, 1] },
        y: { label: `Share in ${names[0]}`, scale: 'log', range: [1e-4, 1] },
        layers: [
          guideLine('1:1', [
            [1e-4, 1e-4],
            [1, 1],
          ]),
          { kind: 'points', name: 'sticks', ...points },
        ],
      };
    },
  },
  'hr-sum': {
    about: 'The sum of the ions at each mass over its unit-mass stick, in the open spectrum',
    options: ['runs'],
    async make(source, query) {
      const ions = await source.table('family-spectrum', { ...query, spectrum: 'open' });
      const sticks = numbersOf(
        await source.table('umr', { ...query, spectrum: 'open', every: 'all', errors: true }),
      );
      const x = columnNamed(ions, 'mz').values;
      const stick = (mz: number, part: 'values' | 'errors'): number =>
        sticks.find(({ name }) => Number(name) === mz)?.[part]?.[0] ?? Number.NaN;
      const errors = x.map((mz) => stick(mz, 'errors') / stick(mz, 'values'));
      const sum = (row: number): number =>
        numbersOf(ions).reduce((total, { values }) => total + values[row], 0);
      const y = x.map((mz, row) =>
        errors[row] > 0 && errors[row] < 0.1 ? sum(row) / stick(mz, 'values') : Number.NaN,
      );
      const layers = [
        guideLine('equal', [
          [0, 1],
          [x[x.length - 1] + 10, 1],
        ]),
        { kind: 'points' as const, name: 'ions over stick', x, y, errors },
      ];
      return {
        title: 'Ions against sticks',
        caption: 'Masses whose stick is known to 10%',
        x: MZ_AXIS,
        y: { label: 'Ratio' },
        layers,
      };
    },
  },
  image: {
    about: 'Runs by unit mass: all signal, or one unit-mass species',
    options: [...SPECTRUM, 'species', 'every', 'smooth'],
    async make(source, { smooth, species, ...query }) {
      if (/^HR/i.test(species ?? ''))
        throw new ErmineError('The image is by unit mass. Choose a species such as Org.', {
          usage: true,
        });
      const runs = await selectRuns(source.workspace, query.runs);
      const { startMs, endMs } = spanOf(runs);
      const stepS = STEPS_S.find((step) => 1000 * step * MOST_COLUMNS >= endMs - startMs) ?? 86_400;
      const named =
        stepS >= 3600 ? `${stepS / 3600}h` : stepS >= 60 ? `${stepS / 60}min` : `${stepS}s`;
      const every = query.every ?? (runs.length > MOST_COLUMNS ? named : undefined);
      const table = await source.table(species ? 'matrix' : 'umr', { ...query, species, every });
      const ends = timesOf(table) ?? new Float64Array();
      const starts = table.axes[0].values;
      const columns = numbersOf(table);
      const x = every ? ends.map((end, row) => (Number(starts[row]) + end) / 2) : ends;
      const first = Number(columns[0].name);
      const last = Number(columns[columns.length - 1].name);
      const y = Float64Array.from({ length: last - first + 1 }, (_, row) => first + row);
      const values = new Float64Array(x.length * y.length).fill(Number.NaN);
      for (const column of columns)
        for (const [at, value] of column.values.entries())
          values[at * y.length + Number(column.name) - first] = value;
      const image = {
        x,
        y,
        values: smooth ? smoothMatrix(values, x.length, y.length, smooth) : values,
      };
      return {
        title: `${species ?? 'Signal'} by time and mass`,
        caption:
          [every && `Means over ${every}`, smooth && `Smoothed by ${smooth}`]
            .filter(Boolean)
            .join('. ') || undefined,
        x: { ...timeAxis(table), ...(every && { label: 'Time' }) },
        y: { ...MZ_AXIS, range: query.mz },
        shade: { ...axisFor(columns, species ?? 'Signal'), scale: 'log' },
        layers: [{ kind: 'image', name: species ?? 'Signal', ...image }],
      };
    },
  },
};
