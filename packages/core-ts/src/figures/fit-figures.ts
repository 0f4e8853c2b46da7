/** Raw spectra with their baseline and their fit. */
import { ErmineError } from '../base/messages/ermine-error.ts';
import { count } from '../base/messages/phrases.ts';
import { finerCurve, finerPlaces } from '../base/numerics/smooth-curve.ts';
import type { NumberColumn, Table } from '../base/table/table.ts';
import { INK, paletteColour } from '../plot/colours.ts';
import type { Figure, Line } from '../plot/figure.ts';
import type { Query } from '../products/query.ts';
import { stickMasses } from '../project/readout/stick-reader.ts';
import { fits, spectrumOf } from '../project/stages/fits.ts';
import { selectRuns } from '../project/stages/selections.ts';
import { tryFormula } from '../science/chemistry/formula.ts';
import type { FigureEntry, FigureSource } from './figure-entry.ts';
import { columnNamed, linesOf, MZ_AXIS, numbersOf } from './table-layers.ts';

/** Raw spectra are read again for these plots, so a long selection is sampled. */
const MOST_RUNS = 48;
const SPECTRUM_NAMES = {
  ominusc: 'Open minus closed',
  diff: 'Difference',
  open: 'Open',
  closed: 'Closed',
};
/** The columns of the product `fit` before those of the ions. */
const COMMON_COLUMNS = 5;
const SMALL_SHARE = 0.03;
const FINE_POINTS = 1500;
const MOST_STEPS = 6;

export interface SampledFit {
  table: Table;
  caption: string;
  /** The names of the tied isotopologues. */
  tied: Set<string>;
}

export async function sampledFit(source: FigureSource, query: Query): Promise<SampledFit> {
  const all = await selectRuns(source.workspace, query.runs);
  const size = Math.min(all.length, MOST_RUNS);
  const points = Array.from(
    { length: size },
    (_, step) => `p${all[Math.floor(((step + 0.5) * all.length) / size)].index}`,
  );
  // Naming the blacklist lets through the runs of it that were asked for.
  const runs =
    size < all.length ? `(${points.join()}) and (all or blacklist)` : (query.runs ?? 'all');
  const which =
    all.length === 1
      ? `run ${all[0].number}`
      : `mean of ${size < all.length ? `${size} evenly spread of ` : ''}${count(all.length, 'run')}`;
  const tied = new Set(
    (await source.workspace.get(fits)).ions.filter(({ tie }) => tie).map(({ name }) => name),
  );
  const hasClosed = all.some((run) => run.closedS > 0);
  const caption = `${SPECTRUM_NAMES[query.spectrum ?? (hasClosed ? 'ominusc' : 'open')]}, ${which}`;
  return { table: await source.table('fit', { ...query, runs }), caption, tied };
}

/** At one nominal mass, the stretch in which peaks can lie. */
function peakAxis(x: Float64Array, curves: Float64Array[]): Figure['x'] {
  const first = x[0];
  const last = x[x.length - 1];
  if (last - first > 1.1 || last - first < 0.9) return MZ_AXIS;
  const mass = Math.round(first + 0.4);
  const places = curves.map(
    (y) =>
      x[
        y.reduce((top, value, at) => (Math.abs(value) > Math.abs(y[top]) ? at : top), x.length >> 1)
      ],
  );
  const room = 0.015 + 0.001 * mass;
  const low = Math.min(mass * 0.9995, ...places) - room;
  const high = Math.max(mass * 1.0012, ...places) + room;
  return { ...MZ_AXIS, range: [Math.max(low, first), Math.min(high, last)] };
}

/**
 * Most tied isotopologues are too small to see, and would fill the legend. Those share one curve.
 */
function visibleCurves(curves: NumberColumn[], tied: Set<string>): NumberColumn[] {
  const heightOf = ({ values }: NumberColumn): number =>
    values.reduce((top, value) => Math.max(top, Math.abs(value) || 0), 0);
  const least = SMALL_SHARE * Math.max(...curves.map(heightOf));
  const small = curves.filter((curve) => tied.has(curve.name) && heightOf(curve) < least);
  if (small.length < 2) return curves;
  const values = small[0].values.map((_, at) =>
    small.reduce((sum, curve) => sum + curve.values[at], 0),
  );
  const shared = {
    ...small[0],
    name: `${small.length} small isotopologues`,
    values,
    colour: '#a8896c',
  };
  return [...curves.filter((curve) => !small.includes(curve)), shared];
}

/**
 * An ion's colour follows from its formula alone, so it stays when others are listed or removed.
 * The ions of one nominal mass differ in these counts, and so nearly always in their colours.
 */
function ionColour(name: string): string | undefined {
  const atoms = tryFormula(name)?.atoms;
  if (atoms === undefined) return undefined;
  const steps = atoms.map(({ isotope, count: size }) => {
    const { nominal } = isotope;
    if (nominal === 1) return 6 * Math.floor(size / 12);
    return size * ({ 12: 0, 16: 1, 14: 4, 13: 9 }[nominal] ?? (nominal % 5) + 7);
  });
  return paletteColour(steps.reduce((sum, step) => sum + step, 0));
}

/** A peak is only a few samples wide, so its samples alone would make a polygon. */
function smoothLines(x: Float64Array, columns: NumberColumn[]): Line[] {
  const steps = Math.min(Math.ceil(FINE_POINTS / x.length), MOST_STEPS);
  const finer = columns.map((column) => ({ ...column, values: finerCurve(column.values, steps) }));
  return linesOf(finerPlaces(x, steps), finer);
}

export function fitFigures({ table, caption, tied }: SampledFit): {
  fit: Figure;
  residual: Figure;
} {
  const x = columnNamed(table, 'mz').values;
  const [raw, baseline, fit, residual, noise] = numbersOf(table);
  const curves = numbersOf(table)
    .slice(COMMON_COLUMNS)
    .map((curve) => ({ ...curve, colour: ionColour(curve.name) }));
  const axis = peakAxis(
    x,
    curves.map(({ values }) => values),
  );
  const low = Math.round(x[0]);
  const high = Math.round(x[x.length - 1] - 0.5);
  const masses = low < high ? `${low}–${high}` : `${low}`;
  return {
    fit: {
      title: `Fit at m/z ${masses}`,
      caption,
      x: axis,
      y: { label: 'Signal', units: raw.units },
      layers: [
        { kind: 'line', name: 'baseline', x, y: baseline.values, colour: '#8f8f8f', dashed: true },
        ...smoothLines(x, [{ ...fit, name: 'sum', colour: INK }, ...visibleCurves(curves, tied)]),
        { kind: 'points', name: 'raw', x, y: raw.values, errors: noise.values, colour: '#6b7280' },
      ],
    },
    residual: {
      title: `Residual at m/z ${masses}`,
      x: axis,
      y: { label: 'Raw − sum', units: raw.units },
      layers: [
        {
          kind: 'band',
          name: '±2σ of counting',
          x,
          low: noise.values.map((one) => -2 * one),
          high: noise.values.map((one) => 2 * one),
          colour: '#8f8f8f',
        },
        { kind: 'line', name: 'residual', x, y: residual.values, colour: '#d55e00' },
      ],
    },
  };
}

const fitEntry = (about: string, part: 'fit' | 'residual'): FigureEntry => ({
  about,
  options: ['runs', 'spectrum', 'mz'],
  make: async (source, query) =>
    fitFigures(await sampledFit(source, { ...query, mz: query.mz ?? [42.6, 43.6] }))[part],
});

export const FIT_FIGURES: Record<string, FigureEntry> = {
  fit: fitEntry("The raw spectrum, each ion's curve and their sum, by default at m/z 43", 'fit'),
  residual: fitEntry('What that fit leaves', 'residual'),
  stick: {
    about: "A unit-mass stick's window on the raw spectrum, by default at m/z 43",
    options: ['runs', 'spectrum', 'mz'],
    async make(source, query) {
      const mass = Math.round((query.mz?.[0] ?? 42.6) + 0.4);
      const { table, caption } = await sampledFit(source, {
        spectrum: 'open',
        ...query,
        mz: [mass - 0.7, mass + 0.9],
        columns: ['raw', 'baseline'],
      });
      const all = await source.workspace.get(fits);
      const periods = (await selectRuns(source.workspace, query.runs)).flatMap(
        (run) => spectrumOf(all, run, 'open')?.block.period ?? [],
      );
      const [at, to] = (periods[0] ?? all.periods[0]).layout.stickWindows[mass - 1] ?? [];
      if (at === undefined) throw new ErmineError(`These runs have no stick at m/z ${mass}.`);
      const [raw] = numbersOf(table);
      return {
        title: `Stick at m/z ${mass}`,
        caption: `${caption}. The window of its first run goes from ${at.toFixed(3)} to ${to.toFixed(3)}`,
        x: MZ_AXIS,
        y: { label: 'Signal', units: raw.units },
        layers: [
          {
            kind: 'marker',
            name: 'window',
            axis: 'x',
            at,
            to,
            colour: '#009e73',
            handle: 'window',
          },
          ...linesOf(columnNamed(table, 'mz').values, numbersOf(table)),
        ],
      };
    },
  },
  baseline: {
    about: 'The baseline under the raw spectrum',
    isSlow: true,
    options: ['runs', 'spectrum', 'mz'],
    async make(source, query) {
      // At its very ends, some spectra of an average have no samples.
      const mz: Query['mz'] = [5, stickMasses(await source.workspace.get(fits), 'umr').length - 1];
      const { table, caption } = await sampledFit(source, {
        mz,
        spectrum: 'open',
        ...query,
        columns: ['raw', 'baseline'],
      });
      const [raw, baseline] = numbersOf(table);
      const columns = [
        { ...raw, colour: '#0072b2' },
        { ...baseline, colour: '#d55e00' },
      ];
      const y = { label: 'Signal', units: raw.units, scale: 'log' as const };
      return {
        title: 'Baseline',
        caption,
        x: MZ_AXIS,
        y,
        layers: linesOf(columnNamed(table, 'mz').values, columns),
      };
    },
  },
};
