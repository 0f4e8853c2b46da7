/**
 * The files of Tofwerk's TofDaq. `TofData` is writes × bufs × segments × samples, summed over
 * extractions, so ions = stored mV × sampling interval ÷ single-ion signal.
 */
import { formulaKey, formulaMz, formulaName, tryFormula } from '../../chemistry/formula.ts';
import { ErmineError } from '../../messages/ermine-error.ts';
import { count } from '../../messages/phrases.ts';
import type { Hdf5File } from '../hdf5/hdf5-file.ts';
import { RowReader } from '../hdf5/row-reader.ts';
import type { Beam, RawContents, RawFile, RawRun } from '../raw.ts';
import { type FlightAxis, readFlightAxis } from './flight-axis.ts';
import { readTiming } from './timing.ts';

/** Bufs and segments count from 1. */
export interface TofwerkSettings {
  segments: 'sum' | 'separate';
  openSegments?: number[];
  closedSegments?: number[];
  openBufs?: number[];
  closedBufs?: number[];
  /** After how many bufs the open and closed ones repeat. By default, with each write. */
  bufCycle?: number;
  singleIon?: number;
  samplingInterval?: number;
}

const SPECTRA = 'FullSpectra/TofData';
/** A label of the peak table names an ion only if its formula gives the table's mass. */
const MASS_TOLERANCE = 0.003;

export function isTofwerk(file: Hdf5File): boolean {
  return file.names().some((name) => name === 'FullSpectra' || name === 'PeakData');
}

/** What a place in a cycle is, given the places that are listed as open and as closed. */
function beamAt(place: number, open: number[] | undefined, closed: number[] | undefined): Beam | undefined {
  if (closed?.includes(place)) return 'closed';
  if (open === undefined || open.includes(place)) return 'open';
  return closed === undefined ? 'closed' : undefined;
}

export class TofwerkFile implements RawFile {
  readonly #file: Hdf5File;
  readonly #settings: TofwerkSettings;
  readonly #shape: number[];
  readonly #axis: FlightAxis;
  readonly #reader: RowReader;
  readonly #rowsPerBuf: number;

  constructor(file: Hdf5File, settings: TofwerkSettings) {
    const shape = file.shape(SPECTRA);
    if (shape?.length !== 4 || shape.includes(0)) {
      const holds = file.shape('PeakData/PeakData') ? ", only the vendor's peak areas" : '';
      throw new ErmineError(
        `it has no spectra (${SPECTRA})${holds}. Record with full spectra saved, or move it away or take it off the raw list in ermine.yaml`,
      );
    }
    file.checkNumeric(SPECTRA);
    const limits = {
      openSegments: shape[2],
      closedSegments: shape[2],
      openBufs: settings.bufCycle ?? shape[1],
      closedBufs: settings.bufCycle ?? shape[1],
    };
    for (const [key, limit] of Object.entries(limits)) {
      const beyond = settings[key as keyof typeof limits]?.find((place) => place > limit);
      if (beyond)
        throw new ErmineError(
          `the recipe's tofwerk.${key} names ${beyond}, but it has only ${limit}. Correct that line`,
        );
    }
    this.#file = file;
    this.#settings = settings;
    this.#shape = shape;
    this.#axis = readFlightAxis(file, shape[3]);
    this.#reader = new RowReader(file, SPECTRA);
    this.#rowsPerBuf = settings.segments === 'separate' ? shape[2] : 1;
  }

  /** The segments, from 0, that add up to one of a row's spectra. */
  #segments(row: number, beam: Beam): number[] {
    const { openBufs, closedBufs, openSegments, closedSegments, bufCycle } = this.#settings;
    const ofBuf = beamAt((Math.floor(row / this.#rowsPerBuf) % (bufCycle ?? this.#shape[1])) + 1, openBufs, closedBufs);
    const own =
      this.#rowsPerBuf > 1 ? [row % this.#rowsPerBuf] : Array.from({ length: this.#shape[2] }, (_, segment) => segment);
    return own.filter(
      (segment) => (ofBuf === 'open' ? beamAt(segment + 1, openSegments, closedSegments) : ofBuf) === beam,
    );
  }

  contents(): RawContents {
    const [writes, bufs, segments] = this.#shape;
    const timing = readTiming(this.#file, writes * bufs, segments);
    const logged = (name: string): number => Number(this.#file.attribute('FullSpectra', name)) || Number.NaN;
    const singleIon = this.#settings.singleIon ?? logged('Single Ion Signal');
    const intervalNs = this.#settings.samplingInterval ?? Number((logged('SampleInterval') * 1e9).toPrecision(6));
    const [segmentS, durationS] = [timing.segmentS || timing.bufS / segments, timing.bufS / this.#rowsPerBuf];
    const runs: RawRun[] = [];
    for (let row = 0; row < timing.bufStartsS.length * this.#rowsPerBuf; row++) {
      const [openS, closedS] = [
        this.#segments(row, 'open').length * segmentS,
        this.#segments(row, 'closed').length * segmentS,
      ];
      const endS = timing.bufStartsS[Math.floor(row / this.#rowsPerBuf)] + ((row % this.#rowsPerBuf) + 1) * durationS;
      if (openS + closedS === 0) continue;
      runs.push({
        row,
        number: row + 1,
        clockMs: (timing.startMs || 0) + endS * 1000,
        durationS,
        mode: 'ToF',
        ionisation: 'EI',
        samples: this.#axis.samples,
        samplingIntervalNs: intervalNs,
        openS,
        closedS,
        ptofS: 0,
        hzPerUnit: { open: intervalNs / singleIon / segmentS, closed: intervalNs / singleIon / segmentS },
        logged: this.#axis.logged,
        flowCm3PerS: Number.NaN,
        referenceFlowCm3PerS: Number.NaN,
        ionisationEfficiency: Number.NaN,
        referenceAirbeamHz: Number.NaN,
      });
    }
    if (runs.length === 0)
      throw new ErmineError("the recipe's tofwerk settings leave none of its spectra. Correct them");
    const scaleCure = 'Write in ermine.yaml: tofwerk: { singleIon: MV_NS, samplingInterval: NS }';
    const warnings: string[] = [];
    if (Number.isNaN(intervalNs / singleIon))
      warnings.push(
        `The single-ion area or the sampling interval is unknown, so signals keep the file's unit and are not Hz. ${scaleCure}`,
      );
    else if (Number.isNaN(timing.segmentS))
      warnings.push('The number of extractions is unknown, so rates assume that each buf acquired all the time.');
    if (Number.isNaN(timing.startMs)) warnings.push('The start time is unknown, so times count from 1970-01-01.');
    if (this.#axis.logged === undefined)
      warnings.push('There is no usable mass axis, so the calibration is found from the air and water peaks alone.');
    const unfinished = writes * bufs - timing.bufStartsS.length;
    if (unfinished > 0)
      warnings.push(`The acquisition ended early: the last ${count(unfinished, 'buf')} have no time and are left out.`);
    const vendorIons = this.#vendorIons();
    const given = (
      value: number,
      own: number | undefined,
      attribute: string,
    ): { value: number | undefined; source: string } =>
      Number.isNaN(value)
        ? { value: undefined, source: scaleCure }
        : { value, source: own ? 'the recipe' : `FullSpectra, attribute ${attribute}` };
    const law = this.#axis.logged;
    const closed = runs.filter((run) => run.closedS > 0).length;
    const origins = [
      {
        quantity: 'spectra',
        units: 'writes × bufs × segments × samples',
        value: this.#shape.join(' × '),
        source: SPECTRA,
      },
      {
        quantity: 'closedSpectra',
        units: 'runs',
        value: closed || undefined,
        source: closed
          ? 'the recipe'
          : 'Write in ermine.yaml: tofwerk: { closedBufs: [2] } or tofwerk: { closedSegments: [2] }',
      },
      {
        quantity: 'start',
        units: '',
        value: timing.startMs ? new Date(timing.startMs).toISOString() : undefined,
        source: timing.startSource,
      },
      { quantity: 'duration', units: 's', value: durationS, source: 'TimingData' },
      {
        quantity: 'samplingInterval',
        units: 'ns',
        ...given(intervalNs, this.#settings.samplingInterval, 'SampleInterval'),
      },
      { quantity: 'singleIon', units: 'mV·ns', ...given(singleIon, this.#settings.singleIon, 'Single Ion Signal') },
      {
        quantity: 'calibration',
        units: '',
        value: law && `${law.intercept.toFixed(2)} + ${law.slope.toFixed(3)}·(m/z)^${law.power}`,
        source: this.#axis.source,
      },
      {
        quantity: 'ions',
        units: '',
        value: vendorIons.length || undefined,
        source: 'the labels of PeakData/PeakTable that are formulas',
      },
      { quantity: 'ionisationEfficiency', units: '', value: undefined, source: 'Write in ermine.yaml: ie: NUMBER' },
      { quantity: 'flow', units: 'cm³/s', value: undefined, source: 'Write in ermine.yaml: flow: NUMBER' },
    ];
    return { format: 'Tofwerk', clockIsUtc: true, runs, vendorIons, origins, warnings };
  }

  #vendorIons(): string[] {
    const names = new Map<string, string>();
    for (const { label, mass } of this.#file.records('PeakData/PeakTable')) {
      const formula = tryFormula(String(label));
      if (formula && Math.abs(formulaMz(formula) - Number(mass)) < MASS_TOLERANCE)
        names.set(formulaKey(formula), formulaName(formula));
    }
    return [...names.values()];
  }

  /** The mean of the row's segments. */
  spectrum({ row }: Pick<RawRun, 'row'>, beam: Beam): Float32Array {
    const [buf, segments] = [Math.floor(row / this.#rowsPerBuf), this.#segments(row, beam)];
    const sum = new Float64Array(this.#shape[3]);
    for (const segment of segments) {
      const values = this.#reader.read([Math.floor(buf / this.#shape[1]), buf % this.#shape[1], segment]);
      for (let sample = 0; sample < sum.length; sample++) sum[sample] += values[sample] / segments.length;
    }
    const spectrum = new Float32Array(this.#axis.samples).fill(Number.NaN);
    for (const { stored, flight, length } of this.#axis.stretches)
      spectrum.set(sum.subarray(stored, stored + length), flight);
    return spectrum;
  }

  /** Any group may log values for each buf or each write in `TwData`, named by `TwInfo`. */
  parameters(): Map<string, Float64Array> {
    const [writes, bufs] = this.#shape;
    const series = new Map<string, Float64Array>();
    const visit = (group: string): void => {
      const [shape, names] = [this.#file.shape(`${group}/TwData`), this.#file.strings(`${group}/TwInfo`)];
      const values =
        shape?.[0] === writes && shape.at(-1) === names.length ? this.#file.numbers(`${group}/TwData`) : [];
      const rowsPerEntry = (writes * bufs * this.#rowsPerBuf * names.length) / values.length;
      for (const [index, name] of values.length > 0 ? names.entries() : []) {
        const value = (_: unknown, row: number): number =>
          values[Math.floor(row / rowsPerEntry) * names.length + index];
        series.set(
          series.has(name) ? `${group}/${name}` : name,
          Float64Array.from({ length: writes * bufs * this.#rowsPerBuf }, value),
        );
      }
      if (group.split('/').length < 4) for (const name of this.#file.names(group)) visit(`${group}/${name}`);
    };
    for (const name of this.#file.names()) visit(name);
    return series;
  }

  close(): void {
    this.#file.close();
  }
}
