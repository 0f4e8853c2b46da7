/** The instrument's state: what it logged, and its calibration. */

import { ErmineError } from '../base/messages/ermine-error.ts';
import { count } from '../base/messages/phrases.ts';
import type { Figure, Marker, Points } from '../plot/figure.ts';
import { campaign } from '../project/stages/campaign.ts';
import { fastMode } from '../project/stages/fast-mode.ts';
import { fits } from '../project/stages/fits.ts';
import { blacklist, filterRuns, maskFor } from '../project/stages/selections.ts';
import { parameters } from '../project/stages/series.ts';
import type { Workspace } from '../project/workspace.ts';
import { isFaulty } from '../science/runs/run-faults.ts';
import type { Run } from '../science/runs/run-index.ts';
import type { Mask } from '../science/runs/selection.ts';
import { figureOfTable } from './any-table.ts';
import type { FigureEntry } from './figure-entry.ts';
import { columnNamed, numbersOf, seriesFigure } from './table-layers.ts';
import { UNCALIBRATED_FIGURE } from './uncalibrated-figure.ts';

/** A shaded stretch around each unbroken series of chosen runs. */
function runMarkers(
  runs: Pick<Run, 'timeMs' | 'durationS'>[],
  mask: Mask,
  name: string,
  colour: string,
): Marker[] {
  const markers: Marker[] = [];
  for (const [index, { timeMs, durationS }] of runs.entries()) {
    if (!mask[index]) continue;
    if (!mask[index - 1])
      markers.push({ kind: 'marker', axis: 'x', name, colour, at: timeMs - 500 * durationS });
    markers[markers.length - 1].to = timeMs + 500 * durationS;
  }
  return markers;
}

async function markedPeriods(workspace: Workspace): Promise<Marker[]> {
  const { runs } = await workspace.get(campaign);
  // Most faults are found by fitting. A logged parameter must still show where nothing can be
  // fitted.
  await workspace.get(fits).catch((error) => {
    if (!(error instanceof ErmineError)) throw error;
  });
  const hasFilter = Object.keys(workspace.recipe.sets).some(
    (name) => name.toLowerCase() === 'filter',
  );
  return [
    ...(hasFilter ? runMarkers(runs, await maskFor(workspace, 'filter'), 'filter', '#0072b2') : []),
    ...runMarkers(runs, await workspace.get(blacklist), 'blacklisted', '#d1242f'),
    ...runMarkers(
      runs,
      Uint8Array.from(runs, (run) => Number(isFaulty(run))),
      'faulty',
      '#e69f00',
    ),
  ];
}

/** Each period has a row, and so has each kind of run that is set apart. */
async function timeLine(workspace: Workspace): Promise<Figure> {
  const { runs, periods } = await workspace.get(fits);
  await workspace.get(fastMode);
  const barred = await workspace.get(blacklist);
  const stretches = [...new Set(periods.map(({ stretch }) => stretch))];
  const modes = [...new Set(stretches.map((stretch) => stretch.runs[0].mode))];
  const flags = [...new Set(runs.flatMap((run) => run.flags))];
  const apart = [
    { name: 'filter', colour: '#56b4e9', members: (await workspace.get(filterRuns)) ?? [] },
    { name: 'blacklisted', colour: '#d1242f', members: runs.filter((run) => barred[run.index]) },
    ...flags.map((flag) => ({
      name: flag.replaceAll('-', ' '),
      colour: '#e69f00',
      members: runs.filter((run) => run.flags.includes(flag)),
    })),
  ].filter(({ members }) => members.length > 0);
  const rows = [...modes.map((mode) => `${mode} mode`), ...apart.map(({ name }) => name)].reverse();
  const marks = (members: Run[], row: string): Omit<Points, 'name'> => ({
    kind: 'points',
    x: Float64Array.from(members, (run) => run.timeMs),
    y: new Float64Array(members.length).fill(rows.indexOf(row)),
    labels: members.map((run) => `run ${run.number}`),
  });
  return {
    title: 'Periods and flagged runs',
    caption: `${count(stretches.length, 'period')}, each in its own colour. The instrument is learnt anew in each`,
    x: { label: 'End of run', scale: 'time' },
    y: { label: '', categories: rows, range: [-0.6, rows.length - 0.4] },
    hidesLegend: true,
    layers: [
      ...stretches.map((stretch, at) => ({
        ...marks(stretch.runs, `${stretch.runs[0].mode} mode`),
        name: `period ${at + 1}`,
      })),
      ...apart.map(({ name, colour, members }) => ({ ...marks(members, name), name, colour })),
    ],
  };
}

export const INSTRUMENT_FIGURES: Record<string, FigureEntry> = {
  samples: UNCALIBRATED_FIGURE,
  'time-line': {
    about: 'The periods of each mode, and the filter, blacklisted and flagged runs',
    options: [],
    make: ({ workspace }) => timeLine(workspace),
  },
  runs: {
    about:
      'A time series of all runs, by default a logged parameter, with filter, blacklisted and faulty runs marked',
    options: ['runs', 'of', 'columns', 'units'],
    async make(source, { of = 'parameters', runs = 'all or blacklist', ...query }) {
      const logged =
        of === 'parameters' ? [...(await source.workspace.get(parameters)).keys()] : [];
      const usual =
        logged.length > 0
          ? [logged.find((name) => /^flow ?rate$/i.test(name)) ?? logged[0]]
          : undefined;
      const table = await source.table(of, { ...query, runs, columns: query.columns ?? usual });
      const figure = figureOfTable(table, table.columns.length === 1 ? table.columns[0].name : of);
      return { ...figure, layers: [...(await markedPeriods(source.workspace)), ...figure.layers] };
    },
  },
  calibration: {
    about: "The RMS residual of each run's calibration, and its uncertainty",
    options: ['runs', 'every', 'spectrum', 'columns', 'smooth'],
    async make(source, query) {
      const table = await source.table('calibration', query);
      if (query.columns) return figureOfTable(table, 'Calibration');
      const columns = [
        { ...columnNamed(table, 'ppm'), name: 'RMS residual' },
        { ...columnNamed(table, 'error_ppm'), name: 'uncertainty' },
      ];
      return seriesFigure('Calibration', table, columns, 'Error of m/z');
    },
  },
  calibrants: {
    about: 'How far each calibration ion lies from its m/z',
    options: ['runs', 'every', 'spectrum', 'columns', 'smooth'],
    async make(source, query) {
      const table = await source.table('calibrants', query);
      return seriesFigure('Calibration ions', table, numbersOf(table), 'Measured − exact m/z');
    },
  },
};
