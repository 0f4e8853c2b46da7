/**
 * A table as HDF5: a dataset for each column, with the attributes by which Igor's HDF5LoadGroup
 * restores a wave.
 */

import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { File } from 'h5wasm';
import { ErmineError } from '../../base/messages/ermine-error.ts';
import type { Table } from '../../base/table/table.ts';
import { inScratchFolder } from '../scratch-folder.ts';
import { WAVE_RULES } from '../tables/igor/wave-names.ts';
import { wavesOfTable } from '../tables/igor/write-text.ts';
import {
  type Description,
  describe,
  meaningOf,
  type StoredTable,
  store,
} from '../tables/stored-table.ts';
import { readWhole } from '../whole-file.ts';
import { Hdf5File, hdf5Library, libraryPath } from './hdf5-file.ts';

/** Igor's codes for a wave's type. */
const TEXT = 0;
const DOUBLE = 4;
const LONGEST_NOTE = 1000;

function addWaves(file: File, stored: StoredTable): void {
  for (const [at, { name, shape, values, units, scaling }] of wavesOfTable(stored).entries()) {
    const isText = Array.isArray(values);
    const original = stored.originals[at];
    const dataset = file.create_dataset({
      name,
      data: values,
      shape,
      dtype: isText ? 'S' : '<d',
    });
    const note =
      `software:${stored.description.software};table:${stored.description.table};column:${original.name};`.slice(
        0,
        LONGEST_NOTE,
      );
    dataset.create_attribute('IGORWaveType', isText ? TEXT : DOUBLE, [], '<i');
    dataset.create_attribute(
      'IGORWaveScaling',
      Float64Array.of(0, 0, scaling?.step ?? 1, scaling?.start ?? 0),
      [2, 2],
      '<d',
    );
    dataset.create_attribute('IGORWaveUnits', [units, scaling?.units ?? ''], [2], 'S');
    dataset.create_attribute('IGORWaveNote', note, [], `S${Buffer.byteLength(note)}`);
    dataset.create_attribute('long_name', meaningOf(stored, at));
    if (!isText)
      dataset.create_attribute(
        'units',
        original.kind === 'time' ? 'seconds since 1904-01-01 00:00:00 UTC' : units,
      );
  }
}

export function hdf5Pieces(table: Table): Promise<Uint8Array[]> {
  const stored = store(table, WAVE_RULES);
  return draftedHdf5(stored.description, (file) => addWaves(file, stored));
}

/** The library writes only to a file, so the bytes come from a draft. */
export function draftedHdf5(
  description: Description,
  fill: (file: File) => void,
): Promise<Uint8Array[]> {
  return inScratchFolder(async (folder) => {
    const path = join(folder, 'draft.h5');
    const file = new (await hdf5Library()).File(libraryPath(path), 'w', { track_order: true });
    try {
      file.create_attribute('software', description.software);
      file.create_attribute('provenance', describe(description));
      fill(file);
    } finally {
      file.close();
    }
    return [readWhole(path)];
  }).catch((error) => {
    if (!/HDF5-DIAG/.test(String(error))) throw error;
    throw new ErmineError(
      `Cannot write a draft of the HDF5 file in ${tmpdir()}. Free some space there, or set TMPDIR.`,
    );
  });
}

export async function isErmineHdf5(path: string): Promise<boolean> {
  let file: Hdf5File | undefined;
  try {
    file = await Hdf5File.open(path);
    return (
      String(file.attribute('', 'software')).startsWith('ermine ') &&
      file.attribute('', 'provenance') !== undefined
    );
  } catch {
    return false;
  } finally {
    file?.close();
  }
}
