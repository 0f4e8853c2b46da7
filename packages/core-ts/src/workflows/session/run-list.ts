/** The runs and the names of a project, by which the GUI finds its way. */

import { campaign } from '../../project/stages/campaign.ts';
import { selectRuns } from '../../project/stages/selections.ts';
import { outsideSeries, parameters } from '../../project/stages/series.ts';
import type { Workspace } from '../../project/workspace.ts';
import { describeRuns, maskOf } from '../../science/runs/selection.ts';

export interface RunList {
  numbers: Float64Array;
  /** The end of each. */
  times: Float64Array;
  modes: string[];
}

export interface ChosenRuns {
  /** A selection of exactly these runs, which does not change with the results. */
  runs: string;
  /** Their rows in the product `runs`. */
  points: number[];
}

export async function runList(workspace: Workspace): Promise<RunList> {
  const { runs } = await workspace.get(campaign);
  return {
    numbers: Float64Array.from(runs, (run) => run.number),
    times: Float64Array.from(runs, (run) => run.timeMs),
    modes: runs.map((run) => run.mode),
  };
}

export async function chosenRuns(workspace: Workspace, selection?: string): Promise<ChosenRuns> {
  const { runs: all } = await workspace.get(campaign);
  const chosen = new Set(await selectRuns(workspace, selection));
  return {
    runs: describeRuns(
      all,
      maskOf(all, (run) => chosen.has(run)),
    ),
    points: [...chosen].map((run) => run.index),
  };
}

export async function parameterNames(workspace: Workspace): Promise<string[]> {
  return [...(await workspace.get(parameters)).keys()];
}

/** The outside series, and then the logged parameters. */
export async function seriesNames(workspace: Workspace): Promise<string[]> {
  return [...(await workspace.get(outsideSeries)).keys(), ...(await parameterNames(workspace))];
}
