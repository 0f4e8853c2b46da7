import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type ServeOptions, type Server, serve } from '@ermine-ams/web';
import type { Browser, Locator, Page } from 'playwright-core';
import { afterAll, afterEach, beforeEach, expect } from 'vitest';
import { browserPath, launchBrowser, settled } from '../../scripts/browser.js';

export { settled };

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

let browser: Promise<Browser> | undefined;
const servers = [] as Server[];
const pages = [] as Page[];
const errors = [] as string[];

beforeEach(({ skip }) =>
  skip(!browserPath() && !process.env.CI, 'No Chromium is on PATH. Point ERMINE_BROWSER at one.'),
);

/** Every test also shows that its pages logged no error, and asked no other server for anything. */
afterEach(async () => {
  const logged = errors.splice(0);
  for (const page of pages.splice(0)) await page.context().close();
  errors.length = 0;
  expect(logged).toEqual([]);
});

afterAll(async () => {
  await (await browser)?.close();
  for (const server of servers) await server.close();
});

/** Serves a project until the file's tests end, and returns the URL. */
export async function served(
  project: string,
  options: Partial<ServeOptions> = {},
): Promise<string> {
  servers.push(await serve({ project, port: 0, workers: 1, ...options }));
  return servers[servers.length - 1].url;
}

/**
 * A laptop's window on a view such as `fit?mass=43`, once it is drawn. It is closed after the test.
 */
export async function openPage(
  url: string,
  view = '',
  colorScheme: 'light' | 'dark' = 'light',
): Promise<Page> {
  browser ??= launchBrowser();
  const page = await (await browser).newPage({
    viewport: { width: 1280, height: 800 },
    colorScheme,
  });
  page.setDefaultTimeout(60_000);
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()),
  );
  page.on('pageerror', (error) => errors.push(String(error.stack)));
  page.on('request', (request) => {
    const own = [new URL(url).origin, 'data:', 'blob:', 'file:'];
    if (!own.some((start) => request.url().startsWith(start)))
      errors.push(`It asked for ${request.url()}`);
  });
  pages.push(page);
  await page.goto(view ? `${url}#/${view}` : url);
  await settled(page);
  return page;
}

export async function goTo(page: Page, view: string): Promise<void> {
  await page.evaluate((hash) => Object.assign(location, { hash }), `#/${view}`);
  await settled(page);
}

/** A card by its title. */
export const card = (page: Page, title: string): Locator =>
  page.getByRole('region', { name: title, exact: true });

/**
 * Drags across a card's plot, between places given as shares of the area inside its axes, from the
 * top left.
 */
export async function dragOn(plot: Locator, from: [number, number], to = from): Promise<void> {
  const frame = plot.locator('.canvas svg > rect[fill="none"]');
  // The plot is drawn anew when its data arrive.
  await settled(plot.page());
  await plot.locator('.canvas').scrollIntoViewIfNeeded();
  const { x, y, width, height } = (await frame.boundingBox()) ?? {
    x: 0,
    y: 0,
    width: 0,
    height: 0,
  };
  const { mouse } = plot.page();
  await mouse.move(x + from[0] * width, y + from[1] * height);
  await mouse.down();
  await mouse.move(x + to[0] * width, y + to[1] * height, { steps: 4 });
  await mouse.up();
}

/** The bytes of the file that a click saves. */
export async function downloaded(button: Locator): Promise<Buffer> {
  const [file] = await Promise.all([button.page().waitForEvent('download'), button.click()]);
  return readFileSync(await file.path());
}

/** What axe finds serious or critical, and anything that makes the page scroll sideways. */
export async function barriers(page: Page): Promise<string[]> {
  // What is loading is dimmed, which would count as poor contrast.
  await settled(page);
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
  const violations: { id: string; impact: string; nodes: { html: string }[] }[] =
    await page.evaluate(
      'axe.run({ resultTypes: ["violations"] }).then(({ violations }) => violations)',
    );
  const isTooWide = await page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
  return [
    ...violations
      .filter(({ impact }) => /serious|critical/.test(impact))
      .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`),
    ...(isTooWide ? ['The page is wider than the window.'] : []),
  ];
}

export const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();

export async function enter(field, text) {
  await field.fill(text);
  await field.press('Enter');
}

export const eventually = (read) => expect.poll(read, { timeout: 60_000 });
export const textOf = (locator) => eventually(() => locator.textContent());

/** A control by its whole label. */
export const control = (scope, label) => scope.getByLabel(label, { exact: true });

/** Goes to a page by the side bar, as a user does. */
export async function visit(page, title) {
  await page
    .getByRole('navigation', { name: 'Pages' })
    .getByRole('link', { name: title, exact: true })
    .click();
  await settled(page);
}

/** Drops a file of the user's computer onto the page. */
export async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], fileName));
      return transfer;
    },
    [name, [...Buffer.from(content)]],
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

/** The words after `ermine` of the command in a part of the page. */
export async function commandIn(scope) {
  const command = await scope.locator('.command code').first().textContent();
  return [...command.matchAll(/"(.*?)"|(\S+)/g)]
    .map(([, quoted, plain]) => quoted ?? plain)
    .slice(1);
}
