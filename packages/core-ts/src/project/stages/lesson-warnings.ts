/** What the analyst must know of what was learnt, or why nothing was. */

import { inRecipe, type Notice, warning } from '../../base/messages/notice.ts';
import { listRuns, listSome } from '../../base/messages/phrases.ts';
import { formulaKey, tryFormula } from '../../science/chemistry/formula.ts';
import type { RawContents } from '../../science/runs/raw-file.ts';
import type { Run } from '../../science/runs/run-index.ts';
import { ppmBetween } from '../../science/spectra/calibrations.ts';
import type { Failed } from '../../science/spectra/learn-period.ts';
import type { Recipe } from '../recipe/recipe.ts';
import type { Campaign } from './campaign.ts';
import type { Period } from './periods.ts';

/** Beyond this factor, the measured noise and the logged single-ion area cannot both be right. */
const NOISE_MISMATCH = 3;

const runsOf = (runs: Run[]): string => listRuns(runs.map((run) => run.number));

export function explainFailure({ failure, tallest }: Failed, { polarity }: RawContents): string {
  if (failure === 'NoPeaks')
    return 'the spectra show no peaks. Check that the filament and the detector were on';
  const examples = polarity === 'negative' ? ['NO3minus', 'Iminus'] : ['N2', 'O2'];
  const places = tallest.map((sample) => sample.toFixed(0));
  const peaks = examples
    .map((ion, at) => `{ ion: ${ion}, sample: ${places[at] ?? 'NUMBER'} }`)
    .join(', ');
  const cause =
    failure === 'Unidentified'
      ? `the tallest peaks match no known ${polarity === 'negative' ? 'negative ' : ''}ions`
      : 'fewer than two ions are strong and clean enough to calibrate on';
  return `${cause}. The tallest are at the samples ${places.join(', ')}. Say in ermine.yaml what two or more of them are, as in calibration: { peaks: [${peaks}] }. Or keep the file's calibration with calibration: { from: logged }, or give a table of your own there`;
}

function noiseWarnings({ stretch, instrument, settings }: Period): Notice[] {
  const excess = instrument.noise.quantum / (settings.ionVariance ?? Number.NaN);
  if (
    !(
      excess > NOISE_MISMATCH ||
      (excess < 1 / NOISE_MISMATCH && instrument.noise.baselineVariance > 0)
    )
  )
    return [];
  return [
    warning(
      'noise-mismatch',
      `In ${runsOf(stretch.runs)}, the counting noise has ${excess.toPrecision(2)} times the variance that the logged single-ion area gives. Unless an offset of the baseline explains that, the area is wrong, and so are signals in Hz.`,
    ),
  ];
}

function calibrationWarnings(
  period: Period,
  { files }: Campaign,
  settings: Recipe['calibration'],
): Notice[] {
  const { stretch, instrument, calibrants, reagents, teachers } = period;
  const { logged, file } = teachers[0];
  const warnings: Notice[] = [];
  const offPpm = logged
    ? ppmBetween(instrument.calibration, logged, instrument.calibrants[0].mz)
    : 0;
  if (
    Math.abs(offPpm) > 2 * settings.searchPpm &&
    !period.settings.axisIsGiven &&
    settings.peaks.length === 0
  )
    warnings.push(
      warning(
        'logged-calibration-off',
        `In ${runsOf(stretch.runs)}, the logged calibration is off by ${Math.abs(offPpm / 1e4).toPrecision(2)}% and is passed over. The peaks were recognised as ${listSome(calibrants)}: check that they are.`,
      ),
    );
  const keyOf = (name: string): string => {
    const formula = tryFormula(name);
    return formula ? formulaKey(formula) : name;
  };
  const lost = settings.ions.filter((ion) => !calibrants.map(keyOf).includes(keyOf(ion)));
  if (lost.length > 0)
    warnings.push(
      warning(
        'calibration-ion-not-found',
        `In ${runsOf(stretch.runs)}, no peak of ${listSome(lost)} was found that is strong and clean enough, so the calibration rests on ${listSome(calibrants)}.`,
        { place: inRecipe('calibration.ions') },
      ),
    );
  const { polarity } = files[file].contents;
  if (
    polarity === 'negative' &&
    reagents !== 'negative' &&
    period.isIdentified &&
    settings.ions.length === 0
  )
    warnings.push(
      warning(
        'polarity-mismatch',
        `${files[file].name} says that its ions are negative, but its peaks match positive ions (${listSome(calibrants, 4)}) and no negative ones. They are taken as positive.`,
      ),
    );
  return warnings;
}

export function lessonWarnings(
  periods: Period[],
  all: Campaign,
  settings: Recipe['calibration'],
): Notice[] {
  const retuned = periods
    .filter(({ stretch }) => stretch.cause === 'retuning')
    .map(({ stretch }) => stretch.runs[0]);
  const retunings = warning(
    'retuning',
    `The peaks change at ${runsOf([...new Set(retuned)])}, as after a retuning that was not logged, so the instrument is learnt anew from there. Check whether the IE changed too.`,
    { runs: retuned.map((run) => run.number) },
  );
  return [
    ...(retuned.length > 0 ? [retunings] : []),
    ...periods.flatMap((period) => [
      ...noiseWarnings(period),
      ...calibrationWarnings(period, all, settings),
    ]),
  ];
}
