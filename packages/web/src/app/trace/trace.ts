/** What is known of a clicked value: enough to follow it to its run, its species and its peak. */
import type { FigureQuery, MadeFigure } from '@ermine-ams/core/internal';
import {
  type Frame,
  type Range,
  type Reading,
  readAt,
  timeBehind,
} from '@ermine-ams/core/internal/plot';
import { serverState } from '../api/server-state.ts';
import { createStore } from '../api/store.ts';
import { describe } from '../plot/Readout.tsx';

export interface Origin {
  name: string;
  query: FigureQuery;
  sources: MadeFigure['sources'];
  foreign?: boolean;
}

export interface Trace extends Origin {
  /** The plot, and what was read in it. */
  frame: Frame;
  reading: Reading;
  series: string;
  place: string;
  value: string;
  /** The end of the run or interval. Without one, the value is of all the selected runs. */
  timeMs?: number;
  /** The interval, if the value is a mean over one. */
  during?: Range;
  /** The selection that the value is of, and the state of the project in which it was read. */
  runs?: string;
  version?: string;
  hour?: number;
  /** A nominal mass or an ion that the value may be of. */
  peak?: string;
}

export const openedTrace = createStore<Trace | undefined>(undefined);
addEventListener('keydown', ({ key }) => key === 'Escape' && openedTrace.set(undefined));
addEventListener('hashchange', () => openedTrace.set(undefined));

export function openTrace(frame: Frame, reading: Reading, origin: Origin): void {
  const { x, y } = frame.figure;
  const mz = x.label === 'm/z' ? reading.x : y.label === 'm/z' ? reading.y : undefined;
  const named = reading.label ?? x.categories?.[reading.x] ?? reading.name;
  const isPeak = origin.sources.some(({ product }) =>
    /^(hr|umr|matrix|calibrants|ions|claims|spectrum|hr-spectrum)$/.test(product),
  );
  const peak =
    mz === undefined
      ? (/^(?:Org |f)(\d+)$/.exec(named)?.[1] ?? (isPeak ? named : undefined))
      : String(Math.floor(mz + 0.4));
  const timeMs = origin.foreign ? undefined : reading.timeMs;
  const { runs, against } = origin.query;
  openedTrace.set({
    ...origin,
    ...describe(frame, reading),
    frame,
    reading,
    series: reading.name,
    timeMs,
    during:
      timeMs !== undefined && frame.figure.intervals
        ? timeBehind(frame.figure, [timeMs, timeMs])
        : undefined,
    runs: against !== undefined && reading.name === `B: ${against}` ? against : runs,
    version: serverState.get()?.version,
    hour: x.label === 'Hour of day' ? Math.floor(reading.x) : undefined,
    peak,
  });
}

/** What the series of a reading has in the run that ends at this time, if the plot holds that run. */
export function readingOfRun(
  frame: Frame,
  { name, y }: Reading,
  timeMs: number,
): Reading | undefined {
  const layer = frame.layers.find((candidate) =>
    'parts' in candidate
      ? candidate.parts.some((part) => part.name === name)
      : candidate.name === name,
  );
  if (layer === undefined || layer.kind === 'marker' || layer.kind === 'band') return undefined;
  if (layer.kind === 'image') return readAt(frame, frame.x(timeMs), frame.y(y))[0];
  const at = ((layer.kind === 'points' && layer.times) || layer.x).indexOf(timeMs);
  if (at < 0) return undefined;
  const height = 'parts' in layer ? 0 : frame.y(layer.y[at]) || 0;
  return readAt({ ...frame, layers: [layer] }, frame.x(layer.x[at]), height).find(
    (found) => found.name === name && found.timeMs === timeMs,
  );
}
