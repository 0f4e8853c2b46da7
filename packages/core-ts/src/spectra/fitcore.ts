/** The WebAssembly core, and the shapes of what crosses into it. `crates/fitcore` has the methods. */
import { readFileSync } from 'node:fs';
import { initSync } from '../../wasm/fitcore.js';
import type { Ion } from '../chemistry/ion-list.ts';
import type { Calibration } from '../formats/raw.ts';

import { packageFile } from '../package-files.ts';

export { Analyser, inflate, Learner, usesSimd } from '../../wasm/fitcore.js';

export interface CoreIon {
  mz: number;
  tie?: { parent: number; ratio: number };
  freePosition?: boolean;
  freeWidth?: boolean;
  landmark?: boolean;
  usual?: boolean;
  calibrant?: boolean;
}

export interface CoreSettings {
  searchPpm: number;
  /** The variance per counted ion. Null if the single-ion area is unknown. */
  ionVariance: number | null;
  baseline: { subtract: boolean; stiffness: number };
  sticks: { widest: number; massDefect: number };
}

export interface LearnSettings extends CoreSettings {
  shape: 'custom' | 'gaussian' | 'lorentzian';
  power: number | null;
}

/** What the core has learnt about a period. Only the parts that are read here are named. */
export interface Instrument {
  samples: number;
  calibration: Calibration;
  noise: { quantum: number; baselineLevel: number; baselineVariance: number; misfit: number };
  calibrants: { ion: number; mz: number }[];
}

/** What the numbers of a fit stand for. Fitted ions are those that are not tied, in order of m/z. */
export interface FitLayout {
  /** The m/z limits of the sticks of nominal masses 1, 2, … */
  stickWindows: [number, number][];
  /** Each cluster is a run of fitted ions. */
  clusterSizes: number[];
  /** For each fitted ion, the factor by which its neighbours raise its error. */
  overlaps: number[];
  freed: number[];
  /** How many sections the bands that are kept for refits have. */
  sections: number;
}

/** An ion whose overlap is above this cannot be separated from its neighbours. */
export const INSEPARABLE = 5;

let started = false;

export function startFitcore(): void {
  if (!started) initSync({ module: readFileSync(packageFile('wasm/fitcore_bg.wasm')) });
  started = true;
}

/** Heavier ions are slower, so each extraction catches more of them (Drewnick et al. 2005). */
export function dutyCycle(mz: number, referenceMz: number | 'off'): number {
  return referenceMz === 'off' ? 1 : Math.sqrt(referenceMz / mz);
}

/** Ratios of isotopologues are turned into those of the raw spectrum, which has no duty-cycle correction. */
export function coreIons(ions: Ion[], referenceMz: number | 'off'): CoreIon[] {
  return ions.map(({ mz, tie, freePosition, freeWidth }) => ({
    mz,
    ...(tie && {
      tie: {
        parent: tie.parent,
        ratio: (tie.ratio * dutyCycle(ions[tie.parent].mz, referenceMz)) / dutyCycle(mz, referenceMz),
      },
    }),
    ...(freePosition && { freePosition }),
    ...(freeWidth && { freeWidth }),
  }));
}
