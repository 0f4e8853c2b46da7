/** Where a clicked number comes from, down to the raw peak. */

import type { ChosenRuns, FitRequest, RunList } from '@ermine-ams/core/internal';
import { firstAtLeast, formatTime } from '@ermine-ams/core/internal/plot';
import { type ReactNode, useRef, useState } from 'react';
import type { Trouble } from '../api/client.ts';
import {
  useCatalogue,
  useResource,
  useRunList,
  useSpeciesNames,
  useTable,
} from '../api/resources.ts';
import { useServerState } from '../api/server-state.ts';
import { useStore } from '../api/store.ts';
import { Command } from '../controls/Command.tsx';
import { recordsOf } from '../controls/DataTable.tsx';
import { Problem } from '../notices/Problem.tsx';
import { addressOfRun } from '../pages/fit/run-address.ts';
import { useFit, useSpreadPoints } from '../pages/fit/use-fit.ts';
import { FigureCard } from '../plot/FigureCard.tsx';
import { describe } from '../plot/Readout.tsx';
import { runsDuring } from '../plot/RegionPanel.tsx';
import { labelOf } from '../view/headings.ts';
import { useLinks } from '../view/url.ts';
import { MassFraction, MassShare, RunsOfMean, useRunByRun } from './Means.tsx';
import { mainRow, peakOf, type Step, Steps } from './Steps.tsx';
import { openedTrace, readingOfRun, type Trace } from './trace.ts';

/** The species behind the products that are made of one, unless their query names another. */
const SPECIES_OF: Record<string, string> = {
  elemental: 'HROrg',
  elements: 'HROrg',
  fractions: 'Org',
  matrix: 'Org',
  nitrate: 'HRNO3',
  cdce: 'NH4',
};
/** The peak that stands for a product of no species. */
const PEAK_OF: Record<string, string> = { corrections: '28', calibration: '28', shape: '28' };

interface PeakProps {
  peak: string;
  point?: number;
  runs?: string;
  spectrum?: FitRequest['spectrum'];
}

function Peak({ peak, point, runs, spectrum }: PeakProps): ReactNode {
  const ion = useResource<{ mz: number }>(
    /^\d+$/.test(peak) ? undefined : `ions/${encodeURIComponent(peak)}`,
  );
  const mass = Number(peak) || (ion.data && Math.floor(ion.data.mz + 0.4));
  const link = useLinks();
  const list = useRunList();
  const spread = useSpreadPoints(runs, point === undefined);
  const { data, query, ...resource } = useFit(
    mass,
    point === undefined ? spread.points : [point],
    spectrum,
  );
  if (ion.problem) return null;
  const tools = (
    <a
      href={link('fit', {
        mass,
        ...(list && point !== undefined && addressOfRun(list, point)),
        runs,
        spectrum,
        mean: point === undefined ? 'yes' : undefined,
      })}
    >
      Open in Fit
    </a>
  );
  return (
    <FigureCard
      {...resource}
      name="fit"
      id="trace"
      xId={`trace${mass}`}
      title="Raw peak"
      query={query}
      figure={data?.fit}
      height={240}
      tools={tools}
    />
  );
}

/** The selection of the runs behind a mean over an interval or an hour of the day. */
function runsBehind({ during, hour, runs }: Trace): string | undefined {
  if (during) return runsDuring(during, runs);
  if (hour === undefined) return undefined;
  return `(${runs ?? 'all'}) and hour >= ${hour} and hour < ${hour + 1}`;
}

/**
 * The runs to step through, and the place among them of the run that was clicked, or of the last in
 * a mean.
 */
function useRunsOf(
  trace: Trace,
  list?: RunList,
): { points: number[]; start: number; problem?: Trouble } {
  const runs = runsBehind(trace);
  const { data, problem } = useResource<ChosenRuns>(runs && 'selection', { runs });
  if (runs) return { points: data?.points ?? [], start: (data?.points.length ?? 0) - 1, problem };
  if (list === undefined || trace.timeMs === undefined) return { points: [], start: 0 };
  // A cell of an image by size is drawn at the middle of its run.
  return {
    points: [...list.times.keys()],
    start: Math.min(firstAtLeast(list.times, trace.timeMs), list.times.length - 1),
  };
}

interface HeadingProps {
  series: string;
  value: string;
  place: string;
  isOutdated: boolean;
}

function Heading({ series, value, place, isOutdated }: HeadingProps): ReactNode {
  return (
    <p className="traced">
      <b>{labelOf(series)}</b> {isOutdated ? <s>{value}</s> : value}
      <small>{place}</small>
    </p>
  );
}

function Story({ trace }: { trace: Trace }): ReactNode {
  const list = useRunList();
  const names = useSpeciesNames();
  const [offset, setOffset] = useState(0);
  const [chosenPeak, setPeak] = useState(trace.peak);
  const panel = useRef<HTMLDivElement>(null);
  const { points, start, problem } = useRunsOf(trace, list);
  const point: number | undefined = points[start + offset];
  const isOutdated = useServerState(({ version }) => version !== trace.version);
  const [source] = trace.sources;
  const products = useCatalogue()?.products;
  const isBySize = products?.find(({ name }) => name === source?.product)?.analysis === 'size';
  const species = names.includes(trace.series)
    ? trace.series
    : source && (source.query.species ?? SPECIES_OF[source.product]);
  const query = {
    runs: `p${point} and (all or blacklist)`,
    species,
    spectrum: trace.query.spectrum,
  };
  const explained = useTable(species && point !== undefined ? 'explain' : undefined, query);
  const steps = recordsOf<Step>(explained.data);
  const largest = mainRow(steps);
  const peak = chosenPeak ?? (largest ? peakOf(largest) : PEAK_OF[source?.product]);
  const behind = runsBehind(trace);
  const byRun = useRunByRun(trace, behind);
  const frame = behind ? byRun : trace.frame;
  const reading = frame && list && readingOfRun(frame, trace.reading, list.times[point]);
  const ofRun = reading
    ? describe(frame, reading)
    : { value: 'is not in the plot for this run', place: '' };
  const [, fractionMass] =
    /^f(\d+)$/.exec(trace.frame.figure.y.label) ?? /^f(\d+)$/.exec(trace.series) ?? [];
  const spectrum =
    trace.query.spectrum ??
    (source?.product.startsWith('calibra') ? 'open' : source?.query.spectrum);
  const show = (next: string): void => {
    setPeak(next);
    panel.current?.scrollIntoView();
  };
  return (
    <div ref={panel}>
      <Heading
        series={trace.series}
        {...(behind || offset === 0 ? { value: trace.value, place: trace.place } : ofRun)}
        isOutdated={isOutdated}
      />
      {isOutdated && (
        <p className="caption">
          The project has changed since that was read. What follows is up to date.
        </p>
      )}
      {isBySize && (
        <p className="caption">
          That value is by particle size. What follows is the mass spectrum, which holds all sizes.
        </p>
      )}
      {trace.name === 'mass-fractions' && <MassFraction trace={trace} point={point} />}
      {behind && list && points.length > 0 && (
        <RunsOfMean
          {...{ trace, byRun, list, points }}
          chosen={point}
          onChoose={(at) => setOffset(at - start)}
        />
      )}
      {list && point !== undefined && (
        <div className="toolbar">
          <button
            type="button"
            aria-label="The run before"
            disabled={start + offset === 0}
            onClick={() => setOffset(offset - 1)}
          >
            ‹
          </button>
          <span>
            Run <b>{list.numbers[point]}</b>, ending {formatTime(list.times[point])} UTC
            {behind && reading && `: ${ofRun.value}`}
          </span>
          <button
            type="button"
            aria-label="The run after"
            disabled={start + offset === points.length - 1}
            onClick={() => setOffset(offset + 1)}
          >
            ›
          </button>
        </div>
      )}
      {fractionMass && <MassShare mass={fractionMass} steps={steps} />}
      {peak &&
        ((trace.timeMs === undefined && !behind) || point !== undefined) &&
        !trace.foreign && (
          <Peak
            peak={peak}
            point={point}
            runs={trace.runs}
            spectrum={spectrum === 'diff' ? undefined : spectrum}
          />
        )}
      <Problem
        text={problem ? 'No run that can be used lies behind this value.' : explained.problem}
      />
      <div aria-busy={explained.isLoading}>
        {steps.length > 0 && <Steps steps={steps} onPeak={show} />}
      </div>
      {trace.sources.length > 0 && <h3>The same from the command line</h3>}
      {trace.sources.map(({ product, query: options }) => (
        <Command
          key={JSON.stringify([product, options])}
          words={['export', product]}
          options={{ ...options, errors: undefined }}
        />
      ))}
      {steps.length > 0 && species && (
        <Command words={['export', 'explain']} options={{ ...query, runs: `p${point}` }} />
      )}
    </div>
  );
}

export function TracePanel(): ReactNode {
  const trace = useStore(openedTrace, (own) => own);
  if (!trace) return null;
  return (
    <aside className="trace" aria-label="Where it comes from">
      <header>
        <h2>Where it comes from</h2>
        <button type="button" onClick={() => openedTrace.set(undefined)}>
          Close
        </button>
      </header>
      <Story key={`${trace.series} ${trace.place}`} trace={trace} />
    </aside>
  );
}
