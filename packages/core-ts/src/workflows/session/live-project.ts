/**
 * A project that stays open, for the GUI. It takes one request at a time, and keeps what it has
 * worked out until the project changes. An edit that leaves the fits as they are, such as a frag
 * cell or CE, keeps those too.
 */

import { join } from 'node:path';
import { type Noticed, withWarnings } from '../../base/messages/notice.ts';
import type { Skipped, Table } from '../../base/table/table.ts';
import { type MadeFigure, makeFigure } from '../../figures/figure-catalogue.ts';
import { writeSheet } from '../../figures/figure-sheet.ts';
import { printedFigure } from '../../figures/printed-figure.ts';
import { projectReport } from '../../figures/report/project-report.ts';
import type { WriteOptions } from '../../formats/tables/write-table.ts';
import { writeWhole } from '../../formats/whole-file.ts';
import { renderSheet } from '../../plot/render.ts';
import { CATALOGUE } from '../../products/catalogue.ts';
import { computeProduct } from '../../products/compute.ts';
import type { FigureQuery, Query } from '../../products/query.ts';
import { PATH_OPTIONS } from '../../products/query.ts';
import type { RunReport } from '../../project/cache/last-run.ts';
import { withEditLock } from '../../project/folder/edit-lock.ts';
import { RECIPE_FILE } from '../../project/folder/file-names.ts';
import type { Recipe } from '../../project/recipe/recipe.ts';
import { parseRecipe } from '../../project/recipe/recipe-file.ts';
import { campaign } from '../../project/stages/campaign.ts';
import { fastMode } from '../../project/stages/fast-mode.ts';
import { fitQuality } from '../../project/stages/fit-quality.ts';
import { type Fits, fits } from '../../project/stages/fits.ts';
import { ionList } from '../../project/stages/ion-list.ts';
import { periods } from '../../project/stages/periods.ts';
import { parameters } from '../../project/stages/series.ts';
import { threadsFor } from '../../project/workers/threads.ts';
import type { WorkOptions } from '../../project/workers/worker-pool.ts';
import type { Stage } from '../../project/workspace.ts';
import { Workspace } from '../../project/workspace.ts';
import type { CompareOptions } from '../compare/compare-file.ts';
import { exportProduct, prepareExport } from '../export/export-product.ts';
import type { SubmissionOptions } from '../export/submission.ts';
import { type ImportOptions, type ImportReport, importIgor } from '../import/import-igor.ts';
import { PAPER_FOLDER, type PublishReport, publishProject } from '../publish/publish.ts';
import { usualFigures } from '../publish/usual-figures.ts';
import { runProject } from '../run-report.ts';
import { comparison, textOfFile } from './brought-tables.ts';
import { type ChecklistStep, checklist } from './checklist.ts';
import { type FileContents, ifValid } from './editable-files.ts';
import { type ExportPreview, previewOf, startOf } from './export-preview.ts';
import { type FitRequest, type FitView, fitStart, fitView } from './fit-view.ts';
import { LastingWorkspace } from './lasting-workspace.ts';
import {
  type ChosenRuns,
  chosenRuns,
  parameterNames,
  type RunList,
  runList,
  seriesNames,
} from './run-list.ts';
import { type Stamps, spectraKey } from './scan.ts';
import { tryFiles, tryLearning } from './trial.ts';
import { zippedSubmission } from './zipped-submission.ts';

/**
 * For each stamp, how often it has changed. A count never comes back, as a stamp may after an undo.
 */
export type Epoch = Record<keyof Stamps, number>;

export interface Notes extends Noticed {
  skipped: Skipped[];
}

/** These read the raw files, the ion list and the settings of `spectraKey`, and nothing else. */
const FITTED: Stage[] = [campaign, parameters, periods, fits, fastMode, fitQuality, ionList];
/** Tables are kept for the next plot, up to this many values in all. */
const MOST_VALUES_KEPT = 8e6;

export class LiveProject {
  readonly #folder: string;
  readonly #options: WorkOptions;
  #open: { workspace: LastingWorkspace; epoch: Epoch } | undefined;
  /**
   * Holds the calibrations of an earlier ion list, which do not depend on it. Only `fit` may use
   * it.
   */
  #drawing: { workspace: LastingWorkspace; epoch: Epoch } | undefined;
  readonly #kept = new Map<string, number>();

  constructor(folder: string, options: WorkOptions) {
    this.#folder = folder;
    this.#options = options;
  }

  #fresh(): LastingWorkspace {
    return new LastingWorkspace(CATALOGUE, this.#folder, this.#options);
  }

  #workspace(epoch: Epoch): LastingWorkspace {
    const earlier = this.#open;
    if (
      earlier?.epoch.all === epoch.all &&
      (earlier.workspace.has(fits) || !earlier.workspace.hasFailed)
    )
      return earlier.workspace;
    const workspace = this.#fresh();
    if (earlier?.epoch.ions === epoch.ions && sharesCalibrations(earlier, workspace, epoch))
      workspace.inherit(earlier.workspace, FITTED);
    this.#open = { workspace, epoch };
    this.#kept.clear();
    return workspace;
  }

  async #answer<T>(
    workspace: LastingWorkspace,
    work: (workspace: LastingWorkspace) => Promise<T>,
  ): Promise<T & Notes> {
    workspace.notices.clear();
    workspace.pool.runsFitted = 0;
    const answer = await work(workspace);
    return { ...answer, ...withWarnings(workspace.notices), skipped: workspace.skipped };
  }

  async #table(workspace: LastingWorkspace, product: string, query: Query): Promise<Table> {
    const key = JSON.stringify([product, query]);
    const table = await workspace.remember(key, () => computeProduct(workspace, product, query));
    this.#kept.delete(key);
    this.#kept.set(
      key,
      1000 + (table.axes[0]?.values.length ?? 0) * table.columns.length * (query.errors ? 2 : 1),
    );
    let total = [...this.#kept.values()].reduce((sum, size) => sum + size, 0);
    // A file that a query names may change unseen.
    for (const [oldest, size] of this.#kept) {
      if (total <= MOST_VALUES_KEPT && !(oldest === key && namesFile(query))) continue;
      workspace.forget(oldest);
      this.#kept.delete(oldest);
      total -= size;
    }
    return table;
  }

  /** Fits what is out of date, and no more. */
  async prepare(epoch: Epoch): Promise<void> {
    await this.#answer(this.#workspace(epoch), async (workspace) => {
      await workspace.get(fits);
      if (workspace.pool.runsFitted > 0) await runProject(workspace);
      return {};
    });
  }

  run(epoch: Epoch): Promise<RunReport> {
    return this.#answer(this.#workspace(epoch), runProject);
  }

  table(epoch: Epoch, product: string, query: Query): Promise<Table> {
    return this.#answer(this.#workspace(epoch), (workspace) =>
      this.#table(workspace, product, query),
    );
  }

  /** A table, or its first rows and columns, with how many of each the whole has. */
  async tableStart(
    epoch: Epoch,
    product: string,
    query: Query,
    most?: { rows: number; columns: number },
  ): Promise<Table & { size: number[] }> {
    return startOf(await this.table(epoch, product, query), most);
  }

  preview(
    epoch: Epoch,
    product: string,
    query: Query,
    options: WriteOptions & { format: string },
  ): Promise<ExportPreview & Notes> {
    return this.#answer(this.#workspace(epoch), async (workspace) => {
      const tableOf = (name: string, asked: Query): Promise<Table> =>
        this.table(epoch, name, asked);
      const prepared = await prepareExport(tableOf, product, query, options);
      workspace.notices.clear();
      return previewOf(prepared, (...notices) => workspace.warn(...notices));
    });
  }

  checklist(epoch: Epoch): Promise<{ steps: ChecklistStep[] }> {
    const workspace = this.#workspace(epoch);
    return checklist(workspace, () => this.#table(workspace, 'checks', {}));
  }

  /** The figures that `publish` draws unless the recipe has one of the same name. */
  usualFigures(epoch: Epoch): Record<string, object> {
    return usualFigures(this.#workspace(epoch).recipe);
  }

  /** A figure as the recipe would hold it, as SVG. With a path, it is written there too. */
  printed(epoch: Epoch, written: object, path?: string): Promise<{ svg: string } & Notes> {
    return this.#answer(this.#workspace(epoch), async (workspace) => {
      const [settings] = Object.values(recipeWithFigure(written).figures);
      const { rows, look } = await printedFigure(workspace, settings, 'figures');
      if (path) await writeSheet(path, rows, look);
      return { svg: renderSheet(rows, look) };
    });
  }

  /** Writes the paper's folder in the project. */
  async publish(): Promise<PublishReport & { folder: string; methods: string }> {
    const folder = join(this.#folder, PAPER_FOLDER);
    const report = await publishProject(this.#folder, folder, this.#options);
    return { ...report, folder, methods: textOfFile(join(folder, 'methods.md')) };
  }

  importIgor(files: string[], options: ImportOptions): Promise<ImportReport> {
    return importIgor(files, this.#folder, { ...options, ...this.#options });
  }

  submission(path: string, options: SubmissionOptions): Promise<string[]> {
    return zippedSubmission(this.#folder, path, { ...options, ...this.#options });
  }

  compare(path: string, isReplay: boolean, options: CompareOptions): ReturnType<typeof comparison> {
    return comparison(this.#folder, path, isReplay, { ...options, ...this.#options });
  }

  figure(epoch: Epoch, name: string, query: FigureQuery): Promise<MadeFigure & Notes> {
    return this.#answer(this.#workspace(epoch), (workspace) =>
      makeFigure(workspace, name, query, (product, own) => this.#table(workspace, product, own)),
    );
  }

  runs(epoch: Epoch): Promise<RunList & Notes> {
    return this.#answer(this.#workspace(epoch), runList);
  }

  select(epoch: Epoch, selection?: string): Promise<ChosenRuns & Notes> {
    return this.#answer(this.#workspace(epoch), (workspace) => chosenRuns(workspace, selection));
  }

  parameters(epoch: Epoch): Promise<string[]> {
    return parameterNames(this.#workspace(epoch));
  }

  seriesNames(epoch: Epoch): Promise<string[]> {
    return seriesNames(this.#workspace(epoch));
  }

  /** Returns what the file lacks. */
  async writeProduct(
    epoch: Epoch,
    product: string,
    query: Query,
    path: string,
    options: WriteOptions,
  ): Promise<string[]> {
    const warnings: string[] = [];
    await exportProduct((name, asked) => this.table(epoch, name, asked), product, path, query, {
      ...options,
      onWarning: (warning) => warnings.push(warning),
    });
    return warnings;
  }

  async writeReport(epoch: Epoch, query: Pick<Query, 'runs'>, path: string): Promise<void> {
    const { page } = await this.#answer(this.#workspace(epoch), async (own) => ({
      page: await projectReport(own, query),
    }));
    writeWhole(path, page);
  }

  /** As the command line's `--apply`. */
  adopt(_: Epoch, product: string, query: Query): Promise<Table> {
    const open = (): Workspace => new Workspace(CATALOGUE, this.#folder, this.#options);
    return withEditLock(this.#folder, () => computeProduct(open(), product, query, 'adopt'));
  }

  /** Throws if these files would break something that works. */
  async tryFiles(epoch: Epoch, files: FileContents): Promise<void> {
    const workspace = ifValid(() => this.#workspace(epoch));
    const isFitted = await workspace?.get(fits).then(
      () => true,
      () => false,
    );
    if (workspace) await tryFiles(workspace, files, isFitted ? FITTED : undefined);
  }

  tryLearning(from: FileContents, to: FileContents): Promise<void> {
    return tryLearning(this.#folder, this.#options, from, to);
  }

  #drawingWorkspace(epoch: Epoch): LastingWorkspace {
    const earlier = this.#drawing;
    if (earlier?.epoch.all === epoch.all && earlier.workspace.has(fits)) return earlier.workspace;
    const workspace = this.#fresh();
    if (earlier && sharesCalibrations(earlier, workspace, epoch)) {
      workspace.inherit(earlier.workspace, [campaign, parameters, fastMode]);
      const withPresentIons = async (): Promise<Fits> => ({
        ...(await earlier.workspace.get(fits)),
        ions: await workspace.get(ionList),
      });
      workspace.remember(fits, withPresentIons);
    }
    this.#drawing = { workspace, epoch };
    return workspace;
  }

  /** Fits one mass with the present ion list, without waiting for all runs to be refitted. */
  fit(epoch: Epoch, request: FitRequest): Promise<FitView & Notes> {
    return this.#answer(this.#drawingWorkspace(epoch), (workspace) => fitView(workspace, request));
  }

  fitStart(epoch: Epoch, selection?: string): ReturnType<typeof fitStart> {
    return fitStart(this.#drawingWorkspace(epoch), selection);
  }

  close(): Promise<void> {
    return threadsFor(this.#options.workers).close();
  }
}

function sharesCalibrations(
  earlier: { workspace: LastingWorkspace; epoch: Epoch },
  workspace: Workspace,
  epoch: Epoch,
): boolean {
  return (
    earlier.workspace.has(fits) &&
    earlier.epoch.raw === epoch.raw &&
    spectraKey(earlier.workspace.recipe) === spectraKey(workspace.recipe)
  );
}

/** The figure is checked, and its slips are mended, as in a recipe. */
const recipeWithFigure = (figure: object): Recipe =>
  parseRecipe(JSON.stringify({ figures: { figure } }), RECIPE_FILE, () => 'The figure');

const namesFile = (query: Query): boolean => PATH_OPTIONS.some((option) => option in query);
