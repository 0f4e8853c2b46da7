/** Summaries of any time series: its daily cycle, and its detection limits. */
import { ErmineError } from '../../messages/ermine-error.ts';
import { mean, present, quantile, standardDeviation } from '../../numerics/statistics.ts';
import { findTimeZone } from '../../runs/time-zone.ts';
import { type NumberColumn, numberColumn, type TableBody, textColumn } from '../../table/table.ts';
import { CATALOGUE, computeProduct } from '../catalogue.ts';
import type { Query } from '../query.ts';
import { requireFilterRuns } from '../stages/selections.ts';
import { byGroup, groupOf } from '../stages/sensitivity.ts';
import { hourOf } from '../stages/series.ts';
import type { Workspace } from '../workspace.ts';

async function seriesOf(
  workspace: Workspace,
  { of = 'species', zone: _, ...query }: Query,
): Promise<{ timesMs: number[]; columns: NumberColumn[] }> {
  if (CATALOGUE[of]?.options.includes('every') === false)
    throw new ErmineError(`"${of}" is not a time series. Choose one such as species, hr or elemental.`, {
      usage: true,
    });
  const { axes, columns } = await computeProduct(workspace, of, query);
  return {
    timesMs: Array.from(axes[1].values as Float64Array),
    columns: columns.filter((column) => column.kind === 'number'),
  };
}

/** As in Squirrel, a run counts whole in the hour in which it ends. */
export async function diurnalProduct(workspace: Workspace, query: Query): Promise<TableBody> {
  const zone = query.zone === undefined ? workspace.zone : findTimeZone(query.zone);
  if (zone === undefined)
    throw new ErmineError(
      `"${query.zone}" is not a time zone. Write UTC, an offset such as +01:00, or a name such as Europe/Zurich.`,
      { usage: true },
    );
  const { timesMs, columns } = await seriesOf(workspace, query);
  const hours = Array.from({ length: 24 }, () => [] as number[]);
  for (const [row, time] of timesMs.entries()) hours[Math.floor(hourOf(time, zone))].push(row);
  const summaries = columns.flatMap(({ name, units, values }) => {
    const samples = hours.map((rows) => present(rows.map((row) => values[row])));
    return [
      numberColumn(`${name}_mean`, units, samples.map(mean)),
      numberColumn(
        `${name}_median`,
        units,
        samples.map((sample) => quantile(sample, 0.5)),
      ),
      ...workspace.recipe.quantiles.map((percent) =>
        numberColumn(
          `${name}_q${percent}`,
          units,
          samples.map((sample) => quantile(sample, percent / 100)),
        ),
      ),
      numberColumn(
        `${name}_n`,
        '',
        samples.map((sample) => sample.length),
      ),
    ];
  });
  return { axes: [numberColumn('hour', 'h', hours.keys())], columns: summaries };
}

/** Three standard deviations in the filter periods. */
export async function limitsProduct(workspace: Workspace, query: Query): Promise<TableBody> {
  const runs = await requireFilterRuns(workspace, query.runs);
  const groups = byGroup(runs).map(([run]) => groupOf(run));
  if (groups.length > 1)
    workspace.warn(
      `The filter periods mix ${groups.join(' and ')}, whose limits differ. Choose one, as in --runs allV.`,
    );
  const { columns } = await seriesOf(workspace, {
    ...query,
    runs: query.runs ? `filter and (${query.runs})` : 'filter',
    errors: CATALOGUE[query.of ?? 'species']?.options.includes('errors'),
  });
  const counts = columns.map(({ values }) => present(values).length);
  if (Math.max(...counts) < 10)
    workspace.warn(
      `The filter periods give only ${Math.max(...counts)} values, so each limit is uncertain by about ${Math.round(100 / Math.sqrt(2 * Math.max(Math.max(...counts) - 1, 0.5)))}%.`,
    );
  const units = columns[0]?.units ?? '';
  return {
    axes: [
      textColumn(
        'name',
        columns.map(({ name }) => name),
      ),
    ],
    columns: [
      numberColumn(
        'limit',
        units,
        columns.map(({ values }) => 3 * standardDeviation(values)),
      ),
      numberColumn(
        'counting_limit',
        units,
        columns.map(({ errors }) => 3 * Math.sqrt(mean((errors ?? []).map((error) => error * error)))),
      ),
      numberColumn(
        'mean',
        units,
        columns.map(({ values }) => mean(values)),
      ),
      numberColumn('n', '', counts),
    ],
  };
}
