/** `ermine plot` and `ermine report`. */

import { extname } from 'node:path';
import { ErmineError } from '../base/messages/ermine-error.ts';
import { withWarnings } from '../base/messages/notice.ts';
import { layoutOfSheet, makeFigures, optionsOfFigure } from '../figures/figure-catalogue.ts';
import { sheetFormatOf, writeSheet } from '../figures/figure-sheet.ts';
import { nameInPrint } from '../figures/print-labels.ts';
import { adjusted, printedFigure } from '../figures/printed-figure.ts';
import { projectReport } from '../figures/report/project-report.ts';
import { writeWhole } from '../formats/whole-file.ts';
import { type RenderOptions, USUAL_SIZE, type View } from '../plot/frame.ts';
import { type Panel, type PrintLook, renderSheet, renderSvg } from '../plot/render.ts';
import { CATALOGUE } from '../products/catalogue.ts';
import { type FigureQuery, keepOptions } from '../products/query.ts';
import { withEditLock } from '../project/folder/edit-lock.ts';
import { changeProject } from '../project/folder/project-folder.ts';
import { type FigureSettings, figureSchema } from '../project/recipe/paper-settings.ts';
import type { WorkOptions } from '../project/workers/worker-pool.ts';
import { Workspace } from '../project/workspace.ts';
import type { Notes } from './session/live-project.ts';

const LEAST_HEIGHT = 200;

/** Without a path, the text is returned instead. */
type Written = Notes & { text?: string };

export interface PlotOptions extends WorkOptions {
  /** For a plot that has a size in pixels. */
  screen?: RenderOptions;
  /** With any of these, it has a size in millimetres. */
  print?: Partial<Omit<FigureSettings, 'panels'>>;
  /** For every panel. */
  panel?: Pick<FigureSettings['panels'][0], 'title' | 'x' | 'y'>;
  /** The name under which the recipe is to keep the figure. */
  keep?: string;
}

const notesOf = (workspace: Workspace): Notes => ({
  ...withWarnings(workspace.notices),
  skipped: workspace.skipped,
});

async function screenRows(
  workspace: Workspace,
  name: string,
  query: FigureQuery,
  { screen = {}, panel }: PlotOptions,
): Promise<Panel[][]> {
  const [figure, ...below] = await makeFigures(workspace, name, query);
  const { width = USUAL_SIZE.width, height = USUAL_SIZE.height, theme } = screen;
  const lower = Math.max(Math.round(0.6 * height), LEAST_HEIGHT);
  return [
    [{ ...screen, figure: adjusted(workspace, figure, { plot: name, ...panel }), width, height }],
    ...below.map((residual) => [
      {
        figure: adjusted(workspace, residual, { plot: name, x: panel?.x }),
        theme,
        width,
        height: lower,
      },
    ]),
  ];
}

/** Each panel gets the options that it takes. One that none takes is left for the first to refuse. */
function panelsOf(names: string[], query: FigureQuery, { panel }: PlotOptions): object[] {
  const taken = names.flatMap(optionsOfFigure);
  const stray = Object.keys(query).filter((option) => !taken.includes(option));
  return names.map((plot) => {
    const ofPlot = keepOptions(query, [...optionsOfFigure(plot), ...stray]);
    return { plot, ...(Object.keys(ofPlot).length > 0 && { query: ofPlot }), ...panel };
  });
}

const viewInPrint = (view: View = {}): View => ({ ...view, hidden: view.hidden?.map(nameInPrint) });

function checkedFigure(written: object): FigureSettings {
  const checked = figureSchema.safeParse(written);
  if (checked.success) return checked.data;
  const [{ path, message }] = checked.error.issues;
  throw new ErmineError(`The figure's ${String(path.at(-1))}: ${message}.`, { usage: true });
}

/** `names` are plots and products, or the name of one of the recipe's figures. */
export async function writePlot(
  folder: string,
  names: string[],
  query: FigureQuery,
  path: string | undefined,
  options: PlotOptions,
): Promise<Written> {
  const format = path === undefined ? 'svg' : sheetFormatOf(path);
  const workspace = new Workspace(CATALOGUE, folder, options);
  const { figures } = workspace.recipe;
  const { print = {}, keep } = options;
  const isKept = names.length === 1 && Object.hasOwn(figures, names[0]);
  if (isKept && Object.keys({ ...query, ...options.panel }).length > 0)
    throw new ErmineError(
      `"${names[0]}" is a figure of ermine.yaml, so its panels' options are changed there.`,
      { usage: true },
    );
  const layout = isKept ? undefined : layoutOfSheet(names[0]);
  const isPrinted =
    isKept ||
    layout !== undefined ||
    keep !== undefined ||
    names.length > 1 ||
    Object.keys(print).length > 0 ||
    format === 'pdf';
  const written = isKept
    ? figures[names[0]]
    : { panels: panelsOf(names, query, options), ...layout };
  const { rows, look }: { rows: Panel[][]; look?: PrintLook } = isPrinted
    ? await printedFigure(
        workspace,
        checkedFigure({ ...written, ...print }),
        isKept ? `figures.${names[0]}` : undefined,
      )
    : { rows: await screenRows(workspace, names[0], query, options) };
  for (const printed of isPrinted ? rows.flat() : [])
    printed.view = viewInPrint(options.screen?.view);
  if (keep !== undefined)
    await withEditLock(folder, async () =>
      changeProject(folder, { set: { [`figures.${keep}`]: { ...print, ...written, ...print } } }),
    );
  const [{ figure, ...alone }] = rows[0];
  const text = look || rows.length > 1 ? renderSheet(rows, look) : renderSvg(figure, alone);
  if (path === undefined) return { text, ...notesOf(workspace) };
  if (format === 'svg') writeWhole(path, text);
  else await writeSheet(path, rows, look);
  return notesOf(workspace);
}

export async function writeReport(
  folder: string,
  runs: string | undefined,
  path: string,
  work: WorkOptions,
): Promise<Written> {
  // This keeps a slip from overwriting a table or a raw file.
  if (!['.html', '.htm'].includes(extname(path).toLowerCase()))
    throw new ErmineError(`${path} must end in .html, which is what is written.`, { usage: true });
  const workspace = new Workspace(CATALOGUE, folder, work);
  writeWhole(path, await projectReport(workspace, { runs }));
  return notesOf(workspace);
}
