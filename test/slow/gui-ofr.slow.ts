import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openProject } from '@ermine-ams/core';
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { withCell } from '../../packages/web/src/app/pages/ofr/config-cells.ts';
import { barriers, card, goTo, openPage, served, settled } from '../support/browser.ts';
import { scratchFile, scratchFolder } from '../support/scratch.ts';

const EXAMPLE = fileURLToPath(new URL('../../examples/ofr', import.meta.url));

function projectWith(...files: string[]): string {
  const folder = scratchFolder();
  for (const file of files) cpSync(join(EXAMPLE, file), join(folder, file));
  return folder;
}

async function type(page: Page, cells: Record<string, string>): Promise<void> {
  for (const [label, text] of Object.entries(cells)) {
    await page.getByLabel(label, { exact: true }).fill(text);
    await page.keyboard.press('Enter');
  }
}

async function save(page: Page): Promise<void> {
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await page.getByText('These tables are ofr.yaml').waitFor();
  await settled(page);
}

it('a folder with only a log is a project: its config is started, filled in and saved, and its plots follow', async () => {
  const folder = projectWith('log.csv');
  const page = await openPage(await served(folder));
  await page.getByRole('link', { name: 'Start from log.csv' }).click();
  await page.getByRole('button', { name: 'Start a config' }).click();
  await type(page, {
    'volume of reactor 1': '13.5',
    'value of AmbTemp': '20',
    'units of AmbTemp': '°C',
  });
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await expect
    .poll(() => page.getByRole('alert').allTextContents(), { timeout: 30_000 })
    .toEqual([
      expect.stringMatching(/AmbPres: it is empty.*OHR: it is empty.*Flows › Flow: it is empty/s),
    ]);
  await type(page, {
    'value of AmbPres': '1000',
    'value of OHR': '15',
    'flow of flow 1': '4.5',
    'Leave out after a switch': '1',
    'Bins of age': '8',
  });
  await save(page);
  const text = readFileSync(join(folder, 'ofr.yaml'), 'utf8');
  expect(parse(text)).toMatchObject({
    parameters: { AmbTemp: { value: 20, units: '°C' } },
    flows: [{ flow: 4.5 }],
  });
  expect(text).toContain('volume: 13.5 # In litres.');
  expect(await barriers(page)).toEqual([]);
  await goTo(page, 'ofr?tab=age');
  await page.getByLabel('Colour by').selectOption('RH');
  await page.getByLabel('Day and night').check();
  await settled(page);
  expect(await card(page, 'Org, hardOH in OFR: ratio to ambient').textContent()).toMatch(
    /Day is hour.*OH exposure.*RH.*night/s,
  );
  // The planted curve peaks at 1.87, near 1.7 days.
  const fourth = card(page, 'Quantile means').getByRole('row', {
    name: /^Org hardOH OFR Rat all 4 /,
  });
  expect((await fourth.allTextContents()).join()).toMatch(/^OrghardOHOFRRatall4391\.52.*1\.85/);
  expect(await barriers(page)).toEqual([]);
  await goTo(page, 'export');
  expect(await card(page, 'Preview').locator('pre').textContent()).toMatch(/^run,time,.*Age/);
});

it('a reactor is added with its flow in one save, and every plot is drawn', async () => {
  const folder = projectWith('log.csv', 'ofr.yaml');
  const page = await openPage(await served(folder), 'ofr', 'dark');
  for (const name of ['Add reactor', 'Add flow', 'Remove series 1'])
    await page.getByRole('button', { name }).click();
  await type(page, {
    'name of reactor 2': 'Go',
    'volume of reactor 2': '7',
    'reactor of flow 2': 'Go',
    'flow of flow 2': '3',
  });
  await save(page);
  expect(await page.locator('.warnings').textContent()).toContain('ofr185 is unconfirmed');
  await goTo(page, 'ofr?tab=switching');
  expect(await card(page, 'Flow through each reactor').textContent()).toContain('Go');
  expect(await card(page, 'Oxidants and no-oxidant periods').textContent()).toMatch(
    /ambient.*PAM NoOx.*PAM hardOH.*Go NoOx/s,
  );
  await goTo(page, 'ofr?tab=time');
  expect(await page.getByRole('heading', { level: 2 }).allTextContents()).toEqual([
    'SO4: ambient, and adjusted to ambient',
    'SO4, hardOH in PAM: ratio to ambient',
    'SO4, hardOH in PAM: difference from ambient',
  ]);
});

it('a flow that is cleared and typed anew keeps its units, and the draft outlasts a reload', async () => {
  const folder = projectWith('log.csv', 'ofr.yaml');
  const page = await openPage(await served(folder), 'ofr');
  await type(page, { 'units of flow 1': 'sccm', 'flow of flow 1': '' });
  await type(page, { 'flow of flow 1': '4400' });
  await page.getByLabel('value of AmbPres', { exact: true }).fill('990');
  await page.reload();
  await page.getByLabel('value of AmbPres', { exact: true }).press('Enter');
  await save(page);
  expect(parse(readFileSync(join(folder, 'ofr.yaml'), 'utf8'))).toMatchObject({
    flows: [{ flow: { value: 4400, units: 'sccm' } }],
    parameters: { AmbPres: 990 },
  });
});

it.each([
  ['data: a.csv', ['data', 0, 'dateOrder'], 'dmy', { data: [{ file: 'a.csv', dateOrder: 'dmy' }] }],
  ['series: [Org]', ['series', 0, 'name'], '*', { series: ['*'] }],
  [
    'series: Org',
    ['series', 0, 'error'],
    '0.1 * Org',
    { series: [{ name: 'Org', error: '0.1 * Org' }] },
  ],
  ['series: [Org, SO4]', ['series', 0], undefined, { series: ['SO4'] }],
  ['flows: { flow: 4 }', ['flows', 0, 'flow', 'value'], '5', { flows: [{ flow: 5 }] }],
  ['flows: [{}]', ['flows', 0, 'runs'], '1-5', { flows: [{ runs: '1-5' }] }],
  [
    'parameters: { a: { value: 1, units: K } }',
    ['parameters', 'a', 'units'],
    undefined,
    { parameters: { a: { value: 1 } } },
  ],
  ['parameters: { a: 1 }', ['parameters', 'a', 'value'], undefined, { parameters: { a: null } }],
  [
    'oxidants: [{ postReactor: { value: O3, units: ppb } }]',
    ['oxidants', 0, 'postReactor', 'value'],
    undefined,
    { oxidants: [{ postReactor: { units: 'ppb' } }] },
  ],
  [
    'oxidants: [{ postReactor: { units: ppb } }]',
    ['oxidants', 0, 'postReactor', 'units'],
    undefined,
    { oxidants: [{}] },
  ],
])('a cell of "%s" is edited in any of its forms', (text, path, typed, expected) => {
  expect(parse(withCell(text, path, typed))).toEqual(expected);
});

it("a new config reads no table from outside the project's folder", async () => {
  const project = await openProject(projectWith('ofr.yaml'));
  const outside = scratchFile('log.csv', readFileSync(join(EXAMPLE, 'log.csv')));
  for (const ofrData of [outside, join('..', ...outside.split(/[\\/]/).slice(-2))])
    await expect(project.table('ofr-config', { ofrData })).rejects.toThrow(
      /not a file in the project's folder/,
    );
});
