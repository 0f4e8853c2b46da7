import type { Hdf5File } from '../hdf5/hdf5-file.ts';

export interface Timing {
  /** Milliseconds since 1970, UTC. NaN if the file does not say. */
  startMs: number;
  startSource: string;
  /** When each buf began, in seconds from the start. Bufs that were never acquired are left off. */
  bufStartsS: number[];
  /** From one buf to the next. */
  bufS: number;
  /** The time that one segment spends on extractions. NaN if the file does not say. */
  segmentS: number;
}

const BUF_TIMES = 'TimingData/BufTimes';
const MILLISECONDS_FROM_1601_TO_1970 = 11_644_473_600_000;

/** A Windows file time, in steps of 100 ns. Some converters store its bits as a tiny double. */
function fileTimeMs(stamp: unknown): number {
  const bits =
    typeof stamp === 'number' && stamp < 1e-200 ? new BigUint64Array(Float64Array.of(stamp).buffer)[0] : stamp;
  const milliseconds = Number(bits) / 1e4 - MILLISECONDS_FROM_1601_TO_1970;
  return milliseconds > 0 && milliseconds < 1e13 ? milliseconds : Number.NaN;
}

export function readTiming(file: Hdf5File, bufs: number, segments: number): Timing {
  const zero = fileTimeMs(file.attribute('TimingData', 'AcquisitionTimeZero'));
  const number = (group: string, name: string): number => Number(file.attribute(group, name));
  const extractions = number('', 'NbrWaveforms') * (number('', 'NbrBlocks') || 1) * (number('', 'NbrMemories') || 1);
  const segmentS = extractions * number('TimingData', 'TofPeriod') * 1e-9 || Number.NaN;
  const logged = file.shape(BUF_TIMES) ? [...file.numbers(BUF_TIMES)].slice(0, bufs) : [];
  // An aborted acquisition leaves the rest of its last write with the time 0.
  const acquired = logged.slice(
    0,
    Math.max(
      logged.findLastIndex((time) => time > 0),
      0,
    ) + 1,
  );
  const steps = acquired.slice(1).map((time, index) => time - acquired[index]);
  const bufS = steps.toSorted((a, b) => a - b)[steps.length >> 1] || segmentS * segments || 1;
  return {
    startMs: zero || fileTimeMs(file.records('AcquisitionLog/Log')[0]?.timestamp),
    startSource: zero ? 'TimingData, attribute AcquisitionTimeZero' : 'the first entry of AcquisitionLog/Log',
    bufStartsS: acquired.length > 0 ? acquired : Array.from({ length: bufs }, (_, buf) => buf * bufS),
    bufS,
    segmentS,
  };
}
