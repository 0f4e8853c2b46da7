/**
 * A figure as SVG text. The same code draws in the browser and in Node, so what is saved is what
 * was seen.
 */
import { THEMES } from './colours.ts';
import type { Figure, Layer } from './figure.ts';
import { type Frame, frameOf, LINE_HEIGHT, type RenderOptions } from './frame.ts';
import { drawColourBar, drawImage } from './image.ts';
import { drawBand, drawLine, drawMarker, drawPoints, drawStack } from './marks.ts';
import {
  element,
  escapeMarkup,
  FONT_SIZE,
  px,
  shortened,
  textElement,
  textWidth,
} from './markup.ts';
import { drawPolar } from './polar.ts';
import { axisTitle, makeScale, type Range, ticksOf } from './scales.ts';

/** PDF and PNG files hold the `embedded` font, which has the measures of the others. */
export const FONTS = {
  sans: { family: 'Helvetica, Arial, Arimo, sans-serif', embedded: 'Arimo' },
  serif: { family: 'Times New Roman, Times, Tinos, serif', embedded: 'Tinos' },
};

function drawLayer(frame: Frame, layer: Layer): string {
  switch (layer.kind) {
    case 'line':
      return drawLine(frame, layer);
    case 'points':
      return drawPoints(frame, layer);
    case 'band':
      return drawBand(frame, layer);
    case 'image':
      return drawImage(frame, layer);
    case 'marker':
      return drawMarker(frame, layer);
    default:
      return drawStack(frame, layer);
  }
}

function upright(text: string, x: number, { top, bottom }: Frame['box']): string {
  const transform = `translate(${px(x)} ${px((top + bottom) / 2)}) rotate(-90)`;
  return textElement(shortened(text, bottom - top + 70), { transform, 'text-anchor': 'middle' });
}

function drawAxes({ figure, box, x, y, theme, width, height }: Frame): string {
  const { left, right, top, bottom } = box;
  const { grid, faint, frame } = THEMES[theme];
  const across = ticksOf(figure.x, x, (right - left) / 90, true);
  const up = ticksOf(figure.y, y, Math.max((bottom - top) / 50, 3));
  const centred = (text: string, place: number, down: number, fill?: string): string =>
    textElement(text, { x: place, y: down, fill, 'text-anchor': 'middle' });
  const lines = [
    ...across.map(({ at }) => `M${px(x(at))} ${px(top)}V${px(bottom + 4)}`),
    ...up.map(({ at }) => `M${px(left - 4)} ${px(y(at))}H${px(right)}`),
  ];
  const parts = [
    element('path', { d: lines.join(''), stroke: grid }),
    y.range[0] < 0 && y.range[1] > 0
      ? element('path', { d: `M${px(left)} ${px(y(0))}H${px(right)}`, stroke: frame })
      : '',
    ...across.map(({ at, label }) =>
      centred(label, Math.min(x(at), width - textWidth(label) / 2), bottom + 17, faint),
    ),
    ...across.map(({ at, below }) =>
      below ? centred(below, Math.min(x(at), right - 18), bottom + 31, faint) : '',
    ),
    ...up.map(({ at, label }) =>
      textElement(shortened(label, left - 28), {
        x: left - 7,
        y: y(at) + 4,
        fill: faint,
        'text-anchor': 'end',
      }),
    ),
    centred(axisTitle(figure.x), (left + right) / 2, height - 6),
    upright(axisTitle(figure.y), 14, box),
  ];
  if (figure.twin) {
    const { factor } = figure.twin;
    const twin = makeScale(x.range.map((value) => value * factor) as Range, [left, right], x.log);
    const ticks = ticksOf({}, twin, (right - left) / 110);
    parts.push(
      element('path', {
        d: ticks.map(({ at }) => `M${px(twin(at))} ${px(top)}v-4`).join(''),
        stroke: frame,
      }),
      ...ticks.map(({ at, label }) => centred(label, twin(at), top - 8, faint)),
      centred(axisTitle(figure.twin), (left + right) / 2, top - 25),
    );
  }
  return parts.join('');
}

function drawShadeAxis(frame: Frame): string {
  const { figure, shade, box, theme, width } = frame;
  if (!figure.shade || !shade) return '';
  const scale = makeScale(shade.range, [box.bottom, box.top], shade.log);
  const labels = ticksOf(figure.shade, scale, Math.max((box.bottom - box.top) / 55, 2)).map(
    ({ at, label, below }) =>
      [label, ...(below ? [below] : [])]
        .map((text, line) =>
          textElement(text, {
            x: box.right + 27,
            y: scale(at) + 4 + 13 * line,
            fill: THEMES[theme].faint,
          }),
        )
        .join(''),
  );
  const bar = drawColourBar(frame, { ...box, left: box.right + 11, right: box.right + 23 });
  return bar + labels.join('') + upright(axisTitle(figure.shade), width - 8, box);
}

function drawLegend(frame: Frame): string {
  const items = frame.legend.map(({ name, label, kind, x, y }) => {
    const stroke = frame.colourOf({ name });
    const sample = element('path', {
      d: kind === 'points' ? `M${px(x + 7)} ${px(y)}h.01` : `M${px(x)} ${px(y)}h14`,
      stroke,
      'stroke-width': kind === 'line' || kind === 'dashed' ? 2 : kind === 'points' ? 7 : 10,
      'stroke-linecap': kind === 'points' ? 'round' : undefined,
      'stroke-dasharray': kind === 'dashed' ? '5 4' : undefined,
      'stroke-opacity': kind === 'band' || kind === 'marker' ? 0.35 : undefined,
    });
    const isHidden = frame.view.hidden?.includes(name);
    const text = textElement(label, {
      x: x + 19,
      y: y + 4,
      'text-decoration': isHidden ? 'line-through' : undefined,
    });
    return element('g', { opacity: isHidden ? 0.5 : undefined }, sample + text);
  });
  return items.join('');
}

export function drawFrame(frame: Frame, bare = false): string {
  const { figure, box, width, height } = frame;
  const colours = THEMES[frame.theme];
  const inside = {
    x: box.left,
    y: box.top,
    width: box.right - box.left,
    height: box.bottom - box.top,
  };
  const heading = [
    textElement(shortened(figure.title, (width - box.left) / 1.25), {
      x: box.left,
      y: 20,
      'font-size': 14,
      'font-weight': 'bold',
    }),
    ...frame.captionLines.map((line, at) =>
      textElement(line, { x: box.left, y: 20 + LINE_HEIGHT * (at + 1), fill: colours.faint }),
    ),
  ];
  // A nested svg clips without an id, which several plots in one page would have to keep apart.
  const layers = (): string =>
    element(
      'svg',
      { ...inside, viewBox: Object.values(inside).map(px).join(' ') },
      frame.layers.map((layer) => drawLayer(frame, layer)).join(''),
    );
  const outline = element('rect', { ...inside, fill: 'none', stroke: colours.frame });
  const parts = [
    bare ? '' : element('title', {}, escapeMarkup(figure.title)),
    element('rect', { width, height, fill: colours.paper }),
    ...(bare ? [] : heading),
    figure.isPolar ? drawPolar(frame) : drawAxes(frame) + layers() + outline,
    drawShadeAxis(frame),
    drawLegend(frame),
  ];
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${px(width)} ${px(height)}`,
    role: 'img',
    'aria-label': `${figure.title}: ${axisTitle(figure.y)} against ${axisTitle(figure.x)}`,
    'font-family': FONTS[frame.font].family,
    'font-size': FONT_SIZE,
    fill: colours.ink,
  };
  return element('svg', attributes, parts.join(''));
}

export function renderSvg(figure: Figure, options: RenderOptions = {}): string {
  return drawFrame(frameOf(figure, options), options.bare);
}

export interface Panel extends RenderOptions {
  figure: Figure;
  width: number;
  height: number;
}

export interface PrintLook {
  widthMm: number;
  font: keyof typeof FONTS;
}

export function sheetSize(rows: Panel[][]): { width: number; height: number } {
  return {
    width: Math.max(...rows.map((row) => row.reduce((sum, { width }) => sum + width, 0))),
    height: rows.reduce((sum, [{ height }]) => sum + height, 0),
  };
}

/** Rows of figures as one SVG. With a look, its size is in millimetres. */
export function renderSheet(rows: Panel[][], look?: PrintLook): string {
  const { width, height } = sheetSize(rows);
  let top = 0;
  let inner = element('rect', { width, height, fill: THEMES[rows[0][0].theme ?? 'light'].paper });
  for (const row of rows) {
    let left = 0;
    for (const { figure, ...options } of row) {
      const transform = `translate(${px(left)} ${px(top)})`;
      inner += element('g', { transform }, renderSvg(figure, options));
      left += options.width;
    }
    top += row[0].height;
  }
  const size = look
    ? { width: `${look.widthMm}mm`, height: `${px((look.widthMm * height) / width)}mm` }
    : { width, height };
  const viewBox = `0 0 ${px(width)} ${px(height)}`;
  return element('svg', { xmlns: 'http://www.w3.org/2000/svg', ...size, viewBox }, inner);
}
