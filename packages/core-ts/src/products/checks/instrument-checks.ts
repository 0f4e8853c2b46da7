/** Is the instrument steady, and are its logged values right? */
import { ErmineError } from '../../base/messages/ermine-error.ts';
import { count, listRuns } from '../../base/messages/phrases.ts';
import { mean, median, present, quantile } from '../../base/numerics/statistics.ts';
import { corrections, measured, pressureFlows } from '../../project/stages/corrections.ts';
import { fitQuality } from '../../project/stages/fit-quality.ts';
import { axisOf, calibrationOf, fits, spectrumOf } from '../../project/stages/fits.ts';
import { selectRuns } from '../../project/stages/selections.ts';
import { byGroup } from '../../science/runs/run-groups.ts';
import type { Run } from '../../science/runs/run-index.ts';
import { electronicShare } from '../../science/spectra/fitcore.ts';
import { type Check, columnsOf, short, verdictOf, worst } from './check.ts';

/** The AMS DAQ's digitiser has 8 bits. */
const FULL_SCALE_BITS = 255;
/** ¹⁸O¹⁶O over ¹⁶O₂ in air. */
const O2_ISOTOPE_RATIO = 0.00411;

const largest = (values: number[]): number =>
  present(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The largest relative departure of any run from the median of its mode, in percent. */
function largestDeparture(runs: Run[], valueFor: (run: Run) => number): number {
  const departures = byGroup(runs).flatMap((group) => {
    const usual = median(group.map(valueFor));
    return group.map((run) => 100 * (valueFor(run) / usual - 1));
  });
  return present(departures).length === 0 ? Number.NaN : largest(departures);
}

export const calibrationCheck: Check = async (workspace, selection) => {
  const all = await workspace.get(fits);
  const runs = await selectRuns(workspace, selection);
  const { ppm: residuals, ions } = await columnsOf(workspace, 'calibration', { runs: selection });
  const residual = quantile(residuals.values, 0.95);
  const ofResiduals =
    quantile(ions.values, 1) === 2
      ? 'Two ions leave no residual, so none can be judged'
      : `95% of residuals are below ${short(residual)} ppm`;
  const steps = [] as number[];
  const ranges = [] as number[];
  for (const period of all.periods) {
    const { intercept, slope, power } = period.instrument.calibration;
    const axes = runs.flatMap(
      (run) =>
        (spectrumOf(all, run, 'open')?.block.period === period &&
          axisOf(spectrumOf(all, run, 'open'))) ||
        [],
    );
    const ppm = axes.map(
      (axis) =>
        (1e6 * (axis.intercept - intercept + (axis.slope - slope) * 44 ** power)) /
        (slope * power * 44 ** power),
    );
    steps.push(largest(ppm.slice(1).map((value, index) => value - ppm[index])));
    ranges.push(quantile(ppm, 1) - quantile(ppm, 0));
  }
  const carried = runs.filter((run) => run.flags.some((flag) => flag.endsWith('-carried'))).length;
  return {
    verdict: worst(
      verdictOf(residual, 10, 30),
      verdictOf(largest(steps), 50, 200),
      verdictOf(carried / runs.length, 0.1, 0.5),
    ),
    figure: largest(ranges),
    units: 'ppm',
    finding: `The axis drifts over ${short(largest(ranges))} ppm at m/z 44, and by up to ${short(largest(steps))} ppm from one run to the next. ${ofResiduals}. ${count(carried, 'run')} could not be calibrated alone.`,
    cure: 'Slow drift is followed, but a jump blurs the peaks of its run: blacklist it. For large residuals, look at the "calibrants" product and name better ions in calibration.ions.',
  };
};

export const airbeamCheck: Check = async (workspace, selection) => {
  const runs = await selectRuns(workspace, selection);
  const { airbeamHz: measuredHz, sensitivity, flowCm3PerS } = await workspace.get(corrections);
  const cleanFlows = await workspace.get(pressureFlows);
  const usualFlow = median(flowCm3PerS);
  const airbeamHz = measuredHz.map((hz, index) =>
    cleanFlows ? (hz * (sensitivity[index].flowCm3PerS || usualFlow)) / cleanFlows[index] : hz,
  );
  const groups = byGroup(runs).map((group) =>
    group.filter((run) => !Number.isNaN(airbeamHz[run.index])),
  );
  if (groups.flat().length === 0) throw new ErmineError('These runs have no airbeam.');
  const levels = groups.flatMap((group) => {
    const usual = median(group.map((run) => airbeamHz[run.index]));
    return group.map(
      ({ index, mode }) =>
        airbeamHz[index] /
        ((sensitivity[index].mode === mode && sensitivity[index].airbeamHz) || usual),
    );
  });
  const jumps = groups.flatMap((group) =>
    group.filter(
      (run, at) =>
        at > 0 && Math.abs(airbeamHz[run.index] / airbeamHz[group[at - 1].index] - 1) > 0.1,
    ),
  );
  const change = 100 * largest(levels.map((level) => level - 1));
  return {
    verdict: worst(verdictOf(change, 30, 60), jumps.length > 0 ? 'warn' : 'pass'),
    figure: change,
    units: '%',
    finding: `The airbeam is ${short(100 * quantile(levels, 0))}% to ${short(100 * quantile(levels, 1))}% of its reference${cleanFlows ? ', at equal pressure' : ''}.${jumps.length > 0 ? ` It jumps by over 10% at ${listRuns(jumps.map((run) => run.number))}.` : ''}`,
    cure: 'A slow loss is corrected. Blacklist the runs of a sudden dip, and after a change of detector voltage give a new IE with its airbeam.',
  };
};

export const flowCheck: Check = async (workspace, selection) => {
  const runs = await selectRuns(workspace, selection);
  const { flowCm3PerS } = await workspace.get(measured);
  const flows = runs.map((run) => flowCm3PerS[run.index]);
  if (present(flows).length === 0)
    throw new ErmineError('No flow is logged. Write in ermine.yaml, in cm³/s: flow: 1.4');
  const cleanFlows = await workspace.get(pressureFlows);
  const departure = cleanFlows
    ? largest(runs.map(({ index }) => 100 * (flowCm3PerS[index] / cleanFlows[index] - 1)))
    : largestDeparture(runs, (run) => flowCm3PerS[run.index]);
  const usual = median(flows);
  const isPlausible = usual < 3 && (usual > 0.5 || cleanFlows !== undefined);
  return {
    verdict: worst(verdictOf(departure, 5, 20), isPlausible ? 'pass' : 'warn'),
    figure: departure,
    units: '%',
    finding: cleanFlows
      ? `The flow follows the pressure, and departs from that by up to ${short(departure)}%.`
      : `The flow is ${short(usual)} cm³/s, and departs from that by up to ${short(departure)}%.`,
    cure: 'A falling flow means a clogged orifice, which also loses particles: blacklist those runs. If it follows the pressure, as on an aircraft, name that series in inlet.pressure. A flow far from 1.4 cm³/s may be logged in another unit: set layout.flow.factor.',
  };
};

export const singleIonCheck: Check = async (workspace, selection) => {
  if (workspace.recipe.unitMassOnly)
    throw new ErmineError(
      'At low resolution, the gaps between peaks are too short to measure the noise in.',
    );
  const all = await workspace.get(fits);
  const runs = await selectRuns(workspace, selection);
  const periods = [
    ...new Set(runs.flatMap((run) => spectrumOf(all, run, 'open')?.block.period ?? [])),
  ].filter(({ inHz }) => inHz);
  if (periods.length === 0)
    throw new ErmineError("The single-ion area is unknown, so signals keep the file's unit.");
  const ratios = periods.map(
    ({ instrument, settings }) => instrument.noise.quantum / (settings.ionVariance ?? Number.NaN),
  );
  const [ratio] = ratios.sort((a, b) => Math.abs(Math.log(b)) - Math.abs(Math.log(a)));
  const electronic = Math.max(...periods.map(({ instrument }) => electronicShare(instrument)));
  const change = largestDeparture(runs, (run) => run.hzPerUnit.open);
  return {
    verdict: worst(
      verdictOf(Math.log(ratio), Math.log(1.5), Math.log(3)),
      verdictOf(change, 25, 100),
    ),
    figure: ratio,
    units: '',
    finding: `The counting noise implies ${short(ratio)} times the logged single-ion area. The logged area changes by up to ${short(change)}%.${electronic > 0.2 ? ` Electronic noise makes ${short(100 * electronic)}% of the baseline's variance, and the errors allow for it.` : ''}`,
    cure: 'Measure the single-ion area again, and write it as layout.singleIon, or for Tofwerk files as tofwerk.singleIon. Hz and errors scale with it.',
  };
};

export const saturationCheck: Check = async (workspace, selection) => {
  const all = await workspace.get(fits);
  const runs = await selectRuns(workspace, selection);
  const { misfitMasses, lacksShape } = await workspace.get(fitQuality);
  const fromDaq = runs.filter((run) => all.files[run.file].contents.format === 'AMS DAQ');
  const tallest = largest(
    fromDaq.map((run) => calibrationOf(spectrumOf(all, run, 'open'))?.tallest ?? Number.NaN),
  );
  const sticks = await columnsOf(workspace, 'umr', {
    runs: selection,
    spectrum: 'open',
    columns: ['32', '34', '64'],
  }).catch(() => undefined);
  // Sulphate puts 34S at m/z 34, about 0.017 of its SO2.
  const rare = sticks && mean(sticks['34'].values) - 0.017 * mean(sticks['64'].values);
  const loss =
    sticks && rare && mean(sticks['32'].values) > 10 * mean(sticks['64'].values)
      ? 100 * (1 - (O2_ISOTOPE_RATIO * mean(sticks['32'].values)) / rare)
      : Number.NaN;
  // Where all tall peaks lack the shape, the giants' height is not the cause.
  const flattened = lacksShape ? [] : misfitMasses.filter((mz) => [18, 28, 32].includes(mz));
  const clipped = runs.filter((run) => run.flags.some((flag) => flag.startsWith('saturated')));
  const sentences = [
    fromDaq.length > 0
      ? `The tallest sample is ${short((100 * tallest) / FULL_SCALE_BITS)}% of the digitiser's range.`
      : '',
    Number.isNaN(loss)
      ? ''
      : `O2 is ${short(Math.abs(loss))}% ${loss > 0 ? 'below' : 'above'} what its isotopologue implies.`,
    flattened.length > 0
      ? `The peak at m/z ${flattened.join(' and ')} lacks the shape of the others.`
      : '',
    clipped.length > 0
      ? `A peak is cut off in ${listRuns(clipped.map((run) => run.number))}.`
      : 'No peak is cut off.',
  ];
  return {
    verdict: worst(
      verdictOf(tallest / FULL_SCALE_BITS, 0.8, 0.98),
      loss > 0 ? verdictOf(loss, 8, 20) : 'pass',
      flattened.length + clipped.length > 0 ? 'warn' : 'pass',
    ),
    figure: loss,
    units: '%',
    finding: sentences.filter(Boolean).join(' '),
    cure: 'A saturated airbeam biases every loading. Take it from argon, as in airbeam: { mz: 40, reference: RUNS }, and lower the detector gain.',
  };
};
