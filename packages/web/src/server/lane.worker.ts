/** A thread that does the server's work, one call at a time. */

import { parentPort, workerData } from 'node:worker_threads';
import { createDemo, type DemoOptions, type ErmineError, inspectRaw } from '@ermine-ams/core';
import {
  baseOf,
  changesResults,
  editedFile,
  findRawFiles,
  formSchema,
  ionMz,
  keepTable,
  LiveProject,
  listFigures,
  namedPaths,
  OPTION_FORMS,
  panelPaths,
  portablePath,
  saveFiles,
  scanProject,
  TABLE_FORMATS,
  textOfFile,
  viewFile,
} from '@ermine-ams/core/internal';
import { CATALOGUE, PATH_OPTIONS } from '@ermine-ams/core/internal/catalogue';
import type { Catalogue, Survey } from './answers.ts';
import type { LaneCall, LaneMessage, LaneSetup } from './lane.ts';

const { folder, workers } = workerData as LaneSetup;
const post = (message: LaneMessage): void => parentPort?.postMessage(message);
const project = new LiveProject(folder, { workers, onProgress: (progress) => post({ progress }) });

async function catalogue(): Promise<Catalogue> {
  return {
    products: Object.entries(CATALOGUE.products).map(([name, product]) => ({
      name,
      about: product.about,
      options: product.options,
      adoptable: product.loadAdoption !== undefined,
      analysis: product.analysis,
      isSlow: Boolean(product.isSlow),
    })),
    figures: listFigures(),
    formats: Object.entries(TABLE_FORMATS).map(([name, format]) => ({ name, ...format })),
    pathOptions: PATH_OPTIONS,
    settings: formSchema(),
    forms: OPTION_FORMS,
  };
}

const MOST_INSPECTED = 8;

async function survey(path: string, isProject: boolean): Promise<Survey> {
  const found = findRawFiles(folder, [path]);
  const total = found.files.length;
  const size = Math.min(found.files.length, MOST_INSPECTED);
  const some = Array.from(
    { length: size },
    (_, step) => found.files[Math.round((step * (total - 1)) / (size - 1 || 1))].path,
  );
  const { files, skipped } = await inspectRaw(some, { project: isProject ? folder : undefined });
  return { total, files, skipped: [...found.skipped, ...skipped] };
}

const functions = {
  ...{
    baseOf,
    catalogue,
    changesResults,
    editedFile,
    ionMz,
    survey,
    keepTable,
    panelPaths,
    textOfFile,
    namedPaths,
    portablePath,
    saveFiles,
    scanProject,
    viewFile,
  },
  createDemo: async (options: DemoOptions): Promise<void> =>
    void (await createDemo(folder, options)),
};

export type Calls = typeof functions & LiveProject;

const plain = (_: string, value: unknown): unknown =>
  value instanceof Float64Array || value instanceof Float32Array ? Array.from(value) : value;

parentPort?.on('message', async ({ name, inputs, asJson }: LaneCall) => {
  try {
    const owner = Object.hasOwn(functions, name) ? functions : project;
    const value = await Reflect.apply(Reflect.get(owner, name), owner, inputs);
    post({ value: asJson ? JSON.stringify(value, plain) : value });
  } catch (error) {
    const { name: kind, message, stack, usage, notices } = error as ErmineError;
    post({
      error: { message, stack, usage, notices: kind === 'ErmineError' ? notices : undefined },
    });
  }
});
