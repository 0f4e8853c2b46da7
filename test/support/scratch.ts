import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

// Vitest loads this module afresh for each test file, so each has its own folder.
const root = mkdtempSync(join(tmpdir(), 'ermine-test-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A new, empty folder that is removed after the file's tests. */
export function scratchFolder(): string {
  return mkdtempSync(join(root, 'case-'));
}

export function scratchFile(name: string, content: string | Uint8Array): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}
