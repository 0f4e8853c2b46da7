/** Lines, bands, points, stacks and markers as SVG. */
import { SCHEMES, THEMES } from './colours.ts';
import type { Band, Line, Marker, Points, Stack } from './figure.ts';
import type { Frame } from './frame.ts';
import { element, px, textElement, textWidth } from './markup.ts';
import type { Range } from './scales.ts';
import { columnsOf, meanIn, type Pile, pilesOf, usualStep } from './thinning.ts';

/** More error bars than this hide the points. */
const MOST_ERROR_BARS = 300;
const SHADES = 48;

const at = (x: number, y: number): string => `${px(x)} ${px(y)}`;
const isTime = (frame: Frame): boolean => frame.figure.x.scale === 'time';
/** What a log axis cannot show lies below the frame. */
const floored = (frame: Frame, value: number): number =>
  frame.y.log && value <= 0 ? frame.box.bottom + 2 : frame.y(value);

/** The indices of the lowest and the highest value. */
function extremes(values: Float64Array, [first, end]: Range): Range {
  let lowest = first;
  let highest = first;
  for (let index = first; index < end; index++) {
    if (values[index] < values[lowest]) lowest = index;
    if (values[index] > values[highest]) highest = index;
  }
  return [lowest, highest];
}

export function drawBand(frame: Frame, band: Band): string {
  const { x, low, high } = band;
  const outline = columnsOf(x, frame.x, isTime(frame), (index) =>
    Number.isFinite(low[index] + high[index]),
  ).map((own) => {
    const edge = (values: Float64Array): string[] =>
      own.map((column) => at(frame.x(meanIn(x, column)), floored(frame, meanIn(values, column))));
    return `M${[...edge(high), ...edge(low).reverse()].join('L')}Z`;
  });
  return element('path', { d: outline.join(''), fill: frame.colourOf(band), 'fill-opacity': 0.2 });
}

export function drawLine(frame: Frame, line: Line): string {
  const { x, y, errors } = line;
  const stretches = columnsOf(x, frame.x, isTime(frame), (index) =>
    Number.isFinite(frame.y(y[index])),
  );
  // Each column of pixels keeps its ends and its extremes, so no spike is lost.
  const path = stretches.map((columns) => {
    const kept = columns.flatMap((column) =>
      [...new Set([column[0], ...extremes(y, column), column[1] - 1])].sort((a, b) => a - b),
    );
    const places = kept.map((index) => at(frame.x(x[index]), floored(frame, y[index])));
    return `M${places.join('L')}${places.length === 1 ? 'm-1 0h2' : ''}`;
  });
  const bound = (sign: number): Float64Array =>
    y.map((value, index) => value + sign * (errors?.[index] ?? 0));
  return (
    (errors ? drawBand(frame, { ...line, kind: 'band', low: bound(-1), high: bound(1) }) : '') +
    element('path', {
      d: path.join(''),
      fill: 'none',
      stroke: line.guide && !line.colour ? THEMES[frame.theme].frame : frame.colourOf(line),
      'stroke-width': line.guide || stretches.flat().length > 600 ? 1 : 1.5,
      'stroke-linejoin': 'round',
      'stroke-dasharray': line.dashed || line.guide ? '5 4' : undefined,
    })
  );
}

export function drawPoints(frame: Frame, points: Points): string {
  const { x, y, errors, xErrors, shades, joined } = points;
  const { left, right, top, bottom } = frame.box;
  // Of the points that share a pixel, the last is the one that shows.
  const shown = new Map<number, number>();
  for (let index = 0; index < x.length; index++) {
    const across = frame.x(x[index]);
    const down = frame.y(y[index]);
    if (across >= left && across <= right && down >= top && down <= bottom)
      shown.set(Math.round(across / 1.5) * 1e4 + Math.round(down / 1.5), index);
  }
  const colour = frame.colourOf(points);
  const paths = new Map<string, string>();
  const scheme = Array.from({ length: SHADES + 1 }, (_, step) =>
    SCHEMES[frame.view.scheme ?? 'viridis'](step / SHADES),
  );
  let bars = '';
  for (const index of shown.values()) {
    const across = frame.x(x[index]);
    const down = frame.y(y[index]);
    const share = shades && frame.shade && Math.min(Math.max(frame.shade(shades[index]), 0), 1);
    const own =
      share === undefined
        ? colour
        : (scheme[Math.round(SHADES * share)] ?? THEMES[frame.theme].frame);
    paths.set(own, `${paths.get(own) ?? ''}M${at(across, down)}h.01`);
    if (shown.size > MOST_ERROR_BARS) continue;
    if (errors && errors[index] > 0)
      bars += `M${at(across, floored(frame, y[index] - errors[index]))}V${px(frame.y(y[index] + errors[index]))}`;
    if (xErrors && xErrors[index] > 0)
      bars += `M${at(frame.x(x[index] - xErrors[index]) || left, down)}H${px(frame.x(x[index] + xErrors[index]))}`;
  }
  const size = joined ? 8 : shown.size > 3000 ? 2.5 : shown.size > MOST_ERROR_BARS ? 3.5 : 5;
  return [
    joined ? drawLine(frame, { ...points, kind: 'line', errors: undefined }) : '',
    element('path', { d: bars, stroke: colour, 'stroke-opacity': joined ? 1 : 0.4 }),
    ...[...paths].map(([stroke, d]) =>
      element('path', { d, stroke, 'stroke-width': size, 'stroke-linecap': 'round' }),
    ),
  ].join('');
}

/** The tallest bars get their names, where those do not collide. */
function labelBars(frame: Frame, labels: string[], piles: Pile[]): string {
  const taken: { x: number; y: number; half: number }[] = [];
  const { left, right, top, bottom } = frame.box;
  const tallest = piles.filter(({ top }) => top > 0).sort((a, b) => b.top - a.top);
  const texts = tallest.slice(0, 24).map(({ x: value, index, top: height }) => {
    const x = frame.x(value);
    const y = frame.y(height) - 4;
    const half = 0.45 * textWidth(labels[index]) + 2;
    const isBlocked =
      taken.some(
        (other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 12,
      ) ||
      tallest.some(
        (other) =>
          other.top > height && Math.abs(frame.x(other.x) - x) < half + 1 && frame.y(other.top) < y,
      );
    if (isBlocked || x - half < left || x + half > right || y < top + 8 || y > bottom - 14)
      return '';
    taken.push({ x, y, half });
    return textElement(labels[index], { x, y, 'text-anchor': 'middle', 'font-size': 10.5 });
  });
  return texts.join('');
}

export function drawStack(frame: Frame, stack: Stack): string {
  const stretches = pilesOf(stack, frame.x, isTime(frame));
  const step = usualStep(stack.x);
  const halfWidth = (x: number): number => Math.max(0.35 * (frame.x(x + step) - frame.x(x)), 0.7);
  const bar = ({ x, spans }: Pile, part: number): string => {
    const [from, to] = spans[part].map((value) => floored(frame, value));
    const left = frame.x(x) - (stack.half === 1 ? 0 : halfWidth(x));
    const width = (stack.half ? 1 : 2) * halfWidth(x);
    return from === to ? '' : `M${at(left, from)}V${px(to)}h${px(width)}V${px(from)}Z`;
  };
  // Positive and negative values are piled apart, so each part is two areas.
  const area = (piles: Pile[], part: number, sign: number): string => {
    const ends = piles.map(({ x, spans }) => {
      const sizes = spans.map(([from, to]) => Math.max(sign * (to - from), 0));
      const base = sizes.slice(0, part).reduce((sum, size) => sum + size, 0);
      return [base, base + sizes[part]].map((value) =>
        at(frame.x(x), floored(frame, sign * value)),
      );
    });
    if (ends.every(([from, to]) => from === to)) return '';
    return `M${[...ends.map(([from]) => from), ...ends.map(([, to]) => to).reverse()].join('L')}Z`;
  };
  const shapes = stack.parts.map((own, part) => {
    const outlines = stretches.flatMap((piles) =>
      stack.kind === 'bars' || piles.length === 1
        ? piles.map((pile) => bar(pile, part))
        : [area(piles, part, 1), area(piles, part, -1)],
    );
    return element('path', { d: outlines.join(''), fill: frame.colourOf(own) });
  });
  const piles = stretches.flat();
  const { errors, labels } = stack;
  const bars = (errors && piles.length <= 2 * MOST_ERROR_BARS ? piles : []).map(
    ({ x, index, top, bottom }) => {
      const [low, high] = [-1, 1].map((sign) =>
        floored(frame, top + bottom + sign * (errors?.[index] ?? 0)),
      );
      return low - high > 1 ? `M${at(frame.x(x), low)}V${px(high)}` : '';
    },
  );
  return [
    ...shapes,
    element('path', { d: bars.join(''), stroke: THEMES[frame.theme].ink, 'stroke-opacity': 0.7 }),
    labels ? labelBars(frame, labels, piles) : '',
  ].join('');
}

export function drawMarker(frame: Frame, marker: Marker): string {
  const { left, right, top, bottom } = frame.box;
  const scale = frame[marker.axis];
  const from = scale(marker.at);
  const to = scale(marker.to ?? marker.at);
  if (Number.isNaN(from + to)) return '';
  const edge = (place: number): string =>
    marker.axis === 'x' ? `M${at(place, top)}V${px(bottom)}` : `M${at(left, place)}H${px(right)}`;
  const colour = frame.colourOf(marker);
  if (marker.to === undefined)
    return element('path', { d: edge(from), stroke: colour, 'stroke-dasharray': '4 3' });
  const width = Math.max(Math.abs(to - from), 1);
  return (
    element('path', {
      d: edge((from + to) / 2),
      stroke: colour,
      'stroke-width': width,
      'stroke-opacity': 0.2,
    }) + (marker.handle ? element('path', { d: edge(from) + edge(to), stroke: colour }) : '')
  );
}
