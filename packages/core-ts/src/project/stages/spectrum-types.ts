/** Which stored spectra make up a run's open, closed, open-minus-closed or difference sticks. */
import type { Beam } from '../../formats/raw.ts';
import { ErmineError } from '../../messages/ermine-error.ts';
import { listRuns } from '../../messages/phrases.ts';
import { type FastRun, planFastMode } from '../../runs/fast-mode.ts';
import type { Run } from '../../runs/run-index.ts';
import type { Ingredient, IngredientsOf, Resolution } from '../stick-reader.ts';
import type { Workspace } from '../workspace.ts';
import { differenceFits, type Fits, fits, spectrumOf } from './fits.ts';
import { unitOf } from './periods.ts';

export const SPECTRUM_TYPES = ['ominusc', 'open', 'closed', 'diff'] as const;
export type SpectrumType = (typeof SPECTRUM_TYPES)[number];

export const CLOSED_CURE =
  'For Tofwerk files, say in ermine.yaml which spectra are closed, as in tofwerk: { closedBufs: [2] } or tofwerk: { closedSegments: [2] }';

export interface FastMode {
  only: Map<Run, Beam>;
  edges: Set<Run>;
  backgrounds: Map<Run, Ingredient[]>;
}

function ingredient(all: Fits, run: Run, beam: Beam, weight: number): Ingredient[] {
  const spectrum = spectrumOf(all, run, beam);
  return typeof spectrum?.outcome === 'object'
    ? [{ spectrum, weight: weight * unitOf(spectrum.block.period, run, beam) }]
    : [];
}

export async function fastMode(workspace: Workspace): Promise<FastMode> {
  const all = await workspace.get(fits);
  const result: FastMode = { only: new Map(), edges: new Set(), backgrounds: new Map() };
  for (const { runs } of all.periods) {
    const lacks = (run: Run, beam: Beam): boolean =>
      ['absent', 'empty'].includes(spectrumOf(all, run, beam)?.outcome as string);
    const only = runs.map((run): Beam | undefined =>
      lacks(run, 'open') === lacks(run, 'closed') ? undefined : lacks(run, 'open') ? 'closed' : 'open',
    );
    // One run that has lost a spectrum does not make a fast mode.
    if (!only.includes('open') || !only.includes('closed')) continue;
    const described = runs.map(
      (run, index): FastRun => ({
        timeMs: run.timeMs - 500 * run.durationS,
        only: only[index],
        closedS: run.closedS,
        usable: ingredient(all, run, 'closed', 1).length > 0,
      }),
    );
    const plan = planFastMode(described, workspace.recipe.fastMode);
    for (const [index, run] of runs.entries()) {
      const [beam, background] = [only[index], plan.backgrounds.get(index)];
      if (beam) result.only.set(run, beam);
      if (beam) run.flags = [...run.flags.filter((flag) => !flag.endsWith('-empty')), `fast-${beam}`];
      if (plan.edges.has(index)) result.edges.add(run);
      if (plan.edges.has(index)) run.flags.push('fast-edge');
      if (background)
        result.backgrounds.set(
          run,
          background.flatMap((member) => ingredient(all, runs[member.index], 'closed', member.weight)),
        );
    }
  }
  for (const beam of ['open', 'closed']) {
    const empty = all.runs.filter((run) => run.flags.includes(`${beam}-empty`)).map((run) => run.number);
    if (empty.length > 0)
      workspace.warn(`The ${beam} spectrum of ${listRuns(empty)} holds no signal, so it gives no values.`);
  }
  return result;
}

/** Whether the instrument took no closed spectrum at all in a run's period. */
function openOnly(all: Fits): (run: Run) => boolean {
  const periods = new Set(all.periods.filter((period) => period.runs.every((run) => run.closedS === 0)));
  return (run) => {
    const period = spectrumOf(all, run, 'open')?.block.period;
    return period !== undefined && periods.has(period);
  };
}

/**
 * With no type asked for, it is open minus closed, or open for an instrument that takes no closed
 * spectra, unless the product `needsClosed`. A run without what it needs has no ingredients.
 */
export async function ingredientsFor(
  workspace: Workspace,
  runs: Run[],
  resolution: Resolution,
  { spectrum: asked, needsClosed }: { spectrum?: SpectrumType; needsClosed?: boolean },
): Promise<IngredientsOf> {
  const [own, fast] = [await workspace.get(fits), await workspace.get(fastMode)];
  const isOpenOnly = openOnly(own);
  const fallsBack = asked === undefined && !needsClosed;
  const without = asked === 'open' ? [] : runs.filter(isOpenOnly);
  if (!fallsBack && without.length > 0 && without.length === runs.length)
    throw new ErmineError(`These runs have no closed spectrum, which this product needs. ${CLOSED_CURE}`);
  if (without.length > 0) {
    workspace.warn(
      `There is no closed spectrum for ${listRuns(without.map((run) => run.number))}, so ${fallsBack ? 'the open one is given, background included' : 'there are no values'}. ${CLOSED_CURE}`,
    );
  }
  const all = asked === 'diff' ? await workspace.get(differenceFits) : own;
  const closed = (run: Run, sign: number): Ingredient[] =>
    fast.backgrounds.get(run)?.map((part) => ({ ...part, weight: sign * part.weight })) ??
    ingredient(all, run, 'closed', sign);
  const lacksBackground = (run: Run): boolean =>
    fast.only.get(run) === 'open' && !fast.edges.has(run) && !fast.backgrounds.has(run);
  const stranded = asked === 'open' ? [] : runs.filter(lacksBackground).map((run) => run.number);
  if (stranded.length > 0)
    workspace.warn(`No closed block lies within fastMode.reachS of ${listRuns(stranded)}, so there are no values.`);
  if (asked !== 'open' && asked !== 'closed' && runs.some((run) => fast.only.has(run))) {
    const diff =
      asked === 'diff'
        ? ' Open runs have no difference spectrum of their own, and are given as open minus closed.'
        : '';
    workspace.warn(`In fast mode, closed runs and edge runs have no values. The "runs" product flags them.${diff}`);
  }
  return (run) => {
    if (asked === 'closed') return closed(run, 1);
    const open = ingredient(fast.only.has(run) ? own : all, run, 'open', 1);
    if (asked === 'open' || (fallsBack && isOpenOnly(run))) return open;
    const background = closed(run, -1);
    if (open.length === 0 || background.length === 0) return [];
    return asked === 'diff' && resolution === 'hr' && !fast.only.has(run) ? open : [...open, ...background];
  };
}
