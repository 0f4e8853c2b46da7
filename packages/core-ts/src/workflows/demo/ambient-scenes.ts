/** Demos of a standard AMS in ambient air. */

import { DAY_MS } from '../../base/time/time-zone.ts';
import { aerosolSignals, ambientLoadings } from '../../simulate/aerosol.ts';
import { type Air, siteAir, smpsExport, stationLog } from '../../simulate/field-site.ts';
import { simulateFlowReactor } from '../../simulate/flow-reactor.ts';
import { PARTICLES } from '../../simulate/particles.ts';
import type { Scene } from './scene.ts';

const FIRST_RUN = 101;

/** The first runs keep their raw PToF spectra, which are large. */
const RAW_PTOF_RUNS = 6;
const REACTOR_POINTS = 2 * 1440;

/** The spectra that the organics are mixed of, as a library to match factors with. */
function plantedSpectra(): string {
  const sources = ['HOA', 'BBOA', 'OOA'];
  const spectra = sources.map((source) => aerosolSignals({ [source]: 1 }));
  const rows = [...new Set(spectra.flatMap(Object.keys))].map((ion) =>
    [ion, ...spectra.map((spectrum) => (spectrum[ion] ?? 0).toPrecision(5))].join(),
  );
  return `ion,${sources.map((source) => `simulated ${source}`)}\n${rows.join('\n')}\n`;
}

/** What stands beside the AMS: the wind, black carbon, an SMPS, a flow reactor and a library. */
function companions(
  air: Air,
  startMs: number,
  endMs: number,
): Required<Pick<Scene, 'files' | 'set'>> {
  const reactor = simulateFlowReactor({ points: REACTOR_POINTS });
  return {
    files: {
      'station.csv': stationLog(air, startMs, endMs),
      'smps.csv': smpsExport(air, startMs, endMs, { noise: 0.25, hasSoot: true }),
      'library.csv': plantedSpectra(),
      'log.csv': reactor.csv,
      'ofr.yaml': reactor.config,
    },
    set: {
      series: [
        { file: 'station.csv', directions: { 'wind_dir (deg)': 'wind_speed (m/s)' } },
        'smps.csv',
      ],
      'totals.blackCarbon': 'BC',
      'pmf.library': 'library.csv',
    },
  };
}

/** Four hours, with a filter period in the middle. */
export function shortScene(): Scene {
  const filter = { first: 121, last: 126 };
  const startMs = Date.UTC(2026, 4, 12, 4);
  const { files, set } = companions(ambientLoadings, startMs, startMs + DAY_MS / 6);
  return {
    campaign: {
      runs: 48,
      startMs,
      ptof: {},
      light: { perRun: 6 },
      edit(plan, index) {
        if (plan.ptof) plan.ptof.raw = index < RAW_PTOF_RUNS;
        if (plan.number < filter.first || plan.number > filter.last) return;
        plan.loadings = {};
        plan.light = { ...PARTICLES, perRun: 0 };
      },
    },
    files,
    set: { 'sets.filter': `${filter.first}-${filter.last}`, ...set },
  };
}

const RUN_S = 1800;
const RUNS_A_DAY = DAY_MS / (1000 * RUN_S);
/** From the first run of each day. */
const DAILY_FILTER = { first: 24, runs: 4 };

/** Some days at a site, with a filter period in each. */
export function fieldScene(days: number): Scene {
  const startMs = Date.UTC(2026, 4, 13, 6);
  const endMs = startMs + days * DAY_MS;
  const air = siteAir(-6);
  const { files, set } = companions(air, startMs, endMs);
  // It moves from day to day, so that no hour of the diurnal cycle is empty.
  const firsts = Array.from(
    { length: days },
    (_, day) => FIRST_RUN + day * RUNS_A_DAY + ((DAILY_FILTER.first + 7 * day) % 44),
  );
  return {
    campaign: {
      runs: days * RUNS_A_DAY,
      durationS: RUN_S,
      startMs,
      ptof: { seconds: 150 },
      light: { perRun: 2 },
      edit(plan, index) {
        plan.openS = 60;
        plan.closedS = 45;
        plan.loadings = air(plan.timeMs - 500 * RUN_S);
        if (plan.ptof) plan.ptof.raw = index < RAW_PTOF_RUNS;
        if (
          !firsts.some((first) => plan.number >= first && plan.number < first + DAILY_FILTER.runs)
        )
          return;
        plan.loadings = {};
        plan.light = { ...PARTICLES, perRun: 0 };
      },
    },
    files,
    set: {
      'sets.filter': firsts.map((first) => `${first}-${first + DAILY_FILTER.runs - 1}`).join(', '),
      ...set,
      site: {
        name: 'Simulated foothills',
        latitude: 40,
        longitude: -105.3,
        altitude: 1650,
        timeZone: 'America/Denver',
      },
    },
  };
}
