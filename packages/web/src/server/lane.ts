/**
 * A queue of calls in front of one thread. No work is done on the server's own thread, so nothing
 * can block it.
 */
import { Worker } from 'node:worker_threads';
import type { Notice, Progress } from '@ermine-ams/core';
import type { Activity } from './answers.ts';
import type { Calls } from './lane.worker.ts';
import { Refusal } from './refusal.ts';

export interface LaneSetup {
  folder: string;
  workers?: number;
}

export interface LaneCall {
  name: keyof Calls;
  inputs: unknown[];
  /** A large answer is turned into text in the thread too. */
  asJson?: boolean;
}

export type LaneMessage =
  | { progress: Progress }
  | { value: unknown }
  | { error: { message: string; stack?: string; usage?: boolean; notices?: Notice[] } };

export interface CallOptions {
  /** What the user is told that it is doing. */
  label?: string;
  /** Takes the call off the queue, if it has not started. */
  signal?: AbortSignal;
  /** It writes to the project, and is never cut short. */
  writes?: boolean;
}

interface Job extends CallOptions {
  call: LaneCall;
  progress?: Progress;
  startMs?: number;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

const CANCELLED = 'This was cancelled. What was finished is kept.';

export class Lane {
  readonly #setup: LaneSetup;
  readonly #queue: Job[] = [];
  #worker: Worker | undefined;
  #current: Job | undefined;
  #isClosed = false;

  constructor(setup: LaneSetup) {
    this.#setup = setup;
  }

  /** Starts the thread ahead of its first call. */
  start(): Worker {
    if (this.#worker) return this.#worker;
    const worker = new Worker(new URL('./lane.worker.js', import.meta.url), {
      workerData: this.#setup,
      execArgv: [],
      // A campaign's runs are many small objects, which a small nursery copies again and again.
      resourceLimits: { maxYoungGenerationSizeMb: 192 },
    });
    worker.on('message', (message: LaneMessage) => {
      const job = this.#worker === worker ? this.#current : undefined;
      if (job === undefined) return;
      if ('progress' in message) job.progress = message.progress;
      else if ('value' in message) this.#finish(() => job.resolve(message.value));
      else {
        const { notices, usage, message: text, stack } = message.error;
        this.#finish(() =>
          job.reject(
            notices
              ? new Refusal(usage ? 400 : 422, text, notices)
              : Object.assign(new Error(text), { stack }),
          ),
        );
      }
    });
    worker.on('error', (error: Error) => {
      if (this.#worker !== worker) return;
      this.#worker = undefined;
      this.#finish(() => this.#current?.reject(error));
    });
    this.#worker = worker;
    return worker;
  }

  #finish(settle: () => void): void {
    settle();
    this.#current = undefined;
    this.#next();
  }

  #next(): void {
    while (this.#current === undefined && this.#queue.length > 0) {
      const [job] = this.#queue.splice(0, 1);
      if (job.signal?.aborted || this.#isClosed) job.reject(new Refusal(409, CANCELLED));
      else {
        this.#current = Object.assign(job, { startMs: performance.now() });
        this.start().postMessage(job.call);
      }
    }
  }

  #enqueue<T>(call: LaneCall, options: CallOptions): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ ...options, call, resolve, reject });
      this.#next();
    });
  }

  call<Name extends keyof Calls>(
    name: Name,
    inputs: Parameters<Calls[Name]>,
    options: CallOptions = {},
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    return this.#enqueue({ name, inputs }, options);
  }

  json<Name extends keyof Calls>(
    name: Name,
    inputs: Parameters<Calls[Name]>,
    options: CallOptions = {},
  ): Promise<string> {
    return this.#enqueue({ name, inputs, asJson: true }, options);
  }

  get activity(): Activity[] {
    const { label, progress, startMs = 0 } = this.#current ?? {};
    return label
      ? [{ label, progress, seconds: Math.floor((performance.now() - startMs) / 1000) }]
      : [];
  }

  /** Ends the thread where it is. Cache entries are written whole, so nothing is damaged. */
  async cancel(): Promise<void> {
    for (const job of this.#queue.splice(0)) job.reject(new Refusal(409, CANCELLED));
    const job = this.#current;
    const worker = this.#worker;
    if (job === undefined || job.writes) return;
    [this.#current, this.#worker] = [undefined, undefined];
    job.reject(new Refusal(409, CANCELLED));
    await worker?.terminate();
  }

  async close(): Promise<void> {
    await this.cancel();
    if (this.#current) await this.call('close', []).catch(() => {});
    this.#isClosed = true;
    await this.#worker?.terminate();
  }
}
