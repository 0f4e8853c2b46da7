import { randomBytes } from 'node:crypto';
import { closeSync, createWriteStream, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';

import { ErmineError, systemCause } from '../messages/ermine-error.ts';

export function readWhole(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new ErmineError(`Cannot read ${path}: ${systemCause(error)}.`);
  }
}

const draftOf = (path: string): string => `${path}.${randomBytes(6).toString('hex')}.tmp`;

function abandon(path: string, draft: string, error: unknown): never {
  try {
    rmSync(draft, { force: true });
  } catch {
    // The first error is the one to report.
  }
  const { syscall, code } = error as NodeJS.ErrnoException;
  const cause = code === 'ENOENT' ? 'its folder does not exist. Create it, or check the path' : systemCause(error);
  throw syscall ? new ErmineError(`Cannot write ${path}: ${cause}.`) : error;
}

/** Writes beside the target and then renames, so that nobody ever reads half a file. */
export function writeWhole(path: string, content: string | Uint8Array | Uint8Array[]): void {
  const draft = draftOf(path);
  try {
    const descriptor = openSync(draft, 'w');
    try {
      for (const piece of Array.isArray(content) ? content : [content]) writeFileSync(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } catch (error) {
    abandon(path, draft, error);
  }
}

/** As `writeWhole`, for content that is too large to hold at once. */
export async function streamWhole(path: string, pieces: Iterable<string | Uint8Array>): Promise<void> {
  const draft = draftOf(path);
  try {
    await (await import('node:stream/promises')).pipeline(pieces, createWriteStream(draft));
    renameSync(draft, path);
  } catch (error) {
    abandon(path, draft, error);
  }
}
