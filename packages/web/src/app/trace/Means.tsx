/** A mean by the runs that went into it, and a fraction by the sum that it is of. */
import type { Query } from '@ermine-ams/core';
import type { RunList } from '@ermine-ams/core/internal';
import { type Frame, formatNumber, formatTime, frameOf } from '@ermine-ams/core/internal/plot';
import { type ReactNode, useMemo } from 'react';
import { useFigure, useTable } from '../api/resources.ts';
import { countRuns } from '../controls/RunActions.tsx';
import { describe } from '../plot/Readout.tsx';
import { peakOf, type Step } from './Steps.tsx';
import { readingOfRun, type Trace } from './trace.ts';

const MOST_LISTED = 200;

/** The plot of a traced mean, but run by run. Undefined where there is no such plot. */
export function useRunByRun(trace: Trace, runs: string | undefined): Frame | undefined {
  const isDiurnal = trace.hour !== undefined;
  const name = !isDiurnal
    ? trace.name
    : trace.name === 'diurnal' && !trace.query.of
      ? 'species'
      : undefined;
  // Factors would be solved for anew on these few runs.
  const isOfRuns = runs !== undefined && !/^(pmf|kmeans)/.test(trace.name);
  const { data, isLoading } = useFigure(isOfRuns ? name : undefined, {
    ...trace.query,
    every: undefined,
    runs,
  });
  return useMemo(() => (data && !isLoading ? frameOf(data.figure) : undefined), [data, isLoading]);
}

interface RunsProps {
  trace: Trace;
  byRun?: Frame;
  list: RunList;
  points: number[];
  chosen?: number;
  onChoose(at: number): void;
}

export function RunsOfMean({ trace, byRun, list, points, chosen, onChoose }: RunsProps): ReactNode {
  const valueAt = (point: number): string => {
    const reading = byRun && readingOfRun(byRun, trace.reading, list.times[point]);
    return reading ? describe(byRun, reading).value : '';
  };
  return (
    <>
      <h3>The mean of {countRuns(points.length)}</h3>
      <p className="caption">
        {trace.during
          ? 'Each counts by the time that it spent in the interval. So does the start of a run that ends after it.'
          : 'These end in that hour of the day.'}{' '}
        A ratio is that of the means, and not the mean of these ratios.
      </p>
      <ul className="steps runs-of-mean">
        {points.slice(0, MOST_LISTED).map((point, at) => (
          <li key={point} aria-current={point === chosen}>
            <button type="button" className="link" onClick={() => onChoose(at)}>
              {list.numbers[point]}, {formatTime(list.times[point])} UTC
            </button>
            <span>{valueAt(point)}</span>
          </li>
        ))}
      </ul>
    </>
  );
}

interface ShareProps {
  name: string;
  parts: [name: string, value: number][];
  sum: [name: string, value: number];
  units: string;
}

function Share({ name, parts, sum, units }: ShareProps): ReactNode {
  const [, part = Number.NaN] = parts.find(([other]) => other === name) ?? [];
  return (
    <section aria-label="A share of a sum">
      <h3>
        {name} ÷ {sum[0]} = {formatNumber(part / sum[1])}
      </h3>
      <ul className="steps">
        {[...parts, sum].map(([what, value]) => (
          <li key={what} aria-current={what === name}>
            <span>{what}</span>
            <span>
              {formatNumber(value)} {units}
            </span>
          </li>
        ))}
      </ul>
    </section>
  );
}

/** Of the mean that was clicked, or else of the run at `point`. */
export function MassFraction({ trace, point }: { trace: Trace; point?: number }): ReactNode {
  const [{ product, query }] = trace.sources;
  const asked: Query = trace.during
    ? query
    : { ...query, runs: `p${point} and (all or blacklist)` };
  const { data, isLoading } = useTable(point === undefined ? undefined : product, asked);
  if (!data || isLoading) return null;
  const ends = data.axes.findLast((axis) => axis.kind === 'time')?.values;
  const row = trace.during ? (ends?.indexOf(trace.during[1]) ?? 0) : 0;
  const columns = data.columns.filter((column) => column.kind === 'number');
  const parts = columns
    .map(({ name, values }): [string, number] => [name, values[row]])
    .filter(([, value]) => !Number.isNaN(value));
  const sum = parts.reduce((total, [, value]) => total + value, 0);
  return (
    <Share name={trace.series} parts={parts} sum={['the sum', sum]} units={columns[0].units} />
  );
}

/** Such as f44, in the run that `steps` explain. */
export function MassShare({ mass, steps }: { mass: string; steps: Step[] }): ReactNode {
  const row = steps.find((step) => step.step === 'frag' && peakOf(step) === mass);
  const sum = steps.find(({ step }) => step === 'sum');
  if (!row || !sum) return null;
  const name = `${sum.what} at m/z ${mass}`;
  return (
    <Share
      name={name}
      parts={[[name, row.value]]}
      sum={[`all of ${sum.what}`, sum.value]}
      units={sum.units}
    />
  );
}
