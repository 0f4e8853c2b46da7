/**
 * Runs that look like filter periods: the aerosol's signal is a few percent of its median, or less.
 * That is a rule of thumb. It changes no number, and only proposes a set.
 */
import type { Cure } from '../../base/messages/cure.ts';
import { median, present } from '../../base/numerics/statistics.ts';
import { traitsOf } from '../../project/recipe/instrument-traits.ts';
import { campaign } from '../../project/stages/campaign.ts';
import { filterRuns, selectRuns } from '../../project/stages/selections.ts';
import { aerosolNames } from '../../project/stages/species-model.ts';
import type { Workspace } from '../../project/workspace.ts';
import { describeRuns, maskOf } from '../../science/runs/selection.ts';
import { columnsOf } from './check.ts';

const MOST_SHARE = 0.03;
/** With a median below this many errors, noise alone would take runs under that share. */
const LEAST_SNR = 10;

/** Names them, with the set that would mark them. Undefined if there are none, or if filter periods are marked. */
export async function unmarkedFilters(
  workspace: Workspace,
  selection = 'all',
): Promise<{ finding: string; cure: Cure } | undefined> {
  const { recipe } = workspace;
  // A chamber starts empty, and an ACSM has its own filter.
  if (recipe.chamber.length > 0 || traitsOf(recipe).gasCancels) return undefined;
  if (await workspace.get(filterRuns)) return undefined;
  const runs = await selectRuns(workspace, selection);
  const columns = await aerosolNames(workspace, 'umr');
  const species = Object.values(
    await columnsOf(workspace, 'species', { runs: selection, columns, units: 'hz', errors: true }),
  );
  const totals = runs.map((_, row) => species.reduce((sum, { values }) => sum + values[row], 0));
  const errors = runs.map((_, row) =>
    Math.hypot(...species.map((column) => column.errors?.[row] ?? 0)),
  );
  const usual = median(present(totals));
  if (!(usual > LEAST_SNR * median(present(errors)))) return undefined;
  const empty = new Set(runs.filter((_, row) => totals[row] < MOST_SHARE * usual));
  if (empty.size === 0) return undefined;
  const { runs: all } = await workspace.get(campaign);
  const unmarked = describeRuns(
    all,
    maskOf(all, (run) => empty.has(run)),
  );
  return {
    finding: `The runs ${unmarked} hold almost no aerosol, as filter periods do. They count as ambient, which lowers every mean.`,
    cure: { when: 'If they are', set: { 'sets.filter': unmarked } },
  };
}
