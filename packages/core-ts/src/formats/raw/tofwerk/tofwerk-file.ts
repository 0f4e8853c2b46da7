/**
 * The files of Tofwerk's TofDaq. `TofData` is writes × bufs × segments × samples, summed over
 * extractions, so ions = stored mV × sampling interval ÷ single-ion signal.
 */

import { ErmineError } from '../../../base/messages/ermine-error.ts';
import { type Notice, warning } from '../../../base/messages/notice.ts';
import { count, listSome } from '../../../base/messages/phrases.ts';
import type { Beam, Origin, RawContents, RawFile, RawRun } from '../../../science/runs/raw-file.ts';
import type { Hdf5File } from '../../hdf5/hdf5-file.ts';
import { RowReader } from '../../hdf5/row-reader.ts';
import { EventList } from './event-list.ts';
import { type FlightAxis, readFlightAxis } from './flight-axis.ts';
import { type Acquisition, readLogs, unplacedLogs } from './logs.ts';
import { vendorIons } from './peak-table.ts';
import { readTiming, type Timing, valuesByBuf } from './timing.ts';
import { type ValveSettings, valveBeams, valveProposals, valveWarnings } from './valve.ts';

/** Bufs and segments count from 1. */
export interface TofwerkSettings {
  segments: 'sum' | 'separate';
  openSegments?: number[];
  closedSegments?: number[];
  openBufs?: number[];
  closedBufs?: number[];
  /** After how many bufs the open and closed ones repeat. By default, with each write. */
  bufCycle?: number;
  valve?: ValveSettings;
  /** Which ToF of a file with two. */
  tof?: 1 | 2;
  /** An area, or the name of an outside series. */
  singleIon?: number | string;
  samplingInterval?: number;
  clockPeriod?: number;
}

const FIRST_TOF = 'FullSpectra';
const SECOND_TOF = 'FullSpectra2';
const SCALE_CURE =
  'Write in ermine.yaml, in mV·ns and ns: tofwerk: { singleIon: NUMBER, samplingInterval: NUMBER }';

const hasSpectra = (file: Hdf5File, group: string): boolean => {
  const shape = file.shape(`${group}/TofData`);
  return shape?.length === 4 && !shape.includes(0);
};

function noSpectra(file: Hdf5File, group: string): ErmineError {
  if (hasSpectra(file, group === FIRST_TOF ? SECOND_TOF : FIRST_TOF))
    return new ErmineError(
      `it has no spectra in ${group}, only those of the other ToF. Write in ermine.yaml: tofwerk: { tof: ${group === FIRST_TOF ? 2 : 1} }`,
    );
  const holds = file.shape('PeakData/PeakData') ? ", only the vendor's peak areas" : '';
  return new ErmineError(
    `it has no spectra (${group}/TofData)${holds}. Record with full spectra saved, or move it away or take it off the raw list in ermine.yaml`,
  );
}

function checkPlaces(settings: TofwerkSettings, [, bufs, segments]: number[]): void {
  const limits = {
    openSegments: segments,
    closedSegments: segments,
    openBufs: settings.bufCycle ?? bufs,
    closedBufs: settings.bufCycle ?? bufs,
  };
  for (const [key, limit] of Object.entries(limits)) {
    const beyond = settings[key as keyof typeof limits]?.find((place) => place > limit);
    if (beyond)
      throw new ErmineError(
        `the recipe's tofwerk.${key} names ${beyond}, but it has only ${limit}. Correct that setting`,
      );
  }
}

/** What a place in a cycle is, given the places that are listed as open and as closed. */
function beamAt(
  place: number,
  open: number[] | undefined,
  closed: number[] | undefined,
): Beam | undefined {
  if (closed?.includes(place)) return 'closed';
  if (open === undefined || open.includes(place)) return 'open';
  return closed === undefined ? 'closed' : undefined;
}

export class TofwerkFile implements RawFile {
  readonly #file: Hdf5File;
  readonly #settings: TofwerkSettings;
  readonly #group: string;
  /** The dataset of spectra or of events. */
  readonly #dataset: string;
  readonly #reader: RowReader | EventList;
  readonly #shape: number[];
  readonly #axis: FlightAxis;
  readonly #rowsPerBuf: number;
  readonly #samplingIntervalNs: number;
  /** By row, if a logged valve tells sample from filter. */
  readonly #valveBeams: (Beam | undefined)[] | undefined;

  constructor(file: Hdf5File, settings: TofwerkSettings) {
    this.#file = file;
    this.#settings = settings;
    this.#group = settings.tof === 2 ? SECOND_TOF : FIRST_TOF;
    const nanoseconds = (name: string): number => Number((this.#logged(name) * 1e9).toPrecision(6));
    this.#samplingIntervalNs = settings.samplingInterval ?? nanoseconds('SampleInterval');
    if (hasSpectra(file, this.#group)) {
      this.#dataset = `${this.#group}/TofData`;
      file.checkNumeric(this.#dataset, [0, 1, 2]);
      this.#reader = new RowReader(file, this.#dataset);
      this.#shape = file.shape(this.#dataset) ?? [];
    } else {
      this.#dataset = `${this.#group}/EventList`;
      if (file.shape(this.#dataset) === undefined) throw noSpectra(file, this.#group);
      const periodNs = settings.clockPeriod ?? nanoseconds('ClockPeriod');
      this.#reader = new EventList(file, this.#dataset, {
        periodNs,
        samplingIntervalNs: this.#samplingIntervalNs,
      });
      this.#shape = this.#reader.shape;
    }
    checkPlaces(settings, this.#shape);
    this.#axis = readFlightAxis(file, this.#group, this.#shape[3]);
    this.#rowsPerBuf = settings.segments === 'separate' ? this.#shape[2] : 1;
    this.#valveBeams = settings.valve && valveBeams(this.parameters(), settings.valve);
  }

  /** An attribute of the spectra's group. NaN if it is absent or 0. */
  #logged(name: string): number {
    return Number(this.#file.attribute(this.#group, name)) || Number.NaN;
  }

  /** The segments, from 0, that add up to one of a row's spectra. */
  #segments(row: number, beam: Beam): number[] {
    const { openBufs, closedBufs, openSegments, closedSegments, bufCycle } = this.#settings;
    const place = (Math.floor(row / this.#rowsPerBuf) % (bufCycle ?? this.#shape[1])) + 1;
    const ofBuf = this.#valveBeams ? this.#valveBeams[row] : beamAt(place, openBufs, closedBufs);
    const own =
      this.#rowsPerBuf > 1
        ? [row % this.#rowsPerBuf]
        : Array.from({ length: this.#shape[2] }, (_, segment) => segment);
    return own.filter(
      (segment) =>
        (ofBuf === 'open' ? beamAt(segment + 1, openSegments, closedSegments) : ofBuf) === beam,
    );
  }

  #timing(): Timing {
    const [writes, bufs, segments] = this.#shape;
    return readTiming(this.#file, writes * bufs, segments);
  }

  #acquisition({ startMs, bufs }: Timing): Acquisition {
    const spans = bufs.flatMap(({ startS, durationS }) => {
      const edge = (part: number): number => startS + part * (durationS / this.#rowsPerBuf);
      return Array.from({ length: this.#rowsPerBuf }, (_, part) => ({
        startS: edge(part),
        endS: edge(part + 1),
      }));
    });
    return {
      writes: this.#shape[0],
      rows: this.#shape[0] * this.#shape[1] * this.#rowsPerBuf,
      spans,
      startMs,
    };
  }

  /** `ionsPerUnit` is how many ions one stored unit stands for. */
  #runs(timing: Timing, { spans }: Acquisition, ionsPerUnit: number): RawRun[] {
    const saturated = valuesByBuf(
      this.#file,
      `${this.#group}/SaturationWarning`,
      timing.bufs.length,
    );
    return spans.flatMap(({ endS }, row): RawRun | [] => {
      const buf = Math.floor(row / this.#rowsPerBuf);
      const { durationS } = timing.bufs[buf];
      const segmentS = timing.bufs[buf].segmentS || durationS / this.#shape[2];
      const openS = this.#segments(row, 'open').length * segmentS;
      const closedS = this.#segments(row, 'closed').length * segmentS;
      if (openS + closedS === 0) return [];
      return {
        row,
        number: row + 1,
        clockMs: (timing.startMs || 0) + endS * 1000,
        durationS: durationS / this.#rowsPerBuf,
        mode: 'ToF',
        ionisation: 'EI',
        samples: this.#axis.samples,
        samplingIntervalNs: this.#samplingIntervalNs,
        openS,
        closedS,
        ptofS: 0,
        hzPerUnit: { open: ionsPerUnit / segmentS, closed: ionsPerUnit / segmentS },
        logged: this.#axis.logged,
        flowCm3PerS: Number.NaN,
        referenceFlowCm3PerS: Number.NaN,
        ionisationEfficiency: Number.NaN,
        referenceAirbeamHz: Number.NaN,
        faults: saturated[buf] > 0 ? ['saturated'] : undefined,
      };
    });
  }

  /** With a series, the runs are divided by it once their times are known. */
  #singleIon(): number {
    const { singleIon = this.#logged('Single Ion Signal') } = this.#settings;
    return typeof singleIon === 'string' ? 1 : singleIon;
  }

  /** The file logs one polarity, which need not be that of a second ToF. */
  #polarity(): RawContents['polarity'] {
    const ionMode = String(this.#file.attribute('', 'IonMode')).trim().toLowerCase();
    return this.#group === FIRST_TOF && (ionMode === 'positive' || ionMode === 'negative')
      ? ionMode
      : undefined;
  }

  contents(): RawContents {
    const timing = this.#timing();
    const acquisition = this.#acquisition(timing);
    const countsIons = this.#reader instanceof EventList && this.#reader.countsIons();
    const ionsPerUnit = countsIons ? 1 : this.#samplingIntervalNs / this.#singleIon();
    const runs = this.#runs(timing, acquisition, ionsPerUnit);
    if (runs.length === 0)
      throw new ErmineError(
        "the recipe's tofwerk settings leave none of its spectra. Correct them",
      );
    const { singleIon } = this.#settings;
    const polarity = this.#polarity();
    const ions = vendorIons(this.#file, polarity);
    return {
      format: 'Tofwerk',
      clockIsUtc: true,
      runs,
      singleIonSeries: typeof singleIon === 'string' && !countsIons ? singleIon : undefined,
      polarity,
      vendorIons: ions,
      origins: this.#origins(timing, runs, ions),
      warnings: [
        ...this.#warnings(timing, acquisition, ionsPerUnit),
        ...this.#valveWarnings(runs, acquisition),
      ],
    };
  }

  #valveWarnings(runs: RawRun[], acquisition: Acquisition): Notice[] {
    const rows = acquisition.spans.length;
    if (this.#valveBeams) return valveWarnings(rows - runs.length, rows);
    return runs.some(({ closedS }) => closedS > 0)
      ? []
      : valveProposals(readLogs(this.#file, acquisition));
  }

  #warnings(timing: Timing, acquisition: Acquisition, ionsPerUnit: number): Notice[] {
    const warnings: Notice[] = [];
    if (this.#settings.tof === undefined && hasSpectra(this.#file, SECOND_TOF))
      warnings.push(
        warning(
          'second-tof',
          `It holds a second ToF, in ${SECOND_TOF}, and only the first is read. For the second, write in the ermine.yaml of another project: tofwerk: { tof: 2 }.`,
          { cure: { when: 'To confirm the first', set: { 'tofwerk.tof': 1 } } },
        ),
      );
    if (Number.isNaN(ionsPerUnit))
      warnings.push(
        warning(
          'signals-not-hz',
          `The single-ion area or the sampling interval is unknown, so signals keep the file's unit and are not Hz. ${SCALE_CURE}`,
        ),
      );
    else if (Number.isNaN(timing.bufs[0].segmentS))
      warnings.push(
        warning(
          'extractions-unknown',
          'The number of extractions is unknown, so rates assume that each buf acquired all the time.',
        ),
      );
    if (Number.isNaN(timing.startMs))
      warnings.push(
        warning('clock-not-set', 'The start time is unknown, so times count from 1970-01-01.'),
      );
    if (this.#axis.logged === undefined)
      warnings.push(
        warning(
          'no-logged-calibration',
          'It logs no usable calibration or mass axis, so one is found from the air and water peaks alone.',
        ),
      );
    const unfinished = this.#shape[0] * this.#shape[1] - timing.bufs.length;
    if (unfinished > 0)
      warnings.push(
        warning(
          'unfinished-rows',
          `The acquisition ended early: the last ${count(unfinished, 'buf')} have no time and are left out.`,
        ),
      );
    const unplaced = unplacedLogs(this.#file, acquisition);
    if (unplaced.length > 0)
      warnings.push(
        warning(
          'log-left-out',
          `The times of the log in ${listSome(unplaced)} do not fit the acquisition, so it is not among the parameters.`,
        ),
      );
    return warnings;
  }

  #origins(timing: Timing, runs: RawRun[], ions: string[]): Origin[] {
    const origin = (
      quantity: string,
      units: string,
      value: Origin['value'],
      source: string,
    ): Origin => ({
      quantity,
      units,
      value: value || undefined,
      source,
    });
    const scale = (
      value: number,
      given: number | string | undefined,
      attribute: string,
    ): string => {
      if (typeof given === 'string') return `times the series "${given}"`;
      return given ? 'the recipe' : value ? `${this.#group}, attribute ${attribute}` : SCALE_CURE;
    };
    const { samplingInterval, singleIon } = this.#settings;
    const intervalNs = this.#samplingIntervalNs;
    const law = this.#axis.logged;
    const formula =
      law &&
      `${law.intercept.toFixed(2)} + ${law.slope.toFixed(3)}·(m/z)^${Number(law.power.toFixed(6))}`;
    const closed = runs.filter((run) => run.closedS > 0).length;
    const bySegment = this.#shape[2] > 1 ? ', or tofwerk: { closedSegments: [2] }' : '';
    const closedCure = `Write in ermine.yaml which are closed, as in tofwerk: { closedBufs: [2], bufCycle: 2 }${bySegment}`;
    const start = timing.startMs ? new Date(timing.startMs).toISOString() : undefined;
    return [
      origin(
        'spectra',
        'writes × bufs × segments × samples',
        this.#shape.join(' × '),
        this.#dataset,
      ),
      origin('closedSpectra', 'runs', closed, closed ? 'the recipe' : closedCure),
      origin('start', '', start, timing.startSource),
      origin('duration', 's', runs[0].durationS, 'TimingData'),
      origin(
        'samplingInterval',
        'ns',
        intervalNs,
        scale(intervalNs, samplingInterval, 'SampleInterval'),
      ),
      origin(
        'singleIon',
        'mV·ns',
        this.#singleIon(),
        scale(this.#singleIon(), singleIon, 'Single Ion Signal'),
      ),
      origin('calibration', '', formula, this.#axis.source),
      origin('polarity', '', this.#polarity(), 'the attribute IonMode, for the first ToF'),
      origin('ions', '', ions.length, 'the labels of PeakData/PeakTable that are formulas'),
      origin('ionisationEfficiency', '', undefined, 'Write in ermine.yaml: ie: NUMBER'),
      origin('flow', 'cm³/s', undefined, 'Write in ermine.yaml: flow: NUMBER'),
    ];
  }

  /** The mean of the row's segments. */
  spectrum({ row }: Pick<RawRun, 'row'>, beam: Beam): Float32Array {
    const buf = Math.floor(row / this.#rowsPerBuf);
    const segments = this.#segments(row, beam);
    const sum = new Float64Array(this.#shape[3]);
    for (const segment of segments) {
      const values = this.#reader.read([
        Math.floor(buf / this.#shape[1]),
        buf % this.#shape[1],
        segment,
      ]);
      for (let sample = 0; sample < sum.length; sample++)
        sum[sample] += values[sample] / segments.length;
    }
    const spectrum = new Float32Array(this.#axis.samples).fill(Number.NaN);
    for (const { stored, flight, length } of this.#axis.stretches)
      spectrum.set(sum.subarray(stored, stored + length), flight);
    return spectrum;
  }

  parameters(): Map<string, Float64Array> {
    return readLogs(this.#file, this.#acquisition(this.#timing()));
  }

  close(): void {
    this.#file.close();
  }
}
