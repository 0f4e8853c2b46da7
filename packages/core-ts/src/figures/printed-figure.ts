/** A figure of one or more panels, at the size at which it is printed. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { ErmineError } from '../base/messages/ermine-error.ts';
import { inRecipe, placedAt } from '../base/messages/notice.ts';
import { isoInstant } from '../base/time/times.ts';
import type { Axis, Figure } from '../plot/figure.ts';
import { frameOf } from '../plot/frame.ts';
import { FONT_SIZE } from '../plot/markup.ts';
import type { Panel, PrintLook } from '../plot/render.ts';
import { type FigureQuery, findOption, PATH_OPTIONS } from '../products/query.ts';
import type { FigureSettings } from '../project/recipe/paper-settings.ts';
import type { Workspace } from '../project/workspace.ts';
import { makeFigures } from './figure-catalogue.ts';
import { figureInPrint } from './print-labels.ts';

type PanelSettings = FigureSettings['panels'][0];

export interface PrintedFigure {
  rows: Panel[][];
  look: PrintLook;
  /** As they were made, for their data. */
  figures: Figure[];
}

const POINTS_PER_MM = 72 / 25.4;
const ROW_HEIGHT_MM = 60;
/** In the renderer's pixels. A smaller panel has no room inside its labels. */
const LEAST_PANEL = { width: 200, height: 130 };

/** In YAML, `columns: Org,NO3` and `mz: 12-100` are written as they are typed after a flag. */
function typedQuery(written: Record<string, unknown>): FigureQuery {
  const entries = Object.entries(written).map(([name, value]) => {
    const isTyped = typeof value === 'string' || typeof value === 'number';
    return [name, (isTyped ? findOption(name)?.kind.parse(String(value)) : undefined) ?? value];
  });
  return Object.fromEntries(entries);
}

/** The files that a panel names, by option. A relative path is tried in the project first. */
export function panelPaths(folder: string, query: Record<string, unknown>): Record<string, string> {
  const named = PATH_OPTIONS.filter((option) => query[option] !== undefined).map((option) => {
    const inProject = resolve(folder, String(query[option]));
    return [option, existsSync(inProject) ? inProject : resolve(String(query[option]))];
  });
  return Object.fromEntries(named);
}

/** The figure with a panel's own title, labels and limits. */
export function adjusted(
  workspace: Workspace,
  figure: Figure,
  panel: Omit<PanelSettings, 'query'>,
): Figure {
  const axisOf = (side: 'x' | 'y', from: Figure): Axis => {
    const { label, min, max, log } = panel[side] ?? {};
    const usualScale = from[side].scale;
    const isLog = log === 'other' ? usualScale !== 'log' : (log ?? usualScale === 'log');
    const scale = usualScale === 'time' ? usualScale : isLog ? 'log' : 'linear';
    const axis: Axis = {
      ...from[side],
      scale,
      ...(label !== undefined && { label, units: '', isNamedWhole: true }),
    };
    if (min === undefined && max === undefined) return axis;
    const usual = frameOf({ ...from, [side]: axis })[side].range;
    const [low, high] = [min, max].map((limit, end) =>
      typeof limit === 'string' ? isoInstant(limit, workspace.siteZone) : (limit ?? usual[end]),
    );
    if (!(low < high) || (scale === 'log' && low <= 0))
      throw new ErmineError(
        `The ${side} axis of "${panel.plot}" cannot run from ${min ?? low} to ${max ?? high}. Give the lower limit first, and above 0 on a log axis.`,
        { usage: true },
      );
    return { ...axis, range: [low, high] };
  };
  const across = { ...figure, x: axisOf('x', figure) };
  const { title = figure.title } = panel;
  return { ...across, y: axisOf('y', across), title, caption: title ? figure.caption : undefined };
}

/** `setting` is where the recipe holds the figure, if it does. */
export async function printedFigure(
  workspace: Workspace,
  settings: FigureSettings,
  setting?: string,
): Promise<PrintedFigure> {
  const figures: Figure[] = [];
  const shown: Figure[] = [];
  for (const panel of settings.panels) {
    const paths = setting ? panelPaths(workspace.folder, panel.query) : {};
    const query = { ...typedQuery(panel.query), ...paths };
    const made = await makeFigures(workspace, panel.plot, query).catch((error) => {
      if (!(setting && error instanceof ErmineError)) throw error;
      throw new ErmineError(error.notices.map((notice) => placedAt(inRecipe(setting), notice)));
    });
    figures.push(...made);
    shown.push(
      ...made
        .map(figureInPrint)
        .map((figure, at) => (at === 0 ? adjusted(workspace, figure, panel) : figure)),
    );
  }
  const columns = Math.min(settings.columns, shown.length);
  const rowCount = Math.ceil(shown.length / columns);
  const pixelsPerMm = (POINTS_PER_MM * FONT_SIZE) / settings.fontSize;
  const width = settings.width * pixelsPerMm;
  const height = ((settings.height ?? ROW_HEIGHT_MM * rowCount) * pixelsPerMm) / rowCount;
  if (width / columns < LEAST_PANEL.width || height < LEAST_PANEL.height)
    throw new ErmineError(
      `With ${settings.fontSize}-point text, a panel needs ${Math.ceil(LEAST_PANEL.width / pixelsPerMm)} × ${Math.ceil(LEAST_PANEL.height / pixelsPerMm)} mm. Make the figure larger, or its text smaller.`,
      { usage: true, place: setting ? inRecipe(setting) : undefined },
    );
  const lettered = shown.map((figure, at) => {
    const letter = shown.length > 1 ? `(${String.fromCharCode(97 + (at % 26))}) ` : '';
    return { ...figure, title: `${letter}${figure.title}` };
  });
  const rows = Array.from({ length: rowCount }, (_, row) => {
    const ofRow = lettered.slice(row * columns, (row + 1) * columns);
    const widths = ofRow.reduce((sum, { relativeWidth = 1 }) => sum + relativeWidth - 1, columns);
    return ofRow.map((figure) => ({
      figure,
      width: (width * (figure.relativeWidth ?? 1)) / widths,
      height,
      font: settings.font,
      bare: figure.title === '',
    }));
  });
  return { rows, look: { widthMm: settings.width, font: settings.font }, figures };
}
