import { numberColumn, type TableBody, textColumn } from '../../table/table.ts';
import type { Query } from '../query.ts';
import { rowsFor } from '../rows.ts';
import { campaign } from '../stages/campaign.ts';
import { fastMode } from '../stages/spectrum-types.ts';
import type { Workspace } from '../workspace.ts';

export async function runsProduct(workspace: Workspace, query: Query): Promise<TableBody> {
  // Flags are known only once every spectrum has been looked at.
  await workspace.get(fastMode);
  const [{ files }, { runs, axes }] = [await workspace.get(campaign), await rowsFor(workspace, query)];
  const columns = [
    textColumn(
      'file',
      runs.map((run) => files[run.file].name),
    ),
    textColumn(
      'mode',
      runs.map((run) => run.mode),
    ),
    numberColumn(
      'duration',
      's',
      runs.map((run) => run.durationS),
    ),
    numberColumn(
      'open',
      's',
      runs.map((run) => run.openS),
    ),
    numberColumn(
      'closed',
      's',
      runs.map((run) => run.closedS),
    ),
    numberColumn(
      'ptof',
      's',
      runs.map((run) => run.ptofS),
    ),
    textColumn(
      'flags',
      runs.map((run) => run.flags.join(' ')),
    ),
    textColumn(
      'ionisation',
      runs.map((run) => run.ionisation),
    ),
    numberColumn(
      'row',
      '',
      runs.map((run) => run.row),
    ),
  ];
  return { axes, columns };
}
