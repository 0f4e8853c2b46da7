/** A figure in its card, with zoom, a readout, tracing and saving. */

import type { Notice } from '@ermine-ams/core';
import type { FigureQuery, MadeFigure, Notes } from '@ermine-ams/core/internal';
import {
  type Axis,
  type Figure,
  type Frame,
  frameOf,
  type Marker,
} from '@ermine-ams/core/internal/plot';
import { type ReactNode, useMemo, useState } from 'react';
import type { Trouble } from '../api/client.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../controls/ActionButton.tsx';
import { Card } from '../controls/Card.tsx';
import { Command } from '../controls/Command.tsx';
import { Menu } from '../controls/Menu.tsx';
import { Problem } from '../notices/Problem.tsx';
import { Warnings } from '../notices/Warnings.tsx';
import { openTrace } from '../trace/trace.ts';
import { labelOf, withLabels } from '../view/headings.ts';
import { useTheme } from '../view/theme.ts';
import { useWidth } from '../view/use-width.ts';
import { Canvas } from './Canvas.tsx';
import type { Point, Region } from './gestures.ts';
import { RegionPanel } from './RegionPanel.tsx';
import { ShadeControls } from './ShadeControls.tsx';
import { savePlot } from './saving.ts';
import { useView } from './use-view.ts';
import { viewFlags } from './view-flags.ts';

export interface FigureLook {
  /** Names its view in the URL. By default, the plot's name. */
  id?: string;
  /** Plots with the same one zoom together along x. */
  xId?: string;
  height?: number;
  wide?: boolean;
  /** Controls beside the title. */
  tools?: ReactNode;
  /** Its times are not those of the project's runs, so a drag only zooms. */
  foreign?: boolean;
  leavesArrows?: boolean;
  /** The card has the title that it was given, and not the figure's. */
  keepsTitle?: boolean;
  /** Takes a click in the place of the trace. */
  onPick?(pointer: Point, frame: Frame): void;
  /**
   * Told of a marker with a handle that has been dragged, as it now lies. If it rejects, the reason
   * is shown.
   */
  onMarker?(marker: Marker): Promise<unknown>;
}

interface Props extends FigureLook {
  /** What `ermine plot` calls it, and the query that it was made with. */
  name: string;
  query: FigureQuery;
  /** Until the figure has come. */
  title: string;
  figure?: Figure;
  sources?: MadeFigure['sources'];
  notes?: Notes;
  problem?: Trouble;
  isLoading: boolean;
  retry?(): void;
}

const wordedAxis = (axis: Axis): Axis => ({
  ...axis,
  label: withLabels(axis.label),
  categories: axis.categories?.map(labelOf),
});

/** With the names of columns in words. */
const worded = (figure: Figure): Figure => ({
  ...figure,
  x: wordedAxis(figure.x),
  y: wordedAxis(figure.y),
  shade: figure.shade && wordedAxis(figure.shade),
});

export function FigureCard({
  name,
  id = name,
  query,
  figure,
  height = 280,
  onMarker,
  ...props
}: Props): ReactNode {
  const [box, width] = useWidth();
  const theme = useTheme();
  const action = useAction(`A marker of “${props.title}”`);
  const isTime = figure?.x.scale === 'time';
  const [view, onView] = useView(id, isTime, props.xId);
  const [region, setRegion] = useState<Region>();
  const frame = useMemo(
    () =>
      figure && width > 150
        ? frameOf(worded(figure), { width, height, theme, view, bare: true, labelOf })
        : undefined,
    [figure, width, height, theme, view],
  );
  const title = (!props.keepsTitle && figure && withLabels(figure.title)) || props.title;
  const isImage = figure?.layers.some(({ kind }) => kind === 'image');
  const hasRuns = isTime && !props.foreign;
  const zoomTo = (own?: Region): void => {
    onView({ x: own?.x, y: own?.y });
    setRegion(undefined);
  };
  const isNews = ({ code }: Notice): boolean =>
    !(code === 'nitrate-equivalent' && /-eq/.test(`${figure?.y.units} ${figure?.shade?.units}`));
  const tools = (
    <>
      {props.tools}
      {(view.x || view.y) && (
        <button type="button" onClick={() => zoomTo()}>
          Show all
        </button>
      )}
      {frame && !isImage && !figure?.y.categories && !figure?.isPolar && (
        <button
          type="button"
          aria-pressed={frame.y.log}
          aria-label={`Log axis for ${title}`}
          onClick={() => onView({ flipLog: !view.flipLog, y: undefined })}
        >
          Log
        </button>
      )}
      {figure && (
        <Menu text="Save" label={`Save ${title}`}>
          {(close) => (
            <>
              <div className="toolbar">
                {(['svg', 'png', 'csv'] as const).map((as) => (
                  <ActionButton
                    key={as}
                    disabled={props.isLoading}
                    onClick={() => savePlot(figure, view, name, as).then(close)}
                  >
                    {as === 'csv' ? 'Data (CSV)' : as.toUpperCase()}
                  </ActionButton>
                ))}
              </div>
              <Command
                words={['plot', name]}
                options={{ ...query, ...viewFlags(figure, view), output: `${name}.svg` }}
              />
            </>
          )}
        </Menu>
      )}
    </>
  );
  return (
    <Card
      title={title}
      caption={figure?.caption && withLabels(figure.caption)}
      tools={tools}
      wide={props.wide}
      isLoading={props.isLoading || action.isBusy}
    >
      {frame && isImage && <ShadeControls frame={frame} onView={onView} />}
      <Problem text={props.problem ?? action.problem} retry={props.retry} />
      <div ref={box} className="plot" style={{ height: props.problem ? 0 : height }}>
        {frame && (
          <Canvas
            frame={frame}
            marked={region}
            leavesArrows={props.leavesArrows}
            onView={onView}
            onRegion={(own) => (own && !hasRuns && !isImage ? zoomTo(own) : setRegion(own))}
            onPick={(reading, pointer) =>
              props.onPick
                ? props.onPick(pointer, frame)
                : openTrace(frame, reading, {
                    name,
                    query,
                    sources: props.sources ?? [],
                    foreign: props.foreign,
                  })
            }
            onMarker={onMarker && ((marker) => action.run(() => onMarker(marker)))}
          />
        )}
        {frame && region && (
          <RegionPanel
            key={region.x.join()}
            {...{ frame, region, hasRuns }}
            runs={query.runs}
            onZoom={() => zoomTo(region)}
            // A save may end after the next region has been dragged, which then stays.
            onClose={() => setRegion((now) => (now === region ? undefined : now))}
          />
        )}
      </div>
      <Warnings
        notes={
          props.notes && {
            skipped: props.notes.skipped,
            notices: props.notes.notices.filter(isNews),
          }
        }
      />
    </Card>
  );
}
