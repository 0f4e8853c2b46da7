/**
 * Tries an edit on a copy of the project's files. What one file names in another can be checked
 * only by using them.
 */

import { writeFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { ErmineError } from '../../base/messages/ermine-error.ts';
import { inRecipe, type Notice } from '../../base/messages/notice.ts';
import { didYouMean } from '../../base/messages/phrases.ts';
import { isoInstant } from '../../base/time/times.ts';
import { optionsOfFigure } from '../../figures/figure-catalogue.ts';
import { readSpeciesTable } from '../../formats/inputs/species-table.ts';
import { readSettingsOf } from '../../formats/raw/raw-formats.ts';
import { inScratchFolder } from '../../formats/scratch-folder.ts';
import { CATALOGUE } from '../../products/catalogue.ts';
import { computeProduct } from '../../products/compute.ts';
import type { Query } from '../../products/query.ts';
import { keyOf } from '../../project/cache/cache.ts';
import { TABLES } from '../../project/folder/file-names.ts';
import { nativePath } from '../../project/folder/raw-files.ts';
import type { Recipe } from '../../project/recipe/recipe.ts';
import { campaign } from '../../project/stages/campaign.ts';
import { periods } from '../../project/stages/periods.ts';
import { tableSource } from '../../project/stages/project-tables.ts';
import { blacklist, maskFor, selectRuns } from '../../project/stages/selections.ts';
import { findSeries, outsideSeries } from '../../project/stages/series.ts';
import { hrModel, speciesModel } from '../../project/stages/species-model.ts';
import type { WorkOptions } from '../../project/workers/worker-pool.ts';
import { type Stage, Workspace } from '../../project/workspace.ts';
import { sameColumn } from '../../science/species/frag-engine.ts';
import { type FileContents, ifValid, recipeIn, valuesAt } from './editable-files.ts';
import { LastingWorkspace } from './lasting-workspace.ts';
import { settingsOfSpectra } from './scan.ts';

type Probe = (workspace: Workspace) => Promise<unknown>;

/** A product of the first run. */
const ofOneRun =
  (product: string, query: Query = {}): Probe =>
  async (workspace) =>
    computeProduct(workspace, product, {
      ...query,
      runs: `p${(await selectRuns(workspace))[0].index}`,
    });

async function requireListed(workspace: Workspace, name: string, setting: string): Promise<void> {
  const rows = readSpeciesTable(...tableSource(workspace, TABLES.species));
  const names = rows.map((row) => row.name);
  if (!names.some((known) => sameColumn(known, name)))
    throw new ErmineError(`there is no species "${name}".${didYouMean(name, names)}`, {
      place: inRecipe(setting),
    });
}

const SERIES_SETTINGS = [
  'flow',
  'cdce.rh',
  'inlet.temperature',
  'inlet.pressure',
  'totals.blackCarbon',
];
const SELECTION_SETTINGS = ['pmf.runs', 'publish.runs', 'nitrate.runs'];

const ofSetting =
  (setting: string, check: (workspace: Workspace, text: string) => Promise<unknown>): Probe =>
  async (workspace) => {
    const [value] = valuesAt(workspace.recipe, setting.split('.'));
    if (typeof value === 'string') await check(workspace, value);
  };

/** These need no fits, so they can be tried on other raw files too. */
const NAME_PROBES: Probe[] = [
  (workspace) => workspace.get(outsideSeries),
  ofSetting('ce', async (workspace, name) =>
    name.toLowerCase() === 'cdce'
      ? undefined
      : findSeries(workspace, name, { setting: 'ermine.yaml: ce', alsoValid: ['cdce'] }),
  ),
  ...SERIES_SETTINGS.map((setting) =>
    ofSetting(setting, (workspace, name) =>
      findSeries(workspace, name, { setting: `ermine.yaml: ${setting}` }),
    ),
  ),
  ...['elemental.species', 'pmf.species'].map((setting) =>
    ofSetting(setting, (workspace, name) => requireListed(workspace, name, setting)),
  ),
  async ({ recipe, siteZone }) => {
    for (const { start, stop } of recipe.chamber)
      if (stop !== undefined && isoInstant(stop, siteZone) <= isoInstant(start, siteZone))
        throw new ErmineError(`${stop} is not after the start, ${start}. Correct one of them.`, {
          place: inRecipe('chamber.stop'),
        });
  },
  async ({ recipe }) =>
    Object.values(recipe.figures).map(({ panels }) =>
      panels.map(({ plot }) => optionsOfFigure(plot)),
    ),
];

const RESULT_PROBES: Probe[] = [
  (workspace) => workspace.get(blacklist),
  (workspace) => workspace.get(speciesModel),
  (workspace) => workspace.get(hrModel),
  ofOneRun('species'),
  ofOneRun('elemental'),
  // A formula may use the factors, which would take long to solve for.
  async (workspace) =>
    workspace.recipe.pmf.factors === undefined &&
    Object.keys(workspace.recipe.derived).length > 0 &&
    ofOneRun('derived')(workspace),
  ...SELECTION_SETTINGS.map((setting) => ofSetting(setting, selectRuns)),
];

async function problemsOf(probe: Probe, workspace: Workspace): Promise<Notice[] | undefined> {
  try {
    await probe(workspace);
    return undefined;
  } catch (error) {
    if (error instanceof ErmineError) return error.notices;
    throw error;
  }
}

const setProbes = ({ sets }: Recipe): Probe[] =>
  Object.keys(sets).map(
    (name) => async (workspace) =>
      Object.hasOwn(workspace.recipe.sets, name) && maskFor(workspace, name),
  );

const runsKey = (recipe: Recipe): string =>
  keyOf(recipe.raw, recipe.timeZone, readSettingsOf(recipe));

/**
 * Throws if the edited files break something that works now. Results are tried on the stages of
 * `fitted` as they are, if the runs stay the same and have been fitted. Otherwise only names are.
 */
export async function tryFiles(
  present: LastingWorkspace,
  files: FileContents,
  fitted: Stage[] | undefined,
): Promise<void> {
  const edited = recipeIn(files);
  if (edited === undefined) return;
  const keepsFits = fitted !== undefined && runsKey(edited) === runsKey(present.recipe);
  const spectra = keepsFits ? Object.fromEntries(settingsOfSpectra(present.recipe)) : {};
  const recipe = structuredClone({ ...edited, ...spectra });
  const whole = (path: string): string => resolve(present.folder, nativePath(path, present.folder));
  recipe.raw = recipe.raw.map(whole);
  for (const source of recipe.series) source.file = whole(source.file);
  recipe.pah.table &&= whole(recipe.pah.table);
  await inScratchFolder(async (folder) => {
    const unplaced = (text: string): string => text.replaceAll(folder + sep, '');
    for (const [name, bytes] of Object.entries(files))
      if (bytes) writeFileSync(join(folder, name), bytes);
    const trial = new LastingWorkspace(CATALOGUE, folder, present.options, { recipe });
    if (keepsFits) {
      Object.assign(trial, { cache: present.cache, pool: present.pool });
      trial.inherit(present, fitted);
    }
    const probes = [...NAME_PROBES, ...(keepsFits ? [...setProbes(recipe), ...RESULT_PROBES] : [])];
    for (const probe of probes) {
      const problems = await problemsOf(probe, trial);
      if (problems === undefined || (await problemsOf(probe, present))) continue;
      // With no run to be read, a name cannot be told from a slip.
      if (!keepsFits && (await problemsOf((workspace) => workspace.get(campaign), trial))) continue;
      throw new ErmineError(
        problems.map(({ text, place, ...rest }) => ({
          ...rest,
          text: unplaced(text),
          place: place && { ...place, file: place.file && unplaced(place.file) },
        })),
      );
    }
  });
}

/**
 * Throws if raw files that can be read and calibrated now no longer can with the edited recipe.
 * What it learns goes into the project's cache, so the fit need not learn it again.
 */
export async function tryLearning(
  folder: string,
  options: WorkOptions,
  from: FileContents,
  to: FileContents,
): Promise<void> {
  const [present, edited] = [from, to].map((files) => ifValid(() => recipeIn(files)));
  if (!present || !edited || keyOf(present.raw) !== keyOf(edited.raw)) return;
  if (keyOf(settingsOfSpectra(present)) === keyOf(settingsOfSpectra(edited))) return;
  const problemsWith = (recipe: Recipe): Promise<Notice[] | undefined> =>
    problemsOf(
      (workspace) => workspace.get(periods),
      new Workspace(CATALOGUE, folder, options, { recipe }),
    );
  const problems = await problemsWith(edited);
  if (problems && !(await problemsWith(present))) throw new ErmineError(problems);
}
