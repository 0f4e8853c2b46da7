/** Whole analyses in the GUI, from an empty folder. */
import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { createDemo } from '@ermine-ams/core';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { simulateTofwerk } from '../../packages/core-ts/dist/simulate/tofwerk-writer.js';
import {
  card,
  commandIn,
  control,
  downloaded,
  dragOn,
  drop,
  enter,
  eventually,
  goTo,
  openPage,
  press,
  served,
  settled,
  textOf,
  visit,
} from '../support/browser.ts';
import { ermine } from '../support/command.ts';
import { FEW_IONS } from '../support/edited.ts';
import { campaign, newProject } from '../support/gui-project.ts';
import { packedExperiment } from '../support/igor-files.ts';
import { once } from '../support/once.ts';
import { scratchFolder } from '../support/scratch.ts';
import { projectOn, simulatedProject } from '../support/simulated.ts';
import { csvRecords, valuesOf } from '../support/tables.ts';

const untouched = once(() => newProject({ set: { 'sets.filter': '106-108' } }));

/** A page on a new project, with these raw files added. */
async function started(raw) {
  const folder = join(scratchFolder(), 'study');
  const page = await openPage(await served(folder, { folders: [raw] }));
  await press(page, 'Add this folder');
  await press(page, 'Run');
  await page.getByRole('link', { name: 'Go on with the checklist' }).click();
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  return { page, folder, read, recipe: () => parse(read('ermine.yaml')) };
}

async function follow(page, action) {
  await visit(page, 'Checklist');
  await page.getByRole('link', { name: action }).click();
  await settled(page);
}

it('the checklist leads from raw files to a paper with the planted means', async () => {
  const { raw, runs } = await campaign();
  const { page, folder, read, recipe } = await started(raw);
  const states = () => page.locator('.checklist .verdict').allTextContents();
  await eventually(states).toEqual([
    'done',
    'done',
    'to do',
    'waiting',
    'to do',
    'to do',
    'done',
    'to do',
    'to do',
  ]);
  await press(page, 'Set “filter” to 106-108');
  await eventually(recipe).toMatchObject({ sets: { filter: '106-108' } });
  await follow(page, 'Fit the air corrections');
  await press(page, 'Work it out');
  await press(page, 'Apply');
  await page.getByText('Last edit: apply air').waitFor();
  await follow(page, 'Give or calibrate the IE');
  await enter(control(page, 'Ionisation efficiency'), '1.2e-7');
  await follow(page, 'Choose the CE');
  // The simulator's CE is 0.5, so the loadings come out at 0.8 of the planted ones.
  await enter(control(page, 'Collection efficiency: a number'), '0.625');
  await goTo(page, 'sources?matrix=Org&factorsA=2&factorsB=1');
  await press(card(page, 'Solution A'), 'Keep in the recipe');
  await eventually(recipe).toMatchObject({ ie: 1.2e-7, ce: 0.625, pmf: { factors: 2 } });
  await follow(page, "Write the paper's folder");
  await enter(control(page, 'Principal investigator'), 'Roe, Jo');
  await eventually(recipe).toMatchObject({ archive: { pi: 'Roe, Jo' } });
  await press(page, 'Write the folder');
  await textOf(card(page, 'The methods text')).toContain('0.625');
  const ambient = runs.filter(({ number }) => number < 106 || number > 108);
  const planted = ambient.reduce((sum, { loadings }) => sum + loadings.SO4, 0) / ambient.length;
  const { mean } = csvRecords(read('paper/tables/means.csv')).find(({ name }) => name === 'SO4');
  expect(Math.abs(mean / (0.8 * planted) - 1)).toBeLessThan(0.03);
  expect(read('paper/archive/species.ict')).toContain('Roe, Jo');
  await visit(page, 'Checklist');
  await eventually(states).toEqual(Array(9).fill('done'));
  appendFileSync(join(folder, 'ermine.yaml'), 'leastSnr: 5\n');
  await eventually(async () => (await states()).at(-1)).toBe('look again');
});

it("a dropped counter's table calibrates the IE, and the recipe's comments stay", async () => {
  const { folder: demo } = await createDemo(join(scratchFolder(), 'salts'), {
    kind: 'calibrations',
  });
  const { page, folder, read, recipe } = await started(join(demo, 'raw'));
  appendFileSync(
    join(folder, 'ermine.yaml'),
    'ie: 1e-7 # a guess\nrie:\n  # of last year\n  NH4: 3 # doubtful\n',
  );
  await drop(page, 'steps.csv', readFileSync(join(demo, 'first-steps.csv')));
  await press(page, "A counter's table, for the IE");
  await press(page, 'Work it out');
  await press(page, 'Apply');
  await page.getByText('Last edit: apply ie').waitFor();
  expect([recipe().ie].flat().at(-1).value / 1.2e-7).toBeCloseTo(1, 1);
  expect([recipe().rie.NH4].flat().at(-1).value / 4).toBeCloseTo(1, 1);
  for (const comment of ['# a guess', '# of last year', '# doubtful'])
    expect(read('ermine.yaml')).toContain(comment);
});

it('single files are picked, and files of another instrument only after a warning', async () => {
  const both = scratchFolder();
  cpSync((await campaign()).raw, both, { recursive: true });
  const [daq] = readdirSync(both);
  await simulateTofwerk(both, { runs: 2 });
  const tofwerk = readdirSync(both).find((name) => name.endsWith('.h5'));
  const folder = join(scratchFolder(), 'study');
  const page = await openPage(await served(folder, { folders: [both] }));
  await press(page, 'Add this folder');
  await textOf(page.getByRole('alert')).toMatch(
    /mix instruments: .*AMS DAQ files.*Nothing has been added/,
  );
  expect(existsSync(folder)).toBe(false);
  await press(page, 'Leave them out');
  await control(page, daq).check();
  await press(page, 'Add 1 file');
  await page.getByText('101–112').waitFor();
  await control(page, tofwerk).check();
  await press(page, 'Add 1 file');
  await textOf(page.getByRole('alert')).toContain('Tofwerk files');
  expect(parse(readFileSync(join(folder, 'ermine.yaml'), 'utf8')).raw).toEqual([
    expect.stringContaining(daq),
  ]);
});

it('peaks are named by clicks, a window is dragged, and lost calibration ions are named', async () => {
  const { project, url, recipe } = await newProject({ ions: FEW_IONS });
  const axis = await project.table('calibration', { runs: '101' });
  const [intercept, slope, power] = ['intercept', 'slope', 'power'].map(
    (name) => valuesOf(axis, name)[0],
  );
  const sampleOf = (mz) => intercept + slope * mz ** power;
  const page = await openPage(url, 'calibration?tab=peaks&x.samples=[10000,16000]');
  for (const [ion, mz] of [
    ['H2O', 18.01],
    ['O2', 31.9893],
  ]) {
    await dragOn(card(page, 'Spectrum by sample'), [(sampleOf(mz) + 15 - 10000) / 6000, 0.3]);
    await enter(page.getByLabel(/^The ion at sample/), ion);
    await page.getByLabel(/^The ion at sample/).waitFor({ state: 'detached' });
  }
  await eventually(() => recipe().calibration?.peaks.map(({ ion }) => ion)).toEqual(['H2O', 'O2']);
  expect(Math.abs(recipe().calibration.peaks[1].sample - sampleOf(31.9893))).toBeLessThan(1);

  await goTo(page, 'calibration');
  await enter(control(page, 'Calibration ions').and(page.locator('input')), 'N2');
  await textOf(page.getByRole('alert')).toContain('at least two ions');
  await enter(control(page, 'Calibration ions').and(page.locator('input')), 'O2, Xe');
  await textOf(page.locator('main')).toMatch(
    /no peak of Xe was found.*Two ions leave no residual/s,
  );
  expect(recipe().calibration.ions).toEqual(['N2', 'O2', 'Xe']);

  await goTo(page, 'calibration?tab=sticks&mass=44&x.stick44=[43.5,44.5]');
  const plot = card(page, 'Stick at m/z 44');
  const [, low, high] = /from ([\d.]+) to (\d+\.\d+)/.exec(await plot.textContent()).map(Number);
  await dragOn(plot, [high - 43.5, 0.5], [0.8, 0.5]);
  await eventually(() => recipe().umr?.windows).toEqual({ 44: [low, expect.closeTo(44.3, 2)] });
  await textOf(plot).toContain(`to ${recipe().umr.windows[44][1].toFixed(3)}`);
});

it('a spectrum that cannot be calibrated leads to its peaks, and two names calibrate it', async () => {
  const gas = { Au: 500, Fe: 9000, Cu: 3000, Ga: 1500, Ag: 2000, Y: 800, V: 700, Al: 4000 };
  const metals = { gas, background: {}, loadings: {}, loggedErrorPpm: 3e5, closedS: 0 };
  const { project, runs } = await simulatedProject(
    { runs: 3, edit: (plan) => Object.assign(plan, metals) },
    { ions: Object.keys(gas).join('\n') },
  );
  const { intercept, slope, power } = runs[0].calibration;
  const page = await openPage(await served(project.folder), 'checklist');
  await page.getByRole('link', { name: 'Name peaks' }).click();
  await card(page, 'Spectrum by sample').waitFor();
  await goTo(page, 'calibration?tab=peaks&x.samples=[10000,22000]');
  for (const [ion, mz] of Object.entries({ Al: 26.981, Fe: 55.934 })) {
    const sample = intercept + slope * mz ** power;
    await dragOn(card(page, 'Spectrum by sample'), [(sample - 10000) / 12000, 0.3]);
    await enter(page.getByLabel(/^The ion at sample/), ion);
    await page.getByLabel(/^The ion at sample/).waitFor({ state: 'detached' });
  }
  await goTo(page, 'fit?mass=107&spectrum=open');
  const signal = card(page, 'Ions at m/z 107').getByText('±');
  expect(Number.parseFloat(await signal.textContent()) / gas.Ag).toBeCloseTo(1, 1);
});

it('Fit opens on an ambient run, and its address names that run', async () => {
  const { folder } = await projectOn((await campaign()).raw, {
    ions: 'N2\nO2\nSO\n',
    set: { 'sets.filter': '101-103' },
  });
  const page = await openPage(await served(folder), 'fit');
  await card(page, 'Fit at m/z 48').getByText('run 104').waitFor();
  await page.keyboard.press('ArrowDown');
  await eventually(() => page.url()).toMatch(/run=105/);
  await page.reload();
  await card(page, 'Fit at m/z 48').getByText('run 105').waitFor();
});

it("the trace's heading follows its run, and a mean and a fraction are explained", async () => {
  const { project, url } = await untouched();
  const table = await project.table('species', { columns: ['Org', 'NO3', 'SO4', 'NH4', 'Chl'] });
  const organic = valuesOf(table, 'Org');
  const page = await openPage(url, 'overview');
  const trace = page.getByRole('complementary');
  const traced = async () => Number(/[\d.]+/.exec(await page.locator('.traced').textContent())[0]);
  await dragOn(card(page, 'Species'), [1 / 11, 0.9]);
  expect(await traced()).toBeCloseTo(organic[1], 3);
  await press(trace, 'The run after');
  await eventually(traced).toBeCloseTo(organic[2], 3);
  await press(trace, 'Close');
  await dragOn(card(page, 'Mass fractions'), [1 / 11, 0.95]);
  const sum = table.columns.reduce((total, { values }) => total + values[1], 0);
  await trace
    .getByRole('heading', { name: `Org ÷ the sum = ${Number((organic[1] / sum).toPrecision(4))}` })
    .waitFor();
  await goTo(page, 'overview?every=15min');
  await dragOn(card(page, 'Species'), [0.005, 0.9]);
  const listed = async () =>
    (await trace.locator('.runs-of-mean span').allTextContents()).map(Number.parseFloat);
  await eventually(listed).toEqual(organic.slice(0, 3).map((value) => expect.closeTo(value, 3)));
  expect(await traced()).toBeCloseTo((organic[0] + organic[1] + organic[2]) / 3, 3);
});

it('Export previews the very file that it writes', async () => {
  const page = await openPage((await untouched()).url, 'export');
  for (const [format, errors] of [
    ['csv', 'instead'],
    ['tsv', 'beside'],
    ['itx', ''],
  ]) {
    await control(page, 'Format').selectOption(format);
    await control(page, '1σ errors').selectOption(errors);
    await settled(page);
    const file = String(
      await downloaded(page.getByRole('button', { name: 'Download', exact: true })),
    );
    expect(await card(page, 'Preview').locator('pre').textContent()).toBe(file);
  }
});

it('a submission holds the fields of its form, and names those that it lacks', async () => {
  const page = await openPage((await untouched()).url, 'export');
  const form = card(page, 'For the AMS spectral database');
  await control(form, 'Origin of the submission').selectOption('ambient');
  await control(form, 'Vaporiser of the submission').selectOption('standard');
  await control(form, 'Experimenter of the submission').fill('A. Author');
  const files = unzipSync(
    await downloaded(form.getByRole('button', { name: 'Download the submission' })),
  );
  expect(Object.keys(files)).toEqual([
    'spectrum.itx',
    'spectrum_supp.itx',
    'A_2_NDec_V_UMR_S_spectrum.h5',
  ]);
  expect(String(Buffer.from(files['spectrum.itx']))).toContain('"A. Author"');
  await textOf(form).toContain('The database will ask for GroupStr, AerosolPerturbation,');
});

it("a plot's command repeats its zoom and what is hidden", async () => {
  const { project, url } = await untouched();
  const page = await openPage(url, `overview?view.species=${JSON.stringify({ hidden: ['NO3'] })}`);
  await dragOn(card(page, 'Species'), [0.2, 0.5], [0.7, 0.5]);
  await press(page, 'Zoom');
  await press(page, 'Save Species');
  const words = await commandIn(card(page, 'Species'));
  const saved = String(await downloaded(page.getByRole('button', { name: 'SVG' })));
  const cwd = scratchFolder();
  expect(words).toContain('--x-range');
  expect(ermine(words, { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, 'species.svg'), 'utf8')).toBe(saved);
  expect(saved).not.toBe(
    ermine(['plot', 'species', '-p', project.folder, '--hide', 'NO3']).stdout.trim(),
  );
});

it('a figure is made at its printed size, and its command draws the same', async () => {
  const { url, recipe } = await newProject({ ions: FEW_IONS });
  const page = await openPage(url, 'figures?figure=diurnal');
  await enter(control(page, 'A new figure'), 'first');
  await card(page, 'first').waitFor();
  await enter(control(page, 'Width'), '127');
  await press(page, 'Add a panel');
  await control(page, '(b)').selectOption('spectrum');
  await card(page, 'Panel b').getByText('Title and axes').click();
  await enter(control(page, 'Title of panel b'), '<b>Sticks</b>');
  await enter(control(page, 'To of x of panel b'), '100');
  await eventually(() => recipe().figures.first).toMatchObject({
    width: 127,
    panels: [{ plot: 'species' }, { plot: 'spectrum', title: '<b>Sticks</b>', x: { max: 100 } }],
  });
  const sheet = card(page, 'As printed');
  await sheet.locator('text', { hasText: '(b) <b>Sticks</b>' }).waitFor();
  await settled(page);
  // 127 mm are five inches.
  expect((await sheet.locator('svg').first().boundingBox()).width).toBeCloseTo(5 * 96, 0);
  const saved = String(await downloaded(sheet.getByRole('button', { name: 'SVG' })));
  expect(ermine((await commandIn(sheet)).slice(0, -2)).stdout.trim()).toBe(saved);
  expect(
    String((await downloaded(sheet.getByRole('button', { name: 'PDF' }))).subarray(0, 4)),
  ).toBe('%PDF');
});

it('dropped files become outside series, an import and a comparison, and replace no file', async () => {
  const { project, url, read, recipe } = await newProject({ ions: FEW_IONS });
  const { runs } = await campaign();
  const rows = runs.map(
    ({ timeMs, loadings }) => `${new Date(timeMs).toISOString()},${2 * (loadings.SO4 ?? 0)}`,
  );
  const table = `time,SO4\n${rows.join('\n')}\n`;
  writeFileSync(join(project.folder, 'other.csv'), 'mine');
  const page = await openPage(url, 'overview');
  await drop(page, 'other.csv', table);
  await press(page, 'An export to compare with');
  const cells = card(page, 'ermine against the export').locator('tbody td');
  await eventually(async () => Number(await cells.nth(3).textContent())).toBeCloseTo(0.5, 1);
  expect([read('other.csv'), read('other-2.csv')]).toEqual(['mine', table]);

  await drop(page, 'species.csv', table.replace('SO4', 'monitor'));
  await press(card(page, 'What is species-2.csv?'), 'Outside series');
  await eventually(() => recipe().series).toEqual(['species-2.csv']);
  await card(page, 'Any column or formula').locator('text', { hasText: 'monitor' }).waitFor();

  await drop(page, 'pika.pxp', packedExperiment({ ExactMassText: ['N2', 'O2', 'C7H7'] }));
  await press(page, 'An Igor experiment to import');
  await card(page, 'What would be brought over').getByText('ions.csv').first().waitFor();
  expect(read('ions.csv')).not.toContain('C7H7');
  await press(page, 'Import');
  await eventually(() => read('ions.csv')).toContain('C7H7');

  await drop(page, 'mine.pxp', packedExperiment({ picked: ['N2', 'O2', 'C8H9'] }));
  await press(page, 'An Igor experiment to import');
  await page.getByText('Waves with other names', { exact: true }).click();
  await page.getByLabel('Ion list of the experiment').fill('picked');
  await page.keyboard.press('Enter');
  await card(page, 'What would be brought over').getByText('root:picked').waitFor();
  await press(page, 'Import');
  await eventually(() => read('ions.csv')).toContain('C8H9');

  await drop(page, 'run_m.hdf', 'raw');
  await textOf(card(page, 'A dropped file')).toContain('run_m.hdf is no table');
});
