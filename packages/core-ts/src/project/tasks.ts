/** What a worker thread does: all the work that opens a raw file. Results go to the cache. */
import { statSync } from 'node:fs';
import { type ReadSettings, withRawFile } from '../formats/open-raw.ts';
import type { RawFile } from '../formats/raw.ts';
import { ErmineError } from '../messages/ermine-error.ts';
import {
  analyseBlock,
  type BlockResults,
  type BlockRow,
  type BlockSettings,
  emptyResults,
} from '../spectra/analyse-block.ts';
import {
  type AverageSettings,
  type SpectrumSums,
  sumSpectra,
  type WeightedSpectrum,
} from '../spectra/average-spectra.ts';
import { Analyser, type FitLayout, type LearnSettings, startFitcore } from '../spectra/fitcore.ts';
import { PeriodLearner, type SpectrumRow } from '../spectra/learn-period.ts';
import type { ReferenceSettings } from '../spectra/reference-ions.ts';
import { Cache } from './cache.ts';
import { type RawPath, stampOf } from './raw-files.ts';

export type Part = keyof BlockResults;

/** The arguments of the core's `Analyser`, as JSON. */
export type AnalyserSpec = [instrument: string, ions: string, settings: string];

export type Job =
  | { kind: 'average'; file: RawPath; rows: WeightedSpectrum[]; analyser: AnalyserSpec; settings: AverageSettings }
  | { kind: 'contents' | 'parameters'; file: RawPath; entry: string }
  | {
      kind: 'learn';
      samples: number;
      sources: { file: RawPath; rows: SpectrumRow[] }[];
      reference: ReferenceSettings;
      settings: LearnSettings;
      entry: string;
    }
  | {
      kind: 'block';
      file: RawPath;
      rows: BlockRow[];
      analyser: AnalyserSpec;
      settings: BlockSettings;
      entries: Record<Part, string>;
    };

export interface Task {
  job: Job;
  cacheFolder: string;
  read: ReadSettings;
}

export interface TaskReport {
  /** What is wrong with the raw file, as a clause about "it". */
  problem?: string;
  /** Why the work cannot go on. */
  fatal?: string;
  /** The result of an average, which is not cached. */
  sums?: SpectrumSums;
}

let current: { key: string; analyser: Analyser; layout: FitLayout } | undefined;

/** The blocks of a period come one after another, so its tables of peak profiles are kept. */
function analyserFor(spec: AnalyserSpec): { analyser: Analyser; layout: FitLayout } {
  const key = spec.join();
  if (current?.key !== key) {
    startFitcore();
    current?.analyser.free();
    const analyser = new Analyser(...spec);
    current = { key, analyser, layout: JSON.parse(analyser.layout()) };
  }
  return current;
}

async function attempt<T>(
  file: RawPath,
  read: ReadSettings,
  use: (file: RawFile) => T,
): Promise<{ value?: T; problem?: string }> {
  try {
    const value = await withRawFile(file.path, read, use);
    const stats = statSync(file.path, { throwIfNoEntry: false });
    return stats && stampOf(stats) === file.stamp
      ? { value }
      : { problem: 'it changed while it was being read. Run again' };
  } catch (error) {
    if (error instanceof ErmineError) return { problem: error.message };
    throw error;
  }
}

async function perform(job: Job, cache: Cache, read: ReadSettings): Promise<TaskReport> {
  if (job.kind === 'average') {
    const { analyser, layout } = analyserFor(job.analyser);
    const { value, problem } = await attempt(job.file, read, (raw) =>
      sumSpectra(raw, job.rows, analyser, layout, job.settings),
    );
    return { sums: value, problem };
  }
  if (job.kind === 'learn') {
    const learner = new PeriodLearner(job.samples);
    let problem: string | undefined;
    for (const { file, rows } of job.sources)
      problem = (await attempt(file, read, (raw) => learner.add(raw, rows))).problem ?? problem;
    const lesson = learner.learn(job.reference, job.settings);
    if (problem) throw new ErmineError(`A raw file near ${job.sources[0].file.path} was indexed, but now ${problem}.`);
    cache.write(job.entry, lesson);
    return {};
  }
  if (job.kind === 'block') {
    const { analyser, layout } = analyserFor(job.analyser);
    const { value, problem } = await attempt(job.file, read, (raw) =>
      analyseBlock(raw, job.rows, analyser, layout, job.settings),
    );
    const results = value ?? emptyResults(layout, job.rows.length, 'unreadable');
    results.calibration.problem ??= problem;
    // The calibration goes last, since it is what marks a block as done.
    for (const part of ['covariance', 'hr', 'tally', 'umr', 'calibration'] as const)
      cache.write(job.entries[part], results[part]);
    return { problem: results.calibration.problem };
  }
  const { value, problem } = await attempt(job.file, read, (raw) => raw[job.kind]());
  if (value) cache.write(job.entry, value);
  return { problem };
}

export default async function runTask({ job, cacheFolder, read }: Task): Promise<TaskReport> {
  try {
    return await perform(job, new Cache(cacheFolder), read);
  } catch (error) {
    if (error instanceof ErmineError) return { fatal: error.message };
    throw error;
  }
}
