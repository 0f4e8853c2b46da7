/** One project while it is served: its threads, its files, and which work waits for which. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Query } from '@ermine-ams/core';
import type { Change, Epoch, FileContents } from '@ermine-ams/core/internal';
import type { Catalogue, Saved, State } from './answers.ts';
import { Lane } from './lane.ts';
import { Reach } from './reach.ts';
import { Refusal } from './refusal.ts';
import { conflict, WatchedFiles } from './watched-files.ts';

const HEAD_START_MS = 200;
const WARM_UP_MS = 4000;

export class Session {
  readonly folder: string;
  readonly reach: Reach;
  readonly lanes: Record<'files' | 'fit' | 'main' | 'slow', Lane>;
  readonly watched: WatchedFiles;
  readonly catalogue: Promise<Catalogue>;
  /** Until then, the project would seem to have no files. */
  readonly opened: Promise<void>;
  readonly alerts = new Map<string, string>();
  #fitting: { key: string; done: Promise<void> } | undefined;
  #drawnKey = '';
  #isFitting = false;
  #paused = false;

  constructor(project: string, folders: string[], workers?: number) {
    this.folder = resolve(project);
    const setup = { folder: this.folder, workers };
    this.lanes = {
      files: new Lane(setup),
      fit: new Lane({ ...setup, workers: 1 }),
      main: new Lane(setup),
      slow: new Lane(setup),
    };
    this.reach = new Reach(this.folder, folders);
    this.watched = new WatchedFiles(this.lanes.files, this.reach);
    this.lanes.main.start();
    this.opened = this.watched.follow();
    this.opened.then(() => this.#warmUp()).catch(() => {});
    this.catalogue = this.lanes.files.call('catalogue', []);
    this.catalogue.catch(() => {});
  }

  /**
   * The first plot is under way before the browser asks for it, and later the Fit page's thread
   * reads the runs.
   */
  async #warmUp(): Promise<void> {
    if (!this.watched.hasRaw) return;
    const { raw } = await this.fitted();
    await setTimeout(WARM_UP_MS, undefined, { ref: false });
    // Where runs keep arriving, what it read would soon be out of date.
    if (raw !== this.watched.epoch.raw) return;
    await this.lanes.fit.call('fit', [await this.calibrated(), { mass: 28, points: [0] }]);
  }

  get state(): State {
    const { version, isProject, hasRaw, history } = this.watched;
    return {
      ...{
        folder: this.folder,
        folders: this.reach.roots,
        isProject,
        hasRaw,
        version,
        paused: this.#paused,
      },
      alerts: [...this.alerts.values()],
      activities: [...this.lanes.main.activity, ...this.lanes.slow.activity],
      undo: history.next('undo'),
      redo: history.next('redo'),
    };
  }

  #startFitting<T>(work: (epoch: Epoch) => Promise<T>): Promise<T> {
    const { epoch } = this.watched;
    const result = work(epoch);
    this.#isFitting = true;
    // A project that cannot be fitted says why in each answer.
    const done = result
      .then(
        () => {},
        () => {},
      )
      .then(() => {
        if (this.#fitting?.done === done) this.#isFitting = false;
      });
    this.#fitting = { key: fitKey(epoch), done };
    return result;
  }

  /** Waits until the runs are fitted, which one lane does for all. */
  async fitted(): Promise<Epoch> {
    if (!this.#paused && this.#fitting?.key !== fitKey(this.watched.epoch))
      this.#startFitting(async (epoch) => {
        // Refitting all runs takes every core, so the mass that is on show goes first.
        if (this.#drawnKey === drawnKey(epoch)) await setTimeout(HEAD_START_MS);
        if (!this.#paused)
          await this.lanes.main.call('prepare', [epoch], { label: 'Reading the runs' });
      }).catch(() => {});
    await this.#fitting?.done;
    if (this.#paused)
      throw new Refusal(409, 'Fitting was cancelled. Choose Run to go on where it stopped.');
    return this.watched.epoch;
  }

  /** As `fitted`, but an edit of the ion list need not be waited for. */
  async calibrated(): Promise<Epoch> {
    const key = drawnKey(this.watched.epoch);
    if (key !== this.#drawnKey) await this.fitted();
    this.#drawnKey = key;
    return this.watched.epoch;
  }

  /** The lane for a product or a plot, and the state of the project once its runs are fitted. */
  async laneFor(name: string): Promise<[Lane, Epoch]> {
    const epoch = await this.fitted();
    const { products, figures } = await this.catalogue;
    const isSlow = [...products, ...figures].some((entry) => entry.name === name && entry.isSlow);
    if (!isSlow) return [this.lanes.main, epoch];
    // The plots that were asked for with it go first.
    await setImmediate();
    await this.lanes.main.call('baseOf', [undefined]);
    return [this.lanes.slow, await this.fitted()];
  }

  async run(): Promise<string> {
    this.#paused = false;
    await this.watched.inTurn(() => this.watched.look());
    return this.#startFitting((epoch) =>
      this.lanes.main.json('run', [epoch], { label: 'Running' }),
    );
  }

  async cancel(): Promise<void> {
    if (this.#isFitting) [this.#paused, this.#fitting, this.#isFitting] = [true, undefined, false];
    await Promise.all([this.lanes.main.cancel(), this.lanes.slow.cancel()]);
  }

  /** With the files that it names as whole paths, each of which may be read. */
  async reachable<Q extends Query>(query: Q): Promise<Q> {
    const own = Object.fromEntries(Object.entries(query));
    for (const option of (await this.catalogue).pathOptions.filter((name) => name in query)) {
      const value = own[option];
      own[option] = Array.isArray(value)
        ? await Promise.all(value.map((path) => this.reach.require(String(path))))
        : await this.reach.require(String(value));
    }
    return own as Q;
  }

  /** Every path that edited files name must be within reach, and a new one must exist. */
  async #checkPaths(files: FileContents): Promise<void> {
    const pathsIn = async (contents: FileContents): Promise<string[]> =>
      Object.values(await this.lanes.files.call('namedPaths', [this.folder, contents])).flat();
    const known = await pathsIn(this.watched.files);
    for (const path of await pathsIn(files)) {
      await this.reach.require(path);
      if (!known.includes(path) && !path.includes('*') && !existsSync(path))
        throw new Refusal(422, `${path} does not exist. Choose a file that does.`);
    }
  }

  /**
   * Checks an edit in full, and only then writes it. Without a base, it is made on the file as it
   * is now.
   */
  edit(file: string, base: string | undefined, change: Change, label: string): Promise<Saved> {
    const { watched, lanes } = this;
    return watched.inTurn(async () => {
      await watched.look(undefined, { atRawFiles: false });
      if (base !== undefined && base !== (await lanes.files.call('baseOf', [watched.files[file]])))
        throw conflict([file]);
      const bytes = await lanes.files.call('editedFile', [file, watched.files[file], change]);
      const files = { ...watched.files, [file]: bytes };
      await this.#checkPaths(files);
      if (await lanes.files.call('changesResults', [watched.files, files]))
        await lanes.main.call('tryFiles', [await this.fitted(), files], {
          label: 'Checking the edit',
        });
      // The other lanes may be busy for minutes.
      if (file === 'ermine.yaml') await lanes.fit.call('tryLearning', [watched.files, files]);
      await watched.save({ [file]: bytes });
      await watched.look(label, { atRawFiles: false });
      return { base: await lanes.files.call('baseOf', [bytes]), state: this.state };
    });
  }

  /** Lets other code write to the project, as one step of the history. */
  change<T>(label: string, work: () => Promise<T>): Promise<T> {
    return this.watched.inTurn(async () => {
      await this.watched.look();
      try {
        return await work();
      } finally {
        await this.watched.look(label);
      }
    });
  }

  async close(): Promise<void> {
    this.watched.stop();
    await Promise.all(Object.values(this.lanes).map((lane) => lane.close()));
  }
}

const drawnKey = ({ raw, spectra }: Epoch): string => `${raw} ${spectra}`;
const fitKey = ({ raw, ions, spectra }: Epoch): string => `${raw} ${ions} ${spectra}`;
