/**
 * The project's files as the server knows them: looked at again and again, edited one change at a
 * time, with a history.
 */
import { randomBytes } from 'node:crypto';
import type { Epoch, FileContents, Scan } from '@ermine-ams/core/internal';
import { changedNames, History } from './history.ts';
import type { Lane } from './lane.ts';
import type { Reach } from './reach.ts';
import { Refusal } from './refusal.ts';

const PAUSE_MS = 300;
/** Either makes a folder a project. */
const PROJECT_FILES = ['ermine.yaml', 'ofr.yaml'];

export class WatchedFiles {
  readonly history = new History();
  epoch: Epoch = { raw: 0, ions: 0, spectra: 0, all: 0 };
  files: FileContents = {};
  hasRaw = false;
  readonly #lane: Lane;
  readonly #reach: Reach;
  readonly #start = randomBytes(4).toString('hex');
  #stamps: Scan['stamps'] | undefined;
  #found: Scan['found'] | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;

  constructor(lane: Lane, reach: Reach) {
    this.#lane = lane;
    this.#reach = reach;
  }

  get version(): string {
    return `${this.#start}.${this.epoch.all}`;
  }

  get isProject(): boolean {
    return PROJECT_FILES.some((name) => this.files[name] !== undefined);
  }

  /** Work that looks at the files or changes them takes its turn. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }

  /**
   * Takes the files as they are now. What has changed becomes a step of the history, so that an
   * undo loses nothing.
   */
  async look(label?: string, { atRawFiles = true } = {}): Promise<void> {
    const earlier = atRawFiles ? undefined : this.#found;
    const { files, stamps, found, paths, hasRaw } = await this.#lane.call('scanProject', [
      this.#reach.folder,
      earlier,
    ]);
    const changed = changedNames(this.files, files);
    // A first run gives the project its default tables, which is no edit.
    const edited = changed.filter((name) => label || this.files[name] !== undefined);
    if (this.#stamps && this.isProject)
      this.history.record(
        label ?? `change ${edited.join(', ')} outside the GUI`,
        this.files,
        files,
        edited,
      );
    const count = (key: keyof Epoch): number =>
      this.epoch[key] + Number(stamps[key] !== this.#stamps?.[key]);
    const all = count('all') + Number(changed.length > 0);
    this.epoch = { raw: count('raw'), ions: count('ions'), spectra: count('spectra'), all };
    [this.files, this.#stamps, this.#found] = [files, stamps, found];
    this.hasRaw = hasRaw;
    this.#reach.allow(paths);
  }

  /** Polls, since a network share reports no changes. A long look is followed by a long pause. */
  async follow(): Promise<void> {
    const start = performance.now();
    await this.inTurn(() => this.look()).catch(() => {});
    if (!this.#isStopped)
      this.#timer = setTimeout(
        () => this.follow(),
        Math.max(PAUSE_MS, Math.min(10 * (performance.now() - start), 1000)),
      );
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  /** Writes files that must still be as they were last seen. */
  async save(to: FileContents): Promise<void> {
    if (
      !(await this.#lane.call('saveFiles', [this.#reach.folder, this.files, to], { writes: true }))
    )
      throw conflict(Object.keys(to));
  }

  /** `id` is the step that the user was shown, which another tab may have passed since. */
  step(way: 'undo' | 'redo', id: number): Promise<void> {
    return this.inTurn(async () => {
      await this.look();
      const step = this.history[way].at(-1);
      if (step?.id !== id)
        throw new Refusal(
          409,
          `The project has changed meanwhile, so there was no ${way}. Look at it, and try again.`,
        );
      const to = way === 'undo' ? step.before : step.after;
      await this.save(to);
      this.history.move(way);
      this.files = { ...this.files, ...to };
      await this.look();
    });
  }
}

export const conflict = (names: string[]): Refusal =>
  new Refusal(
    409,
    `${names.join(', ')} was changed elsewhere while you were editing, so nothing was saved. Check it, and enter your change again.`,
  );
