/** The rows of a time series: one for each run, or one for each interval. */
import type { Run } from '../runs/run-index.ts';
import { parseDurationMs, regularIntervals, type Share, sharesIn, spanOf, weightedMean } from '../runs/time-base.ts';
import { type Column, type NumberColumn, numberColumn, timeColumn } from '../table/table.ts';
import type { Query } from './query.ts';
import { campaign } from './stages/campaign.ts';
import type { Workspace } from './workspace.ts';

export interface Rows {
  runs: Run[];
  axes: Column[];
  shares: Share<Run>[][];
}

export function rowPerRun(runs: Run[]): Rows {
  const axes = [
    numberColumn(
      'run',
      '',
      runs.map((run) => run.number),
    ),
    timeColumn(
      'time',
      runs.map((run) => run.timeMs),
    ),
  ];
  return { runs, axes, shares: runs.map((run) => [{ run, weight: 1 }]) };
}

export async function rowsFor(workspace: Workspace, query: Query): Promise<Rows> {
  const { runs } = await workspace.get(campaign);
  if (query.every === undefined) return rowPerRun(runs);
  const intervals =
    query.every === 'all' ? [spanOf(runs)] : regularIntervals(runs, parseDurationMs(query.every), workspace.zone);
  const axes = [
    timeColumn(
      'start',
      intervals.map(({ startMs }) => startMs),
    ),
    timeColumn(
      'time',
      intervals.map(({ endMs }) => endMs),
    ),
  ];
  return { runs, axes, shares: sharesIn(runs, intervals) };
}

/** A column of a value that each run has. */
export function runColumn(
  rows: Rows,
  name: string,
  units: string,
  valueFor: (run: Run) => number,
  digits?: number,
): NumberColumn {
  return numberColumn(
    name,
    units,
    rows.shares.map((shares) => weightedMean(shares, valueFor)),
    digits,
  );
}
