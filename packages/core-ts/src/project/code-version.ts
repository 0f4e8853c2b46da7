import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

/** The compiled code that cached results come from, relative to this file. */
const SOURCES = [
  '../../wasm/',
  '../chemistry/',
  '../formats/ams-daq/',
  '../formats/hdf5/',
  '../formats/tofwerk/',
  '../spectra/',
];

let version: string | undefined;

/** A hash of the code that reads and fits spectra. No one has to remember to raise a number. */
export function codeVersion(): string {
  if (version === undefined) {
    const hash = createHash('sha1');
    for (const folder of SOURCES.map((path) => new URL(path, import.meta.url))) {
      for (const name of readdirSync(folder).sort())
        if (/\.(js|wasm)$/.test(name)) hash.update(readFileSync(new URL(name, folder)));
    }
    version = hash.digest('hex');
  }
  return version;
}
