/** Finds the raw files that a recipe points to. */
import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { systemCause } from '../messages/ermine-error.ts';
import type { Skipped } from '../table/table.ts';

export interface RawPath {
  path: string;
  /** Short, and unique in the project. */
  name: string;
  /** Changes whenever the file does. */
  stamp: string;
}

const RAW_NAME = /\.(hdf|hdf5|h5)$/i;
/** Raw size spectra, which the DAQ keeps beside the mass spectra. */
const PTOF_NAME = /_p\.hdf$/i;

const withSlashes = (path: string): string => path.split(sep).join('/');

/** The change time is part of it because a copy may keep the size and the date of what it replaces. */
export function stampOf(stats: Stats): string {
  return `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

/** Relative if both lie in one folder below the root, so that the project can move with its data. */
export function portablePath(projectFolder: string, path: string): string {
  const top = (other: string): string =>
    resolve(other)
      .split(sep)
      .slice(0, parse(resolve(other)).root.split(sep).length)
      .join(sep);
  const near = relative(projectFolder, path);
  return withSlashes(top(projectFolder) === top(path) && !isAbsolute(near) ? near || '.' : resolve(path));
}

export function findRawFiles(projectFolder: string, roots: string[]): { files: RawPath[]; skipped: Skipped[] } {
  const [files, skipped, seen] = [[] as RawPath[], [] as Skipped[], new Set<string>()];
  const visit = (path: string, name: string): void => {
    try {
      const stats = statSync(path);
      if (!stats.isDirectory() && name !== '' && (!RAW_NAME.test(name) || PTOF_NAME.test(name))) return;
      const real = realpathSync.native(path);
      if (seen.has(real)) return;
      seen.add(real);
      if (stats.isFile()) files.push({ path, name: name || basename(path), stamp: stampOf(stats) });
      else if (!stats.isDirectory()) skipped.push({ path, reason: 'it is not a regular file' });
      else
        for (const entry of readdirSync(path).sort())
          if (!entry.startsWith('.')) visit(join(path, entry), name ? `${name}/${entry}` : entry);
    } catch (error) {
      const broken = (error as NodeJS.ErrnoException).code === 'ENOENT';
      if (name === '' || RAW_NAME.test(name) || !broken) skipped.push({ path, reason: systemCause(error) });
    }
  };
  for (const root of roots) visit(resolve(projectFolder, root), '');
  const uses = new Map<string, number>();
  for (const { name } of files) uses.set(name, (uses.get(name) ?? 0) + 1);
  for (const file of files) if (uses.get(file.name) !== 1) file.name = portablePath(projectFolder, file.path);
  return { files, skipped };
}
