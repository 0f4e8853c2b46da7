/** What pointer and keys mean on a plot. */
import { type Frame, type Marker, type Range, textWidth } from '@ermine-ams/core/internal/plot';

export type Point = [number, number];

/** Without `y`, it spans the plot's height. */
export interface Region {
  x: Range;
  y?: Range;
}

export interface Grip {
  marker: Marker;
  edge: 'at' | 'to';
}

/** A shorter drag is a click, and a flatter one leaves y alone. */
export const LEAST_DRAG = 5;
export const LEAST_RISE = 16;

const ordered = (ends: number[]): Range => ends.toSorted((a, b) => a - b) as Range;

export const isInside = ({ box }: Frame, [x, y]: Point): boolean =>
  x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;

export function clamped({ box }: Frame, [x, y]: Point): Point {
  return [Math.min(Math.max(x, box.left), box.right), Math.min(Math.max(y, box.top), box.bottom)];
}

/** Undefined if all of it lies beside the frame. */
export function regionBetween(frame: Frame, start: Point, end: Point): Region | undefined {
  const [from, to] = [start, end].map((point) => clamped(frame, point));
  if (from[0] === to[0]) return undefined;
  const isOverTime =
    frame.figure.x.scale === 'time' && frame.layers.every(({ kind }) => kind !== 'image');
  const isFlat = isOverTime || Math.abs(to[1] - from[1]) < LEAST_RISE;
  return {
    x: ordered([from[0], to[0]].map(frame.x.invert)),
    y: isFlat ? undefined : ordered([from[1], to[1]].map(frame.y.invert)),
  };
}

export function legendAt({ legend }: Frame, [x, y]: Point): string | undefined {
  return legend.find(
    (item) => x >= item.x && x <= item.x + 22 + textWidth(item.label) && Math.abs(y - item.y) < 9,
  )?.name;
}

export const along = (axis: Marker['axis'], [x, y]: Point): number => (axis === 'x' ? x : y);

/** The line that follows the pointer while a marker is dragged. */
export function lineAt(frame: Frame, axis: Marker['axis'], point: Point): Region {
  const line = ordered([0, 1].map((step) => frame[axis].invert(along(axis, point) + step)));
  return axis === 'x' ? { x: line } : { x: frame.x.range, y: line };
}

export function gripAt(frame: Frame, point: Point): Grip | undefined {
  const grips = frame.layers.flatMap((marker) =>
    marker.kind === 'marker' && marker.handle
      ? (['at', 'to'] as const).map((edge) => ({ marker, edge }))
      : [],
  );
  const distance = ({ marker, edge }: Grip): number =>
    Math.abs(frame[marker.axis](marker[edge] ?? Number.NaN) - along(marker.axis, point));
  return grips.filter((grip) => distance(grip) < 6).sort((a, b) => distance(a) - distance(b))[0];
}

/** The x range, `factor` times as wide about a pixel and moved by a share of its width. */
export function zoomed(
  frame: Frame,
  factor: number,
  about = (frame.box.left + frame.box.right) / 2,
  shift = 0,
): Range {
  const { left, right } = frame.box;
  return [left, right].map((edge) =>
    frame.x.invert(about + factor * (edge - about) + shift * (right - left)),
  ) as Range;
}
