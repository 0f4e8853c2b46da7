/** What a dragged region holds, and what can be done with it. */
import type { ChosenRuns } from '@ermine-ams/core/internal';
import {
  type Frame,
  formatNumber,
  formatOn,
  type Image,
  type Range,
  regionStatistics,
  timeBehind,
} from '@ermine-ams/core/internal/plot';
import { Fragment, type ReactNode, useMemo } from 'react';
import { useResource } from '../api/resources.ts';
import { countRuns, RunActions } from '../controls/RunActions.tsx';
import { Problem } from '../notices/Problem.tsx';
import { setParams } from '../view/url.ts';
import type { Region } from './gestures.ts';

interface Props {
  frame: Frame;
  region: Region;
  /** The selection that the plot shows. */
  runs?: string;
  /** Whether the plot's times are those of the project's runs. */
  hasRuns: boolean;
  onZoom(): void;
  onClose(): void;
}

/** The runs of a selection that end in a range of time. */
export function runsDuring(range: Range, runs?: string): string {
  const during = range.map((time) => new Date(Math.round(time)).toISOString()).join('..');
  return runs ? `(${runs}) and ${during}` : during;
}

function Statistics({
  frame,
  region,
  image,
}: Pick<Props, 'frame' | 'region'> & { image: Image }): ReactNode {
  const own = useMemo(
    () => regionStatistics(image, region.x, region.y ?? frame.y.range),
    [image, region, frame],
  );
  const { x, y, shade } = frame.figure;
  const amount = (value: number): string => `${formatNumber(value)} ${shade?.units ?? ''}`;
  const extreme = (cell: typeof own.lowest): string =>
    cell
      ? `${amount(cell.value)} at ${y.label} ${formatNumber(cell.y)}, ${formatOn(x, cell.x)}`
      : 'none';
  const lines = {
    Cells: `${own.cells}${own.missing > 0 ? `, and ${own.missing} missing` : ''}`,
    Mean: amount(own.mean),
    'Std. deviation': amount(own.standardDeviation),
    'Avg. deviation': amount(own.averageDeviation),
    RMS: amount(own.rms),
    'Skew, kurtosis': `${formatNumber(own.skewness, 3)}, ${formatNumber(own.kurtosis, 3)}`,
    Lowest: extreme(own.lowest),
    Highest: extreme(own.highest),
  };
  return (
    <dl>
      {Object.entries(lines).map(([name, value]) => (
        <Fragment key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}

export function RegionPanel({ frame, region, runs, hasRuns, onZoom, onClose }: Props): ReactNode {
  // A run that ends just at the frame's edge is within it, though a range of time leaves out its start.
  const stretch: Range = [region.x[0] - 1, region.x[1] + 1];
  const during = hasRuns ? timeBehind(frame.figure, stretch) : undefined;
  const asked = useResource<ChosenRuns>(during && 'selection', {
    runs: during && runsDuring(during, runs),
  });
  const chosen = asked.isLoading ? undefined : asked.data;
  const image = frame.layers.find((layer) => layer.kind === 'image');
  const [left, right] = region.x.map((end) => frame.x(end));
  const side =
    left > frame.width - right
      ? { right: Math.min(frame.width - left + 8, frame.width - 380) }
      : { left: Math.min(right + 8, frame.width - 380) };
  const select = (): void => {
    setParams({ runs: chosen?.runs, time: undefined });
    onClose();
  };
  return (
    <div
      className="popup region-panel"
      role="dialog"
      aria-label="The dragged region"
      style={{ ...side, top: frame.box.top + 8 }}
    >
      {chosen && (
        <p className="one-line">
          <b>{countRuns(chosen.points.length)}</b> {chosen.runs}
        </p>
      )}
      <Problem text={asked.problem && 'No run that can be used ends in this stretch.'} />
      {hasRuns && !during && (
        <p className="caption">
          Drag over the middle of a cell, or over a point, to choose its runs.
        </p>
      )}
      {image && <Statistics frame={frame} region={region} image={image} />}
      <div className="toolbar">
        <button type="button" onClick={onZoom}>
          Zoom
        </button>
        {chosen && (
          <>
            <button type="button" className="primary" onClick={select}>
              Select
            </button>
            <RunActions chosen={chosen} onDone={onClose} />
          </>
        )}
        <button type="button" onClick={onClose}>
          Close
        </button>
      </div>
    </div>
  );
}
