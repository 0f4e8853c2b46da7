// Rewrites the manual's screenshots, from a demo of five days.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createDemo } from '@ermine-ams/core';
import { serve } from '@ermine-ams/web';
import { launchBrowser, settled } from './browser.js';

/** Each one's view and theme. */
const SHOTS = {
  overview: ['overview?runs=not+filter', 'light'],
  checklist: ['checklist', 'light'],
  figures: ['figures', 'light'],
  fit: ['fit?mass=57', 'light'],
  spectra: ['spectra?runs=not+filter', 'dark'],
};

const scratch = mkdtempSync(join(tmpdir(), 'ermine-'));
const project = await createDemo(join(scratch, 'demo'), { days: 5 });
const server = await serve({ project: project.folder, port: 0 });
const browser = await launchBrowser();
try {
  for (const [name, [view, colorScheme]] of Object.entries(SHOTS)) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, colorScheme });
    await page.goto(`${server.url}#/${view}`);
    await settled(page);
    await page.screenshot({
      path: fileURLToPath(new URL(`../docs/images/${name}.png`, import.meta.url)),
    });
  }
} finally {
  await Promise.all([browser.close(), server.close()]);
  rmSync(scratch, { recursive: true });
}
