import type { Axis, Figure, View } from '@ermine-ams/core/internal/plot';

function limitsOn(axis: Axis | undefined, ends?: (number | null)[]): string | undefined {
  const text = (end: number | null): string | number =>
    end === null ? '' : axis?.scale === 'time' ? new Date(end).toISOString() : end;
  return ends?.map(text).join('..');
}

/** The options of `ermine plot` that look at a figure as the page does. */
export function viewFlags(figure: Figure, view: View): object {
  return {
    xRange: limitsOn(figure.x, view.x),
    yRange: limitsOn(figure.y, view.y),
    log: view.flipLog,
    hide: view.hidden,
    colours: view.scheme,
    shadeRange: limitsOn(undefined, view.shadeRange),
    shadeLog: view.flipShadeLog,
    contours: view.contours,
  };
}
