import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import type { ReadSettings } from '../formats/open-raw.ts';
import { ErmineError } from '../messages/ermine-error.ts';
import { packageFile } from '../package-files.ts';
import type { SpectrumSums } from '../spectra/average-spectra.ts';
import type { Job, Task, TaskReport } from './tasks.ts';

export interface Progress {
  stage: 'indexing' | 'learning' | 'fitting' | 'averaging';
  /** Files while indexing, periods while learning, runs while fitting, and spectra while averaging. */
  done: number;
  total: number;
}

export interface WorkOptions {
  /** Threads to use. The default is one for each core. The numbers do not depend on it. */
  workers?: number;
  onProgress?: (progress: Progress) => void;
  /** Stops the work. What is finished stays in the cache. */
  signal?: AbortSignal;
}

/** The HDF5 library leaks a file descriptor at each error, so threads are replaced after this many. */
const ERRORS_PER_POOL = 50;

/** A refit of this many runs is done before threads could start. */
const MOST_RUNS_WITHOUT_THREADS = 4000;

/** Threads that start when the first job needs them. */
export class WorkerPool {
  readonly #options: WorkOptions;
  readonly #shared: Omit<Task, 'job'>;
  #threads: Piscina<Task, TaskReport> | undefined;
  #errors = 0;
  runsFitted = 0;

  constructor(cacheFolder: string, read: ReadSettings, options: WorkOptions) {
    if (options.workers !== undefined && !(Number.isInteger(options.workers) && options.workers >= 1)) {
      throw new ErmineError(`The number of workers must be a whole number from 1, not ${options.workers}.`, {
        usage: true,
      });
    }
    this.#options = options;
    this.#shared = { cacheFolder, read };
  }

  /** Returns, for each job, what was wrong with its raw file, if anything. */
  async run(
    stage: Progress['stage'],
    jobs: Job[],
    collect?: (sums: SpectrumSums) => void,
  ): Promise<(string | undefined)[]> {
    const { onProgress, signal } = this.#options;
    const size = (job: Job): number => ('rows' in job ? job.rows.length : 1);
    const progress = { stage, done: 0, total: jobs.reduce((sum, job) => sum + size(job), 0) };
    const workers = Math.min(this.#options.workers ?? availableParallelism(), 4 * availableParallelism());
    const problems: (string | undefined)[] = [];
    let next = 0;
    const feed = async (threads: Pick<Piscina<Task, TaskReport>, 'run'>): Promise<void> => {
      while (next < jobs.length && this.#errors < ERRORS_PER_POOL) {
        const index = next++;
        const { problem, fatal, sums } = await threads.run({ ...this.#shared, job: jobs[index] }, { signal });
        if (fatal) throw new ErmineError(fatal);
        problems[index] = problem;
        if (sums) collect?.(sums);
        if (problem) this.#errors++;
        progress.done += size(jobs[index]);
        if (stage === 'fitting') this.runsFitted += size(jobs[index]);
        onProgress?.({ ...progress });
      }
    };
    if (
      jobs.length > 0 &&
      progress.total <= MOST_RUNS_WITHOUT_THREADS &&
      jobs.every((job) => job.kind === 'block' && job.earlier)
    ) {
      const { default: runTask } = await import('./tasks.ts');
      await feed({ run: async (task) => signal?.throwIfAborted() ?? runTask(task) });
    }
    while (next < jobs.length) {
      if (this.#errors >= ERRORS_PER_POOL) await this.close();
      onProgress?.({ ...progress });
      const { Piscina } = await import('piscina');
      const filename = packageFile('dist/bundle-worker.js').href;
      this.#threads ??= new Piscina({
        filename,
        minThreads: Math.min(workers, 2),
        maxThreads: workers,
        idleTimeout: 60_000,
        execArgv: [],
      });
      const threads = this.#threads;
      // One job more than there are threads, so that none waits for this thread.
      await Promise.all(Array.from({ length: workers + 1 }, () => feed(threads)));
    }
    return problems;
  }

  async close(): Promise<void> {
    const threads = this.#threads;
    [this.#threads, this.#errors] = [undefined, 0];
    await threads?.destroy();
  }
}
