/**
 * Pika's peak width: a + b·(m/z) or a + b·(m/z)^c, from Gaussian fits (High Resolution ToF-AMS
 * Analysis Guide). The name and the unit of its wave are unconfirmed, so the user states the
 * convention, or the spectra tell it.
 */

import { ErmineError } from '../../base/messages/ermine-error.ts';
import { median } from '../../base/numerics/statistics.ts';
import type { Point } from '../../formats/inputs/peak-tables.ts';
import { type NamedArray, pathOf } from '../../formats/tables/arrays/named-array.ts';
import { IGOR_FILES } from '../../project/folder/file-names.ts';
import type { Period } from '../../project/stages/periods.ts';
import { type Experiment, isText } from './experiment.ts';
import { askLearnt, runsOfPeriods } from './measured-instrument.ts';
import type { Offers } from './offers.ts';

/** The full width at half maximum over each measure. Igor's own fits give the w of exp(−(x/w)²). */
const MEASURES = { fwhm: 1, sigma: 2 * Math.sqrt(2 * Math.LN2), gauss: 2 * Math.sqrt(Math.LN2) };
const UNITS = ['samples', 'ns', 'mz'] as const;

interface Convention {
  measure: keyof typeof MEASURES;
  unit: (typeof UNITS)[number];
}

const CONVENTIONS = UNITS.flatMap((unit) =>
  Object.keys(MEASURES).map((measure) => ({ measure, unit }) as Convention),
);
const nameOf = ({ measure, unit }: Convention): string => `${measure}-${unit}`;
const MEASURE_WORDS = { fwhm: 'FWHM', sigma: 'σ', gauss: "Igor's Gaussian width" };
/** Each convention in words. */
export const WIDTH_WORDS = Object.fromEntries(
  CONVENTIONS.map((own) => [
    nameOf(own),
    `${MEASURE_WORDS[own.measure]} in ${own.unit === 'mz' ? 'm/z' : own.unit}`,
  ]),
);

/**
 * Two measures differ by √2 at least, so a width within this factor of the peaks' matches only one.
 */
const MATCH = 1.18;
/** A width that is further off than this factor gets a warning. */
const DOUBTFUL = 1.05;
/** Where the width is held against the peaks. */
const JUDGED_MZ = [10, 120];
/** Where a formula is written out: from m/z 1 to 2000. */
const FORMULA_MASSES = Array.from({ length: 153 }, (_, step) =>
  Number(Math.exp(step / 20).toPrecision(4)),
);

export function widthConvention(name: string | undefined): Convention | undefined {
  const found = CONVENTIONS.find((convention) => nameOf(convention) === name?.toLowerCase());
  if (found || name === undefined) return found;
  throw new ErmineError(
    `A width cannot be "${name}". It is one of ${CONVENTIONS.map(nameOf).join(', ')}.`,
    {
      usage: true,
    },
  );
}

/**
 * Two or three numbers are a formula's. More are widths, at the masses of another wave or of their
 * own scaling.
 */
function pointsOf(
  experiment: Experiment,
  wave: NamedArray,
  masses: NamedArray | undefined,
): Point[] {
  const values = [...wave.values].map(Number);
  const { start = 0, step = 1 } = wave.scaling ?? {};
  if (!masses && values.length <= 3) {
    const [a, b, c = 1] = values;
    return FORMULA_MASSES.map((x) => ({ x, y: a + b * x ** c }));
  }
  if (masses || start !== 0 || step !== 1)
    return values.map((y, row) => ({ x: Number(masses?.values[row] ?? start + row * step), y }));
  experiment.warnings.push(
    `${pathOf(wave)} is left out, since nothing gives the m/z of its ${values.length} widths. Name that wave with --wave widthMz=PATH, or a wave of a, b and c with --wave width=PATH.`,
  );
  return [];
}

/** A measure of how far a factor is from 1, whichever way. */
const factorOff = (ratio: number): number => Math.max(ratio, 1 / ratio);

/** The wave's widths over a period's own, for each convention. */
function widthRatio(period: Period, points: Point[]): (convention: Convention) => number {
  const within = points.filter(({ x }) => x >= JUDGED_MZ[0] && x <= JUDGED_MZ[1]);
  const judged = within.length > 0 ? within : points;
  const ratios = askLearnt(period, (analyser) => judged.map(({ x, y }) => y / analyser.width(x)));
  const { slope, power } = period.instrument.calibration;
  const byUnit = {
    samples: median(ratios),
    ns: median(ratios) / period.runs[0].samplingIntervalNs,
    mz: median(judged.map(({ x }, at) => ratios[at] * slope * power * x ** (power - 1))),
  };
  return ({ measure, unit }) => MEASURES[measure] * byUnit[unit];
}

/**
 * The convention that suits the spectra best, of those that are allowed. Undefined, with a warning,
 * if none does.
 */
function matchConvention(
  experiment: Experiment,
  path: string,
  ratios: Map<Period, (convention: Convention) => number>,
  stated: Convention | undefined,
): Convention | undefined {
  const offOf = (convention: Convention): number =>
    Math.min(
      ...[...ratios.values()].map(
        (ratio) => factorOff(ratio(convention)) || Number.POSITIVE_INFINITY,
      ),
    );
  const [best, ...others] = stated ? [stated] : CONVENTIONS.toSorted((a, b) => offOf(a) - offOf(b));
  if (!stated && offOf(best) > MATCH) {
    experiment.warnings.push(
      `${path} is not put to use, since it matches the project's peaks neither as a FWHM, a σ nor Igor's width, in samples, ns or m/z. Name another wave with --wave width=PATH, or state what it is with --width-as.`,
    );
    return undefined;
  }
  const rivals = others.filter((other) => offOf(other) <= MATCH && offOf(other) !== offOf(best));
  if (rivals.length > 0)
    experiment.warnings.push(
      `${path} is read as ${nameOf(best)}, but would also suit the peaks as ${rivals.map(nameOf).join(' or ')}. State which it is with --width-as.`,
    );
  for (const [period, ratio] of ratios)
    if (factorOff(ratio(best)) > DOUBTFUL)
      experiment.warnings.push(
        `In ${runsOfPeriods([period])}, ${path} gives ${ratio(best).toPrecision(3)} times the width of the peaks. "ermine plot width" shows both. With byRuns, a width holds for some runs only.`,
      );
  return best;
}

/**
 * In samples or as a resolution. Undefined if it is in ns, and the runs have no one sampling
 * interval.
 */
function widthTable(
  points: Point[],
  { measure, unit }: Convention,
  periods: Period[],
): string[][] | undefined {
  const intervals = [...new Set(periods.map(({ runs }) => runs[0].samplingIntervalNs))];
  if (unit === 'ns' && !(intervals.length === 1 && intervals[0] > 0)) return undefined;
  const rows = points.map(({ x, y }) => {
    const fwhm = MEASURES[measure] * y;
    const value = { samples: fwhm, ns: fwhm / intervals[0], mz: x / fwhm }[unit];
    return [x, value].map((number) => String(Number(number.toPrecision(7))));
  });
  return [['mz', unit === 'mz' ? 'resolution' : 'fwhm'], ...rows];
}

export async function importWidth(
  experiment: Experiment,
  offers: Offers,
  stated: Convention | undefined,
): Promise<void> {
  const isWidth = (wave: NamedArray): boolean =>
    /peak_?width/i.test(wave.name) && !isText(wave) && wave.shape[0] > 1;
  const wave = experiment.find(isWidth, { role: 'width' });
  if (wave === undefined) return;
  const path = pathOf(wave);
  const masses = experiment.beside(wave, () => false, 'widthMz');
  const all = pointsOf(experiment, wave, masses);
  const sound = all.filter(({ x, y }) => x > 0 && y > 0 && Number.isFinite(x + y));
  const points = [...new Map(sound.map((point) => [point.x, point])).values()];
  if (points.length === 0) {
    if (all.length > 0)
      experiment.warnings.push(`${path} is left out, since it gives no width above 0.`);
    return;
  }
  const { periods, lack } = await offers.measured();
  const ratios = new Map(periods.map((period) => [period, widthRatio(period, points)]));
  const convention =
    periods.length > 0 ? matchConvention(experiment, path, ratios, stated) : stated;
  const table = convention && widthTable(points, convention, periods);
  if (convention && table) {
    const file = IGOR_FILES.width;
    experiment.tables.set(file, table);
    experiment.bring(`the peak width, read as ${nameOf(convention)}`, [wave, masses], file);
    offers.make({
      what: 'the peak width',
      settings: { width: { from: file } },
      how: `width: { from: ${file} }`,
    });
    return;
  }
  if (convention)
    experiment.warnings.push(
      `${path} is not put to use, since ns cannot be turned into samples: ${lack || 'the runs have no one sampling interval'}.`,
    );
  else if (periods.length === 0)
    experiment.warnings.push(
      `${path} is not put to use, since its unit is unknown, and ${lack}. Or state what it is, as in --width-as fwhm-samples.`,
    );
  const asItIs = points.map(({ x, y }) => [String(x), String(y)]);
  experiment.tables.set(IGOR_FILES.unreadWidth, [['mz', 'value'], ...asItIs]);
  experiment.bring('the peak width, in its own unit', [wave, masses], IGOR_FILES.unreadWidth);
}
