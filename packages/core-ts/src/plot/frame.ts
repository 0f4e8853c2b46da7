/** Where a figure's parts go, and what its axes span. */
import {
  INK,
  onPaper,
  paletteColour,
  type Scheme,
  speciesColour,
  THEMES,
  type Theme,
} from './colours.ts';
import type { Figure, Layer } from './figure.ts';
import { shortened, textWidth, wrapped } from './markup.ts';
import { Extent, makeScale, type Range, type Scale, TINIEST, ticksOf } from './scales.ts';
import { pilesOf, usualStep } from './thinning.ts';

/** How the reader has chosen to look at a figure. */
export interface View {
  x?: Range;
  y?: Range;
  /** Turns a linear y axis into a log one, or the other way round. */
  flipLog?: boolean;
  /** The names of the series that are left out. */
  hidden?: string[];
  scheme?: Scheme;
  shadeRange?: [number | null, number | null];
  flipShadeLog?: boolean;
  /** How many contours an image gets. */
  contours?: number;
}

export interface RenderOptions {
  width?: number;
  height?: number;
  theme?: Theme;
  view?: View;
  /** Leaves out the title and the caption, for a page that shows them itself. */
  bare?: boolean;
  font?: 'sans' | 'serif';
  /** What a series is called in the legend, if not by its name. */
  labelOf?(name: string): string;
}

export interface LegendItem {
  name: string;
  label: string;
  kind: Layer['kind'] | 'dashed';
  x: number;
  y: number;
}

export interface Frame {
  figure: Figure;
  /** Without what is hidden. */
  layers: Layer[];
  view: View;
  theme: Theme;
  width: number;
  height: number;
  box: { left: number; right: number; top: number; bottom: number };
  x: Scale;
  y: Scale;
  /** From a value to its place on the colour scale, between 0 and 1. */
  shade?: Scale;
  legend: LegendItem[];
  captionLines: string[];
  font: 'sans' | 'serif';
  colourOf(series: { name: string; colour?: string }): string;
}

export const USUAL_SIZE = { width: 900, height: 420 };
export const LINE_HEIGHT = 17;
const MOST_LEGEND_ROWS = 4;
const MOST_CAPTION_LINES = 3;

function seriesOf(layers: Layer[]): { name: string; colour?: string; kind: LegendItem['kind'] }[] {
  const all = layers.flatMap((layer): ReturnType<typeof seriesOf> => {
    if ('parts' in layer) return layer.parts.map((part) => ({ ...part, kind: layer.kind }));
    if (layer.kind === 'image' || (layer.kind === 'points' && layer.shades)) return [];
    if (layer.kind !== 'line') return [layer];
    const colour = layer.colour ?? (layer.guide ? THEMES.light.frame : undefined);
    return [{ name: layer.name, colour, kind: layer.dashed || layer.guide ? 'dashed' : 'line' }];
  });
  const named = (name: string): typeof all => all.filter((other) => other.name === name);
  // A band takes the name of the line that it surrounds.
  return [...new Set(all.map(({ name }) => name))].map(
    (name) => named(name).find(({ kind }) => kind !== 'band') ?? named(name)[0],
  );
}

function shownLayers({ layers }: Figure, hidden: string[]): Layer[] {
  return layers.flatMap((layer): Layer[] => {
    if ('parts' in layer) {
      const parts = layer.parts.filter(({ name }) => !hidden.includes(name));
      return [
        { ...layer, parts, errors: parts.length === layer.parts.length ? layer.errors : undefined },
      ];
    }
    return hidden.includes(layer.name) ? [] : [layer];
  });
}

/** A log axis has no downward side, so what is mirrored stands upright beside the rest. */
function unmirrored(layer: Layer): Layer[] {
  if (!('parts' in layer) || !layer.parts.some(({ mirrored }) => mirrored)) return [layer];
  const turned = layer.parts
    .filter(({ mirrored }) => mirrored)
    .map((part) => ({ ...part, mirrored: false, y: part.y.map((value) => -value) }));
  return [
    { ...layer, half: -1, parts: layer.parts.filter(({ mirrored }) => !mirrored) },
    { kind: layer.kind, x: layer.x, half: 1, parts: turned },
  ];
}

const isGuide = (layer: Layer): boolean => layer.kind === 'line' && layer.guide === true;

function addCells(extent: Extent, middles: Float64Array, log: boolean): void {
  const last = middles.length - 1;
  const step = usualStep(middles);
  if (log && last > 0) {
    extent.add(middles[0] * Math.sqrt(middles[0] / middles[1]));
    extent.add(middles[last] * Math.sqrt(middles[last] / middles[last - 1]));
  } else for (const edge of [middles[0] - step / 2, middles[last] + step / 2]) extent.add(edge);
}

function xRange(layers: Layer[], log: boolean): Range {
  const extent = new Extent(log);
  for (const layer of layers) {
    if (layer.kind === 'marker' || isGuide(layer)) continue;
    if (layer.kind === 'image') addCells(extent, layer.x, log);
    else if (layer.kind === 'bars') {
      const step = usualStep(layer.x);
      for (const x of layer.x.filter((_, at) => layer.parts.some(({ y }) => y[at])))
        for (const side of [-0.8, 0.8]) extent.add(x + side * (log ? 0 : step));
    } else
      for (let at = 0; at < layer.x.length; at++)
        if (layer.kind !== 'points' || !Number.isNaN(layer.y[at])) extent.add(layer.x[at]);
  }
  return extent.range(layers.some(({ kind }) => kind === 'points') ? 0.03 : 0);
}

function yRange(layers: Layer[], x: Scale, isTime: boolean, log: boolean): Range {
  const extent = new Extent(log);
  const isInView = (value: number): boolean => value >= x.range[0] && value <= x.range[1];
  for (const layer of layers) {
    if (layer.kind === 'marker' || isGuide(layer)) continue;
    if (layer.kind === 'image') addCells(extent, layer.y, log);
    else if ('parts' in layer)
      for (const pile of pilesOf(layer, x, isTime).flat()) {
        if (isInView(pile.x)) for (const value of [0, pile.top, pile.bottom]) extent.add(value);
      }
    else
      for (const values of layer.kind === 'band' ? [layer.low, layer.high] : [layer.y])
        for (let at = 0; at < values.length; at++)
          if (isInView(layer.x[at])) extent.add(values[at]);
  }
  // Errors may widen the range by half. Larger ones would flatten the values, and run out of the
  // frame instead.
  const least = 1.5 * extent.low - 0.5 * extent.high;
  const most = 1.5 * extent.high - 0.5 * extent.low;
  for (const layer of log ? [] : layers) {
    if ((layer.kind !== 'line' && layer.kind !== 'points') || !layer.errors) continue;
    for (let at = 0; at < layer.y.length; at++) {
      if (!isInView(layer.x[at])) continue;
      extent.add(Math.max(layer.y[at] - layer.errors[at], least));
      extent.add(Math.min(layer.y[at] + layer.errors[at], most));
    }
  }
  if (layers.some(({ kind }) => kind === 'image')) return extent.range(0);
  if (log) extent.low = Math.max(extent.low, extent.high * 1e-7);
  const [low, high] = extent.range(0.06);
  const hasLabels = layers.some((layer) => 'labels' in layer && layer.labels);
  return [low, hasLabels && !log ? high + 0.05 * (high - low) : high];
}

function shadeScale({ shade }: Figure, layers: Layer[], view: View): Scale | undefined {
  if (shade === undefined) return undefined;
  const log = shade.scale !== 'time' && (shade.scale === 'log') !== Boolean(view.flipShadeLog);
  const extent = new Extent(log);
  for (const layer of layers)
    for (const value of layer.kind === 'image'
      ? layer.values
      : (layer.kind === 'points' && layer.shades) || [])
      extent.add(value);
  if (log) extent.low = Math.max(extent.low, extent.high * 1e-5);
  const own = usable(shade.range, log) ?? extent.range(0);
  const asked: Range = [view.shadeRange?.[0] ?? own[0], view.shadeRange?.[1] ?? own[1]];
  return makeScale(usable(asked, log) ?? own, [0, 1], log);
}

function usable(range: Range | undefined, log: boolean): Range | undefined {
  return range?.every(Number.isFinite) && range[1] - range[0] > TINIEST && !(log && range[0] <= 0)
    ? range
    : undefined;
}

function layOutLegend(
  series: ReturnType<typeof seriesOf>,
  left: number,
  right: number,
  top: number,
  labelOf: (name: string) => string,
): LegendItem[] {
  let x = left;
  let row = 0;
  return series.flatMap(({ name, kind }) => {
    const label = shortened(labelOf(name), Math.min(right - left - 24, 260));
    const width = 32 + textWidth(label);
    if (x > left && x + width > right + 12) [x, row] = [left, row + 1];
    x += width;
    return row < MOST_LEGEND_ROWS
      ? { name, label, kind, x: x - width, y: top + LINE_HEIGHT * (row + 0.5) }
      : [];
  });
}

export function frameOf(figure: Figure, options: RenderOptions = {}): Frame {
  const {
    width = USUAL_SIZE.width,
    height = USUAL_SIZE.height,
    theme = 'light',
    view = {},
    bare,
    font = 'sans',
  } = options;
  const series = seriesOf(figure.layers);
  const isTime = figure.x.scale === 'time';
  const xLog = figure.x.scale === 'log';
  const yLog = figure.y.scale !== 'time' && (figure.y.scale === 'log') !== Boolean(view.flipLog);
  const shown = shownLayers(figure, view.hidden ?? []);
  const layers = yLog ? shown.flatMap(unmirrored) : shown;
  const xSpan = usable(view.x, xLog) ?? usable(figure.x.range, xLog) ?? xRange(figure.layers, xLog);
  const ySpan =
    usable(view.y, yLog) ??
    usable(figure.y.range, yLog) ??
    yRange(layers, makeScale(xSpan, [0, width - 90], xLog), isTime, yLog);
  const labels = ticksOf(figure.y, makeScale(ySpan, [0, 1], yLog), height / 60).map(({ label }) =>
    textWidth(label),
  );
  const shade = shadeScale(figure, layers, view);
  const left = figure.isPolar ? 18 : Math.min(Math.max(66, 32 + Math.max(...labels)), width / 3);
  const right = width - (shade ? (figure.shade?.scale === 'time' ? 116 : 84) : 18);
  const captionLines = wrapped(figure.caption ?? '', 1.1 * (width - left - 8)).slice(
    0,
    MOST_CAPTION_LINES,
  );
  const heading = bare ? 4 : 30 + LINE_HEIGHT * captionLines.length;
  const listed = series.filter(({ name }) => name !== '');
  const legend = layOutLegend(
    listed.length > 1 && !figure.hidesLegend ? listed : [],
    left,
    width - 18,
    heading,
    options.labelOf ?? String,
  );
  const top = (legend.at(-1)?.y ?? heading - 4) + 12 + (figure.twin ? 36 : 0);
  const bottom = height - (isTime ? 52 : 42);
  const unnamed = series
    .filter(({ name, colour }) => !(colour ?? speciesColour(name)))
    .map(({ name }) => name);
  const colourOf: Frame['colourOf'] = ({ name, colour }) => {
    const own =
      colour ?? series.find((other) => other.name === name)?.colour ?? speciesColour(name);
    return onPaper(
      own ?? (unnamed.includes(name) ? paletteColour(unnamed.indexOf(name)) : INK),
      theme,
    );
  };
  return {
    ...{ figure, layers, view, theme, width, height, shade, legend, colourOf, captionLines, font },
    box: { left, right, top, bottom },
    x: makeScale(xSpan, [left, right], xLog),
    y: makeScale(ySpan, [bottom, top], yLog),
  };
}
