/** One nominal mass, as the GUI's fit page shows it. */

import { figureSource } from '../../figures/figure-catalogue.ts';
import { fitFigures, sampledFit } from '../../figures/fit-figures.ts';
import type { Figure } from '../../plot/figure.ts';
import { firstAtLeast } from '../../plot/thinning.ts';
import type { Query } from '../../products/query.ts';
import { clustersOf } from '../../project/stages/fit-quality.ts';
import { fits, spectrumOf } from '../../project/stages/fits.ts';
import { averageSpectra, blendOf, gridFor } from '../../project/stages/raw-averages.ts';
import { maskFor, selectRuns } from '../../project/stages/selections.ts';
import { ingredientsFor } from '../../project/stages/spectrum-types.ts';
import type { Workspace } from '../../project/workspace.ts';
import type { Ion } from '../../science/chemistry/ion-list.ts';
import type { Run } from '../../science/runs/run-index.ts';
import {
  coreIons,
  type FitLayout,
  INSEPARABLE,
  newAnalyser,
} from '../../science/spectra/fitcore.ts';

export interface FitRequest {
  mass: number;
  /** Rows of the product `runs`. */
  points: number[];
  spectrum?: Query['spectrum'];
}

export interface ShownIon {
  name: string;
  mz: number;
  listed: boolean;
  /** Allowed for in the fit, but not reported. */
  hidden: boolean;
  tiedTo?: string;
  /**
   * For a fitted ion: the factor by which its neighbours raise its error, and the nearest of them.
   */
  overlap?: number;
  nearest?: string;
  /** In peak widths. */
  separation?: number;
  inseparable?: boolean;
}

export interface FitView {
  mass: number;
  fit: Figure;
  residual: Figure;
  ions: ShownIon[];
}

const massOf = ({ mz }: Ion): number => Math.floor(mz + 0.4);

async function ionsAt(workspace: Workspace, run: Run, mass: number): Promise<ShownIon[]> {
  const all = await workspace.get(fits);
  const period = spectrumOf(all, run, 'open')?.block.period ?? all.periods[0];
  const own = all.ions.filter((ion) => massOf(ion) === mass);
  // Overlaps are between the fitted ions of one mass, so the rest of the list need not be planned.
  const fitted = own.filter((ion) => !ion.tie);
  const analyser = newAnalyser({ ...period.spec, ions: JSON.stringify(coreIons(fitted, 'off')) });
  const layout: FitLayout = JSON.parse(analyser.layout());
  const { slope, power } = period.instrument.calibration;
  const widthMz = analyser.width(mass) / (slope * power * mass ** (power - 1));
  analyser.free();
  const overlaps = new Map(
    clustersOf({ ...period, layout }, fitted).flatMap((cluster) =>
      cluster.map(({ ion, overlap }) => [ion, overlap]),
    ),
  );
  return own.map((ion) => {
    const { name, mz, listed, hidden, tie } = ion;
    if (tie) return { name, mz, listed, hidden, tiedTo: all.ions[tie.parent].name };
    const [nearest] = fitted
      .filter((other) => other !== ion)
      .sort((a, b) => Math.abs(a.mz - mz) - Math.abs(b.mz - mz));
    const [overlap = 1, separation] = [
      overlaps.get(ion),
      nearest && Math.abs(nearest.mz - mz) / widthMz,
    ];
    return {
      name,
      mz,
      listed,
      hidden,
      overlap,
      nearest: nearest?.name,
      separation,
      inseparable: overlap > INSEPARABLE,
    };
  });
}

export async function fitView(
  workspace: Workspace,
  { mass, points, spectrum }: FitRequest,
): Promise<FitView> {
  const runs = `(${points.map((point) => `p${point}`).join()}) and (all or blacklist)`;
  const sampled = await sampledFit(figureSource(workspace), {
    runs,
    spectrum,
    mz: [mass - 0.4, mass + 0.6],
  });
  const all = await workspace.get(fits);
  const run = all.runs[points[0]] ?? all.runs[0];
  return { ...fitFigures(sampled), ions: await ionsAt(workspace, run, mass), mass };
}

const USUAL_MASS = 43;

/**
 * Where a look at the fits starts: at the selection's first ambient run that has a spectrum, and
 * at the listed mass nearest to 43 of those that it recorded.
 */
export async function fitStart(
  workspace: Workspace,
  selection: string | undefined,
): Promise<{ point: number; mass: number }> {
  const { ions } = await workspace.get(fits);
  const chosen = await selectRuns(workspace, selection);
  const ambient = await maskFor(workspace, 'allAmbient');
  const ingredientsOf = await ingredientsFor(workspace, chosen, { resolution: 'umr', quiet: true });
  const sound = chosen.filter((run) => ingredientsOf(run).length > 0);
  const run = sound.find(({ index }) => ambient[index]) ?? sound[0];
  if (run === undefined) return { point: chosen[0].index, mass: USUAL_MASS };
  const blend = await blendOf(workspace, [run], undefined);
  const grid = gridFor(blend, {});
  const [signal] = await averageSpectra(workspace, blend, grid);
  const isRecorded = (mass: number): boolean =>
    mass > grid.mz[0] && Boolean(signal[firstAtLeast(grid.mz, mass)]);
  const distance = (mass: number): number => Math.abs(mass - USUAL_MASS);
  const listed = ions.map(massOf).sort((a, b) => distance(a) - distance(b));
  const middle = Math.round(grid.mz[grid.mz.length >> 1]);
  return { point: run.index, mass: [...listed, USUAL_MASS].find(isRecorded) ?? middle };
}
