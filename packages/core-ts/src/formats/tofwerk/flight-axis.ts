/**
 * Where each stored sample lies in flight time, and the logged calibration in ermine's form.
 *
 * The stored mass axis is trusted over `MassCalibMode`: every calibration function of a
 * time-of-flight analyser is close to a power law, and cropped files keep only the axis.
 */
import { ErmineError } from '../../messages/ermine-error.ts';
import type { Hdf5File } from '../hdf5/hdf5-file.ts';
import type { Calibration } from '../raw.ts';

export interface FlightAxis {
  logged: Calibration | undefined;
  /** The length of the spectrum once its gaps are put back. */
  samples: number;
  /** Each stretch that was stored: where it starts in the file and in flight time, and its length. */
  stretches: { stored: number; flight: number; length: number }[];
  source: string;
}

const MASS_AXIS = 'FullSpectra/MassAxis';
const CALIBRATIONS = 'FullSpectra/MassCalibration';
const LONGEST_SPECTRUM = 1 << 23;

/** The power law through three points of index and m/z. */
function lawThrough(points: [number, number][]): Calibration {
  const [[i0, m0], [i1, m1], [i2, m2]] = points;
  let [low, high] = [0.3, 0.7];
  for (let step = 0; step < 50; step++) {
    const power = (low + high) / 2;
    if ((m1 ** power - m0 ** power) / (m2 ** power - m0 ** power) > (i1 - i0) / (i2 - i0)) low = power;
    else high = power;
  }
  const power = Number(low.toFixed(6));
  const slope = (i2 - i0) / (m2 ** power - m0 ** power);
  return { intercept: i0 - slope * m0 ** power, slope, power };
}

export function readFlightAxis(file: Hdf5File, stored: number): FlightAxis {
  const whole = [{ stored: 0, flight: 0, length: stored }];
  const masses = file.shape(MASS_AXIS)?.[0] === stored ? file.numbers(MASS_AXIS) : new Float64Array();
  // Before the intercept, the vendor's axis is mirrored or NaN.
  const first = masses.findLastIndex((mass, index) => !(mass > 0.5 && mass > (masses[index - 1] ?? 0))) + 1;
  if (masses.length - first < 100)
    return { logged: undefined, samples: stored, stretches: whole, source: `no usable ${MASS_AXIS}` };
  const steps = masses.slice(first + 1).map((mass, index) => Math.sqrt(mass) - Math.sqrt(masses[first + index]));
  const usual = steps.toSorted()[steps.length >> 1];
  const starts = [
    0,
    ...[...steps.keys()].filter((index) => steps[index] > 1.6 * usual).map((index) => first + index + 1),
  ];
  const own = file.shape(CALIBRATIONS)?.[1] === 2 ? file.numbers(CALIBRATIONS) : undefined;
  const agrees = own !== undefined && Math.abs(own[0] * usual - 1) < 0.01;
  const [slope, intercept] = agrees ? [own[0], own[1]] : [1 / usual, first - Math.sqrt(masses[first]) / usual];
  const flightOf = (index: number): number => Math.round(intercept + slope * Math.sqrt(masses[index]));
  const lead = Math.max(flightOf(first) - first, 0);
  const stretches = starts.map((start, index) => ({
    stored: start,
    flight: index === 0 ? lead : flightOf(start),
    length: (starts[index + 1] ?? stored) - start,
  }));
  const samples = Math.max(...stretches.map(({ flight, length }) => flight + length));
  if (samples > LONGEST_SPECTRUM) throw new ErmineError(`its ${MASS_AXIS} is not that of a time-of-flight spectrum`);
  const point = (index: number): [number, number] => {
    const stretch = stretches.findLast((other) => other.stored <= index) ?? stretches[0];
    return [stretch.flight + index - stretch.stored, masses[index]];
  };
  const logged = lawThrough([0.1, 0.4, 0.9].map((share) => point(first + Math.floor(share * (stored - first)))));
  const cropped = stretches.length > 1 || lead > 0;
  return {
    logged,
    samples,
    stretches,
    source: `${MASS_AXIS}${cropped ? ', which is cropped: samples are put back at their flight times' : ''}`,
  };
}
