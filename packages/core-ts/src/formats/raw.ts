/** What ermine needs from a raw file, whichever software wrote it. */

export type Beam = 'open' | 'closed';
export const BEAMS: readonly Beam[] = ['open', 'closed'];

/** sample index from 0 = intercept + slope · (m/z)^power */
export interface Calibration {
  intercept: number;
  slope: number;
  power: number;
}

/** A value that the file does not give is NaN. */
export interface RawRun {
  /** Where the run is in its file. */
  row: number;
  number: number;
  /** The end of the run in milliseconds since 1970, as the instrument's clock read it. */
  clockMs: number;
  durationS: number;
  /** The ion optics: V, W or C, or ToF where the file does not say. */
  mode: string;
  ionisation: 'EI' | 'sEI';
  samples: number;
  samplingIntervalNs: number;
  /** 0 if the run has no such spectrum. */
  openS: number;
  closedS: number;
  ptofS: number;
  /** For each beam, the ions per second that one stored unit stands for. */
  hzPerUnit: Record<Beam, number>;
  logged: Calibration | undefined;
  flowCm3PerS: number;
  referenceFlowCm3PerS: number;
  ionisationEfficiency: number;
  referenceAirbeamHz: number;
}

/** Where a quantity was taken from, or how to supply it. */
export interface Origin {
  quantity: string;
  units: string;
  /** The first run's value. */
  value: number | string | undefined;
  source: string;
}

export interface RawContents {
  format: 'AMS DAQ' | 'Tofwerk';
  /** Whether the clock is known to be UTC. If not, the recipe's zone applies. */
  clockIsUtc: boolean;
  runs: RawRun[];
  /** The ions of the vendor's peak table, by their Pika names. */
  vendorIons: string[];
  origins: Origin[];
  /** Sentences about "it", the file. */
  warnings: string[];
}

export interface RawFile {
  contents(): RawContents;
  /** A spectrum by flight-time sample, with NaN where none was recorded. Valid until the next call. */
  spectrum(run: Pick<RawRun, 'row' | 'mode'>, beam: Beam): Float32Array;
  /** Everything that was logged with the runs, by name, with a value for each row. */
  parameters(): Map<string, Float64Array>;
  close(): void;
}

export function secondsOf(run: RawRun, beam: Beam): number {
  return beam === 'open' ? run.openS : run.closedS;
}

export function asFloat32(values: Float32Array | Float64Array): Float32Array {
  return values instanceof Float32Array ? values : new Float32Array(values);
}
