/** How far a project has come on the way from its raw files to a paper. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Cure } from '../../base/messages/cure.ts';
import { ErmineError } from '../../base/messages/ermine-error.ts';
import { inWords } from '../../base/messages/notice.ts';
import { count, listRuns } from '../../base/messages/phrases.ts';
import type { Table } from '../../base/table/table.ts';
import { unmarkedFilters } from '../../products/checks/unmarked-filters.ts';
import { RECIPE_FILE, TABLES } from '../../project/folder/file-names.ts';
import { traitsOf } from '../../project/recipe/instrument-traits.ts';
import { campaign } from '../../project/stages/campaign.ts';
import { fits } from '../../project/stages/fits.ts';
import { isDefaultTable } from '../../project/stages/project-tables.ts';
import { filterRuns } from '../../project/stages/selections.ts';
import type { Workspace } from '../../project/workspace.ts';
import { isPaperCurrent, PAPER_FOLDER } from '../publish/publish.ts';
import { readEditable } from './editable-files.ts';
import { viewFile } from './file-views.ts';

export interface ChecklistStep {
  name: 'files' | 'calibration' | 'filter' | 'air' | 'ie' | 'ce' | 'ions' | 'sources' | 'publish';
  /** It is `doubtful` if it was done and a check objects, and `waiting` for an earlier step. */
  state: 'done' | 'open' | 'doubtful' | 'waiting' | 'unneeded';
  finding: string;
  cure?: Cure;
}

type Standing = Omit<ChecklistStep, 'name'>;
type CheckOf = (name: string) => Promise<Standing>;
type Judge = (workspace: Workspace, checkOf: CheckOf) => Promise<Standing>;

const done = (finding: string): Standing => ({ state: 'done', finding });
const open = (finding: string): Standing => ({ state: 'open', finding });

const CALIBRATION_DOUBTS = [
  'logged-calibration-off',
  'calibration-ion-not-found',
  'polarity-mismatch',
];

const BY_VALVE: Standing = {
  state: 'unneeded',
  finding: "The instrument's own filter valve takes the gas out of every run.",
};

const JUDGES: Record<ChecklistStep['name'], Judge> = {
  async files(workspace) {
    const { runs, files } = await workspace.get(campaign);
    const found = `${count(runs.length, 'run')} in ${count(files.length, 'file')}.`;
    if (workspace.skipped.length === 0) return done(found);
    const skipped = count(workspace.skipped.length, 'file');
    return { state: 'doubtful', finding: `${found} ${skipped} could not be used.` };
  },
  async calibration(workspace, checkOf) {
    await workspace.get(fits);
    const doubts = [...workspace.notices].filter(({ code }) => CALIBRATION_DOUBTS.includes(code));
    if (doubts.length > 0) return { state: 'doubtful', finding: doubts.map(inWords).join(' ') };
    return checkOf('calibration');
  },
  async filter(workspace) {
    const runs = await workspace.get(filterRuns);
    if (runs) return done(`Marked: ${listRuns(runs.map((run) => run.number))}.`);
    if (traitsOf(workspace.recipe).gasCancels) return BY_VALVE;
    const unmarked = await unmarkedFilters(workspace).catch((error) => {
      // What keeps the species from being computed is said where they are shown.
      if (!(error instanceof ErmineError)) throw error;
    });
    if (unmarked) return { state: 'open', ...unmarked };
    return open('None is marked. The air corrections and the detection limits need them.');
  },
  async air(workspace, checkOf) {
    if (traitsOf(workspace.recipe).gasCancels) return BY_VALVE;
    if (!(await workspace.get(filterRuns)))
      return { state: 'waiting', finding: 'It needs filter periods.' };
    return isDefaultTable(workspace, TABLES.frag)
      ? open('The frag table has the usual air, and not that of your filter periods.')
      : checkOf('filter');
  },
  ie: async ({ recipe }) =>
    recipe.ie.length > 0
      ? done(`${count(recipe.ie.length, 'calibration')} of your own.`)
      : open('It is the one that the instrument logged, if any. Every loading rests on it.'),
  async ce({ recipe, folder }) {
    const { written } = viewFile(RECIPE_FILE, readEditable(folder, RECIPE_FILE));
    if (Object(written).ce === undefined) return open(`It is the default, ${recipe.ce}.`);
    return done(recipe.ce === 'cdce' ? 'It follows the composition.' : `It is ${recipe.ce}.`);
  },
  ions: async ({ recipe }, checkOf) =>
    recipe.unitMassOnly
      ? { state: 'unneeded', finding: 'The project is of unit mass only.' }
      : checkOf('residuals'),
  sources: async ({ recipe: { pmf } }) =>
    pmf.factors === undefined
      ? open('No solution is kept. A paper without factors needs none.')
      : done(`A solution of ${count(pmf.factors, 'factor')} is kept.`),
  async publish(workspace) {
    const folder = join(workspace.folder, PAPER_FOLDER);
    if (!existsSync(folder)) return open('Nothing has been written yet.');
    return (await isPaperCurrent(workspace, folder))
      ? done(
          `The folder ${PAPER_FOLDER} was written from the present raw files, recipe and tables.`,
        )
      : { state: 'doubtful', finding: `The folder ${PAPER_FOLDER} is out of date.` };
  },
};

/** A step that cannot be judged says why, and without calibrated runs the steps after it wait. */
export async function checklist(
  workspace: Workspace,
  checks: () => Promise<Table>,
): Promise<{ steps: ChecklistStep[] }> {
  const checkOf: CheckOf = async (name) => {
    const { axes, columns } = await checks();
    const row = (axes[0].values as string[]).indexOf(name);
    const [verdict, finding, cure] = ['verdict', 'finding', 'cure'].map((heading) =>
      String(columns.find((column) => column.name === heading)?.values[row]),
    );
    return verdict === 'pass'
      ? done(finding)
      : { state: 'doubtful', finding: `${finding} ${cure}` };
  };
  const steps: ChecklistStep[] = [];
  let isBlocked = false;
  for (const [name, judge] of Object.entries(JUDGES) as [ChecklistStep['name'], Judge][]) {
    const standing: Standing = isBlocked
      ? { state: 'waiting', finding: 'It needs runs that are calibrated.' }
      : await judge(workspace, checkOf).catch((error) => {
          if (!(error instanceof ErmineError)) throw error;
          isBlocked = name === 'files' || name === 'calibration';
          return { state: 'doubtful', finding: error.message };
        });
    steps.push({ name, ...standing });
  }
  return { steps };
}
