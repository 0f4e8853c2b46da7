/** A period is a stretch of runs of one setup that share a peak shape and a law of width. */

import type { Calibration } from '../formats/raw.ts';
import type { Run } from '../runs/run-index.ts';
import { DAY_MS } from '../runs/time-zone.ts';

export interface PeriodSettings {
  /** How many runs a period learns from. A shorter stretch at the end joins the period before it. */
  runs: number;
  days: number;
  breaksMs: number[];
  searchPpm: number;
}

function retuned(before: Calibration | undefined, after: Calibration | undefined, searchPpm: number): boolean {
  if (before === undefined || after === undefined) return false;
  const position = before.intercept + before.slope * 40 ** before.power;
  return !(Math.abs(((position - after.intercept) / after.slope) ** (1 / after.power) / 40 - 1) < 0.6e-6 * searchPpm);
}

/** Runs are in order of time, and so are each period's. Later runs never move an earlier boundary. */
export function splitIntoPeriods(runs: Run[], settings: PeriodSettings): Run[][] {
  const periods: Run[][] = [];
  for (const setup of new Set(runs.map((run) => run.setup))) {
    const own = runs.filter((run) => run.setup === setup);
    let period: Run[] = [];
    for (const [at, run] of own.entries()) {
      const first = period[0];
      const starts =
        first === undefined ||
        settings.breaksMs.some((time) => first.timeMs <= time && time < run.timeMs) ||
        retuned(first.logged, run.logged, settings.searchPpm) ||
        (run.timeMs - first.timeMs > settings.days * DAY_MS && own.length - at >= settings.runs);
      if (starts) {
        period = [];
        periods.push(period);
      }
      period.push(run);
    }
  }
  return periods;
}
