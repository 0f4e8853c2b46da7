/**
 * Finds the ions that a list lacks, in the residual of an averaged spectrum.
 *
 * At each mass a trial peak is slid past the listed ions, which may adjust, as may the baseline and
 * the position and width of what is there. Where it gains enough, formulas are ranked by
 *
 *   cost = (mass error / its uncertainty)² / 2 + missing isotopologue signal² / 2 + chemical penalty
 *
 * The best is taken out of the residual with its isotopologues, and the search goes on upwards.
 */
import { formulaMz } from '../chemistry/formula.ts';
import type { Ion } from '../chemistry/ion-list.ts';
import { isIsotopologue, isotopologuesOf, naturalRatio } from '../chemistry/isotopologues.ts';
import { Projection } from '../numerics/projection.ts';
import { type Candidate, candidatesAt } from './candidates.ts';

export interface AveragedFit {
  /** Each bin's m/z, and its residual, variance and fitted peaks, as areas. */
  mz: Float64Array;
  residual: Float64Array;
  variance: Float64Array;
  peaks: Float64Array;
  /** The share of a peak that its shape may be off by. */
  misfit: number;
  widthMz(mz: number): number;
  /** The area that a peak of unit area puts in each bin from `first` to before `end`. */
  profile(mz: number, first: number, end: number): Float64Array;
  /** The factor from raw area to Hz. */
  dutyCycle(mz: number): number;
}

export interface Finding {
  /** Where the residual peaks. */
  peakMz: number;
  /** The best formula, if any is near. */
  best?: Candidate;
  alternatives: string[];
  hz: number;
  /** The area over its error. Its square is the gain in χ². */
  significance: number;
  /** The strongest isotopologue's signal over what the formula predicts. NaN where that cannot be told. */
  isotopeMatch: number;
  /** The distance to the nearest fitted ion, in widths. */
  separation: number;
}

/** An ion, and its isotopologues' raw areas per unit of its own. */
type Pattern = { mz: number; share: number }[];

const LEAST_SIGNIFICANCE = 6;
/** In widths: how near a fitted ion a new one may be, and how far a right formula may seem off. */
const [NEAREST, POSITION_DOUBT] = [0.4, 0.025];
const LEAST_MISFIT = 0.004;
const MOST_PER_MASS = 8;

/** The bins around one nominal mass, scaled by their errors. */
class MassWindow {
  readonly first: number;
  readonly end: number;
  readonly patterns: Pattern[];
  readonly #fit: AveragedFit;
  readonly #scales: Float64Array;
  readonly #projection = new Projection();
  readonly #nuisances: number;

  constructor(fit: AveragedFit, nominal: number, patterns: Pattern[]) {
    const reach = 2 * fit.widthMz(nominal);
    const [low, high] = [
      Math.max(nominal - 0.1 - reach, nominal - 0.4),
      Math.min(nominal * 1.0012 + 0.03 + reach, nominal + 0.6),
    ];
    this.first = Math.max(
      fit.mz.findIndex((mz) => mz >= low),
      0,
    );
    this.end = Math.max(fit.mz.findLastIndex((mz) => mz <= high) + 1, this.first);
    this.#fit = fit;
    const peaks = fit.peaks.subarray(this.first, this.end);
    const misfit = Math.max(fit.misfit, LEAST_MISFIT);
    const tails = 2e-5 * Math.max(...peaks);
    this.#scales = peaks.map(
      (peak, at) => 1 / Math.sqrt(fit.variance[this.first + at] + (misfit * peak) ** 2 + tails ** 2),
    );
    const beside = (at: number, step: number): number => peaks[at + step] ?? peaks[at];
    const nuisances = [
      peaks.map(() => 1),
      peaks.map((_, at) => at),
      peaks.map((_, at) => beside(at, 1) - beside(at, -1)),
      peaks.map((peak, at) => beside(at, 1) - 2 * peak + beside(at, -1)),
    ];
    this.#nuisances = nuisances.length;
    for (const column of nuisances) this.#projection.add(this.#scaled(column));
    this.patterns = [];
    for (const pattern of patterns.filter(([{ mz }]) => mz >= low && mz <= high)) this.add(pattern);
  }

  get isUsable(): boolean {
    return this.end - this.first >= 12 && this.#signal().every(Number.isFinite);
  }

  #scaled(values: Float64Array): Float64Array {
    return values.map((value, at) => value * this.#scales[at]);
  }

  #signal(): Float64Array {
    return this.#scaled(this.#fit.residual.subarray(this.first, this.end));
  }

  add(pattern: Pattern): void {
    this.patterns.push(pattern);
    this.#projection.add(this.#scaled(this.#fit.profile(pattern[0].mz, this.first, this.end)));
  }

  trial(mz: number): { value: number; error: number } {
    return this.#projection.trial(this.#scaled(this.#fit.profile(mz, this.first, this.end)), this.#signal());
  }

  /** How much each pattern's area should change. */
  changes(): number[] {
    return this.#projection.solve(this.#signal()).slice(this.#nuisances);
  }

  /** Whether there is signal left over at an m/z, and not only less of a deficit than beside it. */
  hasExcess(mz: number): boolean {
    const { value, error } = new Projection().trial(
      this.#scaled(this.#fit.profile(mz, this.first, this.end)),
      this.#signal(),
    );
    return value > 3 * error;
  }

  separation(mz: number): number {
    return Math.min(...this.patterns.map(([own]) => Math.abs(own.mz - mz))) / this.#fit.widthMz(mz);
  }
}

function bestPosition(fit: AveragedFit, window: MassWindow): { mz: number; significance: number } {
  const width = fit.widthMz(fit.mz[window.first]);
  const significance = (mz: number): number => {
    const { value, error } = window.trial(mz);
    return window.separation(mz) < NEAREST || !window.hasExcess(mz) ? 0 : value / error || 0;
  };
  let best = { mz: 0, significance: 0 };
  const scan = (from: number, to: number, step: number): void => {
    for (let mz = from; mz <= to; mz += step)
      if (significance(mz) > best.significance) best = { mz, significance: significance(mz) };
  };
  scan(fit.mz[window.first] + width, fit.mz[window.end - 1] - width, 0.2 * width);
  if (best.significance > LEAST_SIGNIFICANCE / 2) scan(best.mz - 0.2 * width, best.mz + 0.2 * width, 0.01 * width);
  return best;
}

export function searchResidual(fit: AveragedFit, ions: Ion[]): Finding[] {
  const share = (ratio: number, parentMz: number, mz: number): number =>
    (ratio * fit.dutyCycle(parentMz)) / fit.dutyCycle(mz);
  const ofListed = ions.map(({ mz }): Pattern => [{ mz, share: 1 }]);
  for (const { mz, tie } of ions)
    if (tie) ofListed[tie.parent].push({ mz, share: share(tie.ratio, ions[tie.parent].mz, mz) });
  const patterns = ofListed.filter((_, index) => !ions[index].tie);
  const patternOf = ({ formula, mz }: Candidate): Pattern => [
    { mz, share: 1 },
    ...(isIsotopologue(formula) ? [] : isotopologuesOf(formula, 2e-5)).map((other) => ({
      mz: formulaMz(other),
      share: share(naturalRatio(other), mz, formulaMz(other)),
    })),
  ];
  /** The match of the strongest heavier isotopologue, and by how many errors it falls short. */
  const isotopeEvidence = (candidate: Candidate, area: number): [match: number, shortfall: number] => {
    const [strongest] = patternOf(candidate)
      .filter(({ mz }) => mz > candidate.mz + 0.5)
      .sort((a, b) => b.share - a.share);
    const window = strongest && new MassWindow(fit, Math.round(strongest.mz), patterns);
    if (!window?.isUsable) return [Number.NaN, 0];
    const [{ value, error }, expected] = [window.trial(strongest.mz), area * strongest.share];
    return [
      error < expected / 3 ? value / expected : Number.NaN,
      Math.max((expected - value) / Math.hypot(error, 0.2 * expected), 0) || 0,
    ];
  };
  const findings: Finding[] = [];
  for (let nominal = Math.ceil(fit.mz[0]); nominal < fit.mz[fit.mz.length - 1]; nominal++) {
    const window = new MassWindow(fit, nominal, patterns);
    for (let round = 0; window.isUsable && round < MOST_PER_MASS; round++) {
      const { mz: peakMz, significance } = bestPosition(fit, window);
      if (significance < LEAST_SIGNIFICANCE) break;
      const width = fit.widthMz(peakMz);
      const ranked = candidatesAt(nominal)
        .filter(({ mz }) => Math.abs(mz - peakMz) < 0.6 * width && window.separation(mz) >= NEAREST)
        .map((candidate) => {
          const { value, error } = window.trial(candidate.mz);
          // A formula is judged by how much of the gain it loses, or by its distance where the gain is huge.
          const lost = Math.min(
            Math.max(significance ** 2 - Math.max(value / error, 0) ** 2, 0),
            ((candidate.mz - peakMz) / (POSITION_DOUBT * width)) ** 2,
          );
          const [isotopeMatch, shortfall] = isotopeEvidence(candidate, value);
          return { candidate, isotopeMatch, lost, cost: (lost + shortfall ** 2) / 2 + candidate.penalty };
        })
        .filter(({ lost }) => lost < 100)
        .sort((a, b) => a.cost - b.cost);
      const best = ranked.at(0)?.candidate;
      const [mz, alternatives] = [
        best?.mz ?? peakMz,
        ranked
          .slice(1, 4)
          .filter(({ cost }) => cost < ranked[0].cost + 5)
          .map(({ candidate }) => candidate.name),
      ];
      const [hz, separation] = [window.trial(mz).value * fit.dutyCycle(mz), window.separation(mz)];
      findings.push({
        peakMz,
        best,
        alternatives,
        hz,
        significance,
        isotopeMatch: ranked.at(0)?.isotopeMatch ?? Number.NaN,
        separation,
      });
      patterns.push(best ? patternOf(best) : [{ mz, share: 1 }]);
      window.add(patterns[patterns.length - 1]);
      for (const [index, change] of window.changes().entries()) {
        for (const peak of window.patterns[index]) {
          const [first, end] = [-15, 15].map(
            (widths) => fit.mz.findLastIndex((other) => other <= peak.mz + widths * width) + 1,
          );
          for (const [at, area] of fit.profile(peak.mz, first, end).entries())
            fit.residual[first + at] -= change * peak.share * area;
        }
      }
    }
  }
  return findings.sort((a, b) => b.significance - a.significance);
}
