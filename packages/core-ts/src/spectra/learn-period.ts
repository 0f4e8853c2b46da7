import { BEAMS, type Beam, type Calibration, type RawFile } from '../formats/raw.ts';
import { ErmineError } from '../messages/ermine-error.ts';
import { type Instrument, Learner, type LearnSettings, startFitcore } from './fitcore.ts';
import { type ReferenceSettings, referenceIons } from './reference-ions.ts';

/** A run as the core needs it. */
export interface SpectrumRow {
  row: number;
  mode: string;
  /** Ions counted per stored unit, or a number in proportion. 0 if there is no such spectrum. */
  exposure: Record<Beam, number>;
  logged?: Calibration;
}

export type Lesson =
  { instrument: Instrument; calibrants: string[] } | { failure: 'NoPeaks' | 'Unidentified' | 'NoCalibrants' };

/** Spectra of one setup may be stored in datasets of different lengths. */
export function padded(spectrum: Float32Array, samples: number): Float32Array {
  if (spectrum.length === samples) return spectrum;
  const whole = new Float32Array(samples).fill(Number.NaN);
  whole.set(spectrum.subarray(0, samples));
  return whole;
}

/** Collects spectra, from one file after another, and learns from all of them. */
export class PeriodLearner {
  readonly #learner: Learner;
  readonly #samples: number;

  constructor(samples: number) {
    startFitcore();
    this.#learner = new Learner();
    this.#samples = samples;
  }

  /** A spectrum that cannot be read is passed over here, and reported when its run is fitted. */
  add(file: RawFile, rows: SpectrumRow[]): void {
    for (const row of rows) {
      const logged = Float64Array.from(row.logged ? [row.logged.intercept, row.logged.slope, row.logged.power] : []);
      for (const beam of BEAMS.filter((beam) => row.exposure[beam] > 0)) {
        try {
          this.#learner.add(
            padded(file.spectrum(row, beam), this.#samples),
            row.exposure[beam],
            beam === 'closed',
            logged,
          );
        } catch (error) {
          if (!(error instanceof ErmineError)) throw error;
        }
      }
    }
  }

  learn(reference: ReferenceSettings, settings: LearnSettings): Lesson {
    const { names, ions } = referenceIons(reference);
    try {
      const lesson: Lesson = JSON.parse(this.#learner.learn(JSON.stringify(ions), JSON.stringify(settings)));
      return 'failure' in lesson
        ? lesson
        : { ...lesson, calibrants: lesson.instrument.calibrants.map(({ ion }) => names[ion]) };
    } finally {
      this.#learner.free();
    }
  }
}
