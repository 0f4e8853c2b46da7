/** The GUI in a real browser. */

import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { ambientIons } from '../../packages/core-ts/dist/science/chemistry/ambient-ions.js';
import {
  barriers,
  card,
  commandIn,
  control,
  downloaded,
  dragOn,
  enter,
  goTo,
  openPage,
  press,
  served,
  settled,
  textOf,
} from '../support/browser.ts';
import { ermine } from '../support/command.ts';
import { daqFile } from '../support/daq-files.ts';
import { FEW_IONS } from '../support/edited.ts';
import { campaign, newProject } from '../support/gui-project.ts';
import { renamed, writeDatasets } from '../support/hdf5-files.ts';
import { once } from '../support/once.ts';
import { scratchFolder } from '../support/scratch.ts';
import { projectOn } from '../support/simulated.ts';
import { csvRecords } from '../support/tables.ts';

/** For the tests that edit nothing. */
const untouched = once(() => newProject({ set: { 'sets.filter': '106-108' } }));

const CE = 'Collection efficiency: a number';
const meanOf = async (page, species) =>
  Number.parseFloat(
    await card(page, 'Means of the selected runs')
      .getByRole('row', { name: species })
      .locator('td')
      .last()
      .textContent(),
  );

it('takes a raw folder to a CSV of the planted species, which its command line gives too', async () => {
  const { raw, runs } = await campaign();
  const folder = join(scratchFolder(), 'my study');
  const page = await openPage(await served(folder, { folders: [dirname(raw)] }));
  await press(page, 'raw/');
  await settled(page);
  await press(page, 'Add this folder');
  await page.getByText('101–112').waitFor();
  await press(page, 'Run');
  await page.getByText('12 runs in 1 file').waitFor();
  await page.getByRole('link', { name: 'See the results' }).click();
  await card(page, 'Species').locator('svg').first().waitFor();
  await page.getByRole('link', { name: 'Export' }).click();
  await enter(control(page, 'Columns'), 'HRNO3, HRSO4');
  const csv = String(await downloaded(page.getByRole('button', { name: 'Download', exact: true })));
  const rows = csvRecords(csv);
  expect(rows.map(({ run }) => Number(run))).toEqual(runs.map(({ number }) => number));
  expect(rows[0].HRNO3 / runs[0].loadings.NO3).toBeCloseTo(1, 1);
  expect(rows[11].HRSO4 / runs[11].loadings.SO4).toBeCloseTo(1, 1);
  expect(ermine(await commandIn(card(page, 'A product')), { cwd: folder }).status).toBe(0);
  expect(readFileSync(join(folder, 'ermine-species.csv'), 'utf8')).toBe(csv);
});

it('an ICARTT download has the start of each run, its errors and its header, and says what it lacks', async () => {
  const page = await openPage((await untouched()).url, 'export?format=ict');
  await control(page, '1σ errors').selectOption('beside');
  await page.getByText('More options').click();
  await enter(page.getByLabel('Further entries'), 'PI=Roe, Jo; MISSION=a=b');
  const lines = String(
    await downloaded(page.getByRole('button', { name: 'Download', exact: true })),
  ).split(/\r?\n/);
  expect([lines[1], lines[4]]).toEqual(['Roe, Jo', 'a=b']);
  expect(lines[Number.parseInt(lines[0], 10) - 1]).toMatch(
    /^Time_Start, ?Time_Stop,.*Org, ?Org_err/,
  );
  await textOf(card(page, 'Preview').locator('.warnings')).toMatch(/ORGANIZATION/);
  await textOf(card(page, 'A product').locator('code')).toMatch(
    /--with-errors --meta "PI=Roe, Jo" --meta MISSION=a=b/,
  );
});

it("a warning's cure is a button, which changes the selection or the recipe", async () => {
  const page = await openPage((await untouched()).url, 'export?every=all');
  await press(card(page, 'Preview'), 'Select “not filter”');
  await page.getByText('averaged with ambient runs').first().waitFor({ state: 'detached' });
  await textOf(card(page, 'A product').locator('code')).toContain('--runs "not filter"');

  const { datasets } = await daqFile();
  const { folder } = await projectOn(
    await writeDatasets(renamed(datasets, { MSClosed: 'Blank' })),
    { ions: FEW_IONS },
  );
  const guessed = await openPage(await served(folder), 'export?product=runs');
  await card(guessed, 'Preview')
    .getByRole('button', { name: /^Set .*“Closed spectra” to Blank/ })
    .click();
  await guessed.getByText('No dataset is named').first().waitFor({ state: 'detached' });
  expect(readFileSync(join(folder, 'ermine.yaml'), 'utf8')).toContain('closedSpectra: Blank');
});

it("an ion that is added changes the command line's result, and undo restores it", async () => {
  const ions = `# my list\nion\n${ambientIons()
    .filter((name) => name !== 'C3H7')
    .join('\n')}\n`;
  const { project, read, url } = await newProject({ ions });
  const exported = () =>
    csvRecords(
      ermine(['export', 'hr', '-p', project.folder, '--runs', '101', '--workers', '1']).stdout,
    )[0];
  const before = exported();
  const page = await openPage(url, 'fit?mass=42');
  await page.keyboard.press('ArrowRight');
  await press(card(page, 'Suggestions'), 'Add C3H7');
  await card(page, 'Fit at m/z 43')
    .locator('svg text', { hasText: /^C3H7$/ })
    .waitFor();
  expect(before.C3H7).toBeUndefined();
  expect(exported().C3H7 / (await campaign()).runs[0].truth.C3H7).toBeCloseTo(1, 1);
  expect(read('ions.csv')).toMatch(/^# my list\n/);
  await page.keyboard.press('Control+z');
  await card(page, 'Fit at m/z 43')
    .locator('svg text', { hasText: /^C3H7$/ })
    .waitFor({ state: 'detached' });
  expect(read('ions.csv')).toBe(ions);
  expect(exported()).toEqual(before);
  await press(page, 'Redo');
  await page.getByRole('button', { name: 'Remove C3H7' }).waitFor();
  await enter(page.getByLabel('Add an ion'), 'C2H3Q');
  await textOf(page.getByRole('alert')).toMatch(/cannot read the ion "C2H3Q"/);
});

it('a recipe that is edited outside shows up in the open page', async () => {
  const { project, url } = await newProject();
  const page = await openPage(url, 'species');
  const atHalf = await meanOf(page, 'SO4');
  appendFileSync(join(project.folder, 'ermine.yaml'), 'ce: 1\n');
  await expect.poll(() => meanOf(page, 'SO4'), { timeout: 60_000 }).toBeCloseTo(atHalf / 2, 2);
  await goTo(page, 'species?tab=ce');
  expect(await control(page, CE).inputValue()).toBe('1');
});

it('a traced value is struck out once the project has changed', async () => {
  const { project, url } = await newProject();
  const page = await openPage(url, 'overview');
  await dragOn(card(page, 'Species'), [0.2, 0.9]);
  await page.locator('.traced').waitFor();
  expect(await page.locator('.traced s').count()).toBe(0);
  appendFileSync(join(project.folder, 'ermine.yaml'), 'ce: 1\n');
  await page.locator('.traced s').waitFor();
});

it('a bad edit is refused beside its field, and a good one shows its result', async () => {
  const { read, url } = await newProject();
  const recipe = read('ermine.yaml');
  const frag = read('frag.csv');
  const page = await openPage(url, 'species?tab=ce');
  const field = control(page, 'Setting: Collection efficiency');
  for (const [text, reason] of [
    ['7', /^Collection efficiency: expected at most 1\. You gave 7\.$/],
    ['0,7', /such as 0.5/],
    ['noSuchSeries', /series "noSuchSeries"/],
  ]) {
    await enter(field.getByRole('textbox'), text);
    await textOf(field.getByRole('alert')).toMatch(reason);
  }
  await goTo(page, 'species');
  const organic = await meanOf(page, 'Org');
  await page.getByRole('button', { name: /^frag_organic of 43:/ }).click();
  const cell = page.getByRole('textbox', { name: 'frag_organic of 43' });
  for (const [text, reason] of [
    ['43,,*', /cannot read/],
    ['frag_nothing[43]', /frag_nothing/],
    ['frag_organic[43]', /cycle|itself/],
  ]) {
    await enter(cell, text);
    await textOf(page.locator('td', { has: cell }).getByRole('alert')).toMatch(reason);
  }
  expect([read('ermine.yaml'), read('frag.csv')]).toEqual([recipe, frag]);
  await enter(cell, '3*43');
  await expect.poll(() => meanOf(page, 'Org'), { timeout: 60_000 }).toBeGreaterThan(1.1 * organic);
  expect(
    read('frag.csv')
      .split('\n')
      .filter((line) => !frag.includes(`${line}\n`)),
  ).toEqual([expect.stringMatching(/^43,.*3\*43$/)]);
});

it('a shape is a simple choice or a table, and the Calibration page shows that a wrong one is wrong', async () => {
  const { project, read, url } = await newProject({ ions: 'N2\nO2\n' });
  const page = await openPage(url, 'calibration');
  const shape = page.getByRole('combobox', { name: 'Peak shape', exact: true });
  const residual = card(page, 'Residual of the shape');
  await textOf(card(page, 'Periods')).toContain('first runs');
  await press(page, 'Width and shape');
  await textOf(residual).toMatch(/off by 0\.\d+%/);
  await shape.selectOption('gaussian');
  await textOf(residual).toMatch(/off by [1-9][\d.]*%/);
  writeFileSync(join(project.folder, 'mine.csv'), 'x,value\n-2,0\n-0.5,0.5\n0,1\n0.5,0.5\n2,0\n');
  await shape.selectOption('from a table');
  await page.getByRole('button', { name: /^Browse for Table of the shape/ }).click();
  await press(page, 'mine.csv');
  await expect
    .poll(() => read('ermine.yaml'), { timeout: 60_000 })
    .toMatch(/shape:\s+from: mine.csv/);
  expect(await shape.locator('option:checked').textContent()).toBe('from a table');
});

it("two tabs cannot overwrite each other's edit unseen", async () => {
  const { read, url } = await newProject();
  const slow = await openPage(url, 'species?tab=ce');
  const quick = await openPage(url, 'species?tab=ce');
  const ce = (page) => control(page, CE);
  await ce(slow).fill('0.7');
  await enter(ce(quick), '0.6');
  await slow.getByText('Last edit: set “Collection efficiency” to 0.6').waitFor();
  await ce(slow).press('Enter');
  await textOf(slow.getByRole('alert')).toMatch(/changed elsewhere.*The file has: 0.6/);
  expect(read('ermine.yaml')).toContain('ce: 0.6');
  await ce(slow).press('Enter');
  await expect.poll(() => ce(quick).inputValue(), { timeout: 60_000 }).toBe('0.7');
});

it('a drag marks a filter period, blacklists runs, and makes a selection that holds on every page', async () => {
  const { project, read, url } = await newProject();
  const page = await openPage(url, 'runs');
  // The axis goes from the end of run 101 to that of run 112.
  const drag = (first, last) =>
    dragOn(card(page, 'Org'), [(first - 101.4) / 11, 0.5], [(last - 100.6) / 11, 0.5]);
  const region = page.getByRole('dialog');
  await drag(106, 108);
  await press(region, 'Mark as filter');
  await control(page, 'Named sets of runs: filter').waitFor();
  await drag(110, 111);
  await press(region, 'Blacklist…');
  await enter(region.getByRole('textbox'), 'a <b>truck</b>: #1');
  expect(await control(page, 'Reason of Blacklist').inputValue()).toBe('a <b>truck</b>: #1');
  expect(read('ermine.yaml')).toContain('filter: 106-108');
  expect([...(await project.table('species')).axes[0].values].slice(-3)).toEqual([108, 109, 112]);
  await drag(102, 104);
  await press(region, 'Select');
  await page.getByRole('link', { name: 'Export' }).click();
  await page.reload();
  await textOf(card(page, 'Preview')).toContain('3 rows');
  expect(await card(page, 'A product').locator('code').textContent()).toContain('--runs 102-104');
});

describe('a plot', () => {
  it('leads from a clicked value to its frag rows and the raw peak', async () => {
    const { url } = await untouched();
    const { runs } = await campaign();
    const page = await openPage(url, 'species?tab=compare&species=NO3&runs=101-103');
    await dragOn(card(page, 'Species'), [0.5, 0.5]);
    const trace = page.getByRole('complementary');
    await trace.getByText('Run 102,').waitFor();
    await trace.locator('svg text', { hasText: /^NO$/ }).waitFor();
    const result = await trace.locator('.steps li span').nth(1).textContent();
    expect(await trace.locator('.traced').textContent()).toContain(result.slice(0, 3));
    expect(Number.parseFloat(result) / runs[1].loadings.NO3).toBeCloseTo(1, 0);
    await trace.getByRole('button', { name: /nitrate\[(46|NO2)\]/ }).click();
    await card(page, 'Fit at m/z 46').waitFor();
    expect(await barriers(page)).toEqual([]);
    await trace.getByRole('link', { name: 'Open in Fit' }).click();
    await trace.waitFor({ state: 'detached' });
    await page.getByText('Open minus closed, run 102').waitFor();
    await page.keyboard.press('ArrowDown');
    await page.getByText('Open minus closed, run 103').waitFor();
  });

  it('of means leads to the selected runs behind them', async () => {
    // The second of four quarters of an hour holds runs 104 to 106.
    const page = await openPage((await untouched()).url, 'overview?every=15min&runs=not filter');
    await dragOn(card(page, 'Species'), [0.3, 0.5], [0.36, 0.5]);
    await textOf(page.getByRole('dialog')).toContain('2 runs 104-105');
    await press(page.getByRole('dialog'), 'Close');
    await dragOn(card(page, 'Species'), [1 / 3, 0.9]);
    await page.getByRole('complementary').getByText('Run 105,').waitFor();
    await page.getByRole('heading', { name: 'The mean of 2 runs' }).waitFor();
    expect(await page.getByRole('button', { name: 'The run after' }).isDisabled()).toBe(true);
  });

  it('of two periods gives the second its own shares and its own peak', async () => {
    const page = await openPage((await untouched()).url, 'spectra?tab=two&a=101-102&b=109-112');
    await press(page, 'Save Two periods');
    const saved = csvRecords(String(await downloaded(page.getByRole('button', { name: 'Data' }))));
    const shares = saved
      .filter(({ series }) => series.startsWith('B'))
      .map((row) => Number(Object.values(row)[2]));
    expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 6);
    await dragOn(card(page, 'Two periods'), [0.3, 0.95]);
    await page.getByRole('complementary').getByText('mean of 4 runs').waitFor();
  });

  it('saves as SVG, PNG and data, and zooms and reads out by keyboard', async () => {
    const { project, url } = await untouched();
    const page = await openPage(url, 'overview');
    const save = async (kind) => {
      await press(page, 'Save Species');
      return downloaded(page.getByRole('button', { name: kind }));
    };
    expect(String(await save('SVG'))).toBe(
      ermine(['plot', 'species', '-p', project.folder]).stdout.trim(),
    );
    expect(String((await save('PNG')).subarray(1, 4))).toBe('PNG');
    const saved = csvRecords(String(await save('Data'))).filter(({ series }) => series === 'SO4');
    const [{ values }] = (await project.table('species', { columns: ['SO4'] })).columns;
    expect(saved.map((row) => Number(row['Mass (µg/m³)']).toFixed(6))).toEqual(
      Array.from(values, (value) => value.toFixed(6)),
    );
    await card(page, 'Species').getByRole('application').press('ArrowLeft');
    await textOf(page.locator('.readout')).toMatch(/SO4[-−\d.]+(×10.*)? µg\/m³/);
    await page.keyboard.press('+');
    await card(page, 'Mass fractions').getByRole('button', { name: 'Show all' }).waitFor();
    expect(page.url()).toContain('time=');
  });

  it('gives the statistics of a dragged region of the image', async () => {
    const { project, url } = await untouched();
    const page = await openPage(
      url,
      `spectra?tab=image&image=all&units=hz&view.image=${JSON.stringify({ y: [27.5, 32.5], contours: 3 })}`,
    );
    await dragOn(card(page, 'Signal by time and mass'), [0.01, 0.01], [0.99, 0.99]);
    const sticks = (
      await project.table('umr', { columns: ['28', '29', '30', '31', '32'] })
    ).columns.flatMap(({ values }) => [...values]);
    const lines = await page.getByRole('dialog').locator('dd').allTextContents();
    expect(lines[0]).toBe('60');
    expect(
      Number.parseFloat(lines[1]) / (sticks.reduce((sum, value) => sum + value) / 60),
    ).toBeCloseTo(1, 2);
    expect(lines.at(-1)).toContain('at m/z 28');
  });
});

it('names with markup stay text, in the pages and in the report', async () => {
  const name = '<img src=x onerror=alert(1)></text>&amp;';
  const { project, read, url } = await newProject({
    set: { blacklist: [{ runs: '112', reason: '</pre><script>alert(2)</script>' }] },
  });
  writeFileSync(
    join(project.folder, 'species.csv'),
    `${read('species.csv')}${name},frag_K,1,,,,\n`,
  );
  const page = await openPage(url, 'overview');
  await card(page, 'Species')
    .locator('svg text', { hasText: name.slice(0, 20) })
    .waitFor();
  await dragOn(card(page, 'Species'), [0.2, 0.01]);
  await goTo(page, 'species?tab=batch');
  await card(page, 'Means of the selected runs').getByRole('cell', { name, exact: true }).waitFor();
  expect(await page.locator('main img, main script').count()).toBe(0);
  await goTo(page, 'export');
  const path = join(scratchFolder(), 'report.html');
  writeFileSync(path, await downloaded(page.getByRole('button', { name: 'Download the report' })));
  await page.goto(pathToFileURL(path).href);
  expect(await page.locator('img, script').count()).toBe(0);
  expect(await page.locator('svg[role=img]').count()).toBeGreaterThan(12);
  expect(await page.locator('pre').first().textContent()).toBe(read('ermine.yaml'));
  expect(await barriers(page)).toEqual([]);
});
