/** No edit is lost or misplaced. */
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import {
  card,
  control,
  dragOn,
  enter,
  eventually,
  goTo,
  openPage,
  press,
  settled,
  textOf,
  visit,
} from '../support/browser.ts';
import { FEW_IONS } from '../support/edited.ts';
import { newProject } from '../support/gui-project.ts';
import { once } from '../support/once.ts';
import { csvRecords } from '../support/tables.ts';

const FILES = ['ermine.yaml', 'species.csv', 'frag.csv'];

const shared = once(async () => {
  const made = await newProject({ ions: FEW_IONS });
  const path = (name) => join(made.project.folder, name);
  return { ...made, path, atStart: FILES.map(made.read) };
});

beforeEach(async () => {
  const { path, atStart } = await shared();
  for (const [at, name] of FILES.entries()) writeFileSync(path(name), atStart[at]);
});

const RIE = 'Relative ionisation efficiencies';
const CE = 'Collection efficiency: a number';
const editorOf = (page) => page.getByRole('textbox', { name: 'Text of ermine.yaml' });
const notSaved = (page) => page.getByRole('region', { name: 'Not saved' });

it('comments stay when one value of a form is changed', async () => {
  const { url, path, read } = await shared();
  const written = `rie:
  # measured in May
  NH4: 3.9 # with nitrate
  SO4: 1.15 # with sulphate
sets:
  # by the logbook
  filter: 106-107 # the first
  day: 101-103 # sunny
blacklist:
  # the door was open
  - runs: 111 # Ana's note
    reason: door
  - { runs: 112, reason: truck } # it idled
`;
  appendFileSync(path('ermine.yaml'), written);
  const page = await openPage(url, 'species?tab=ie');
  await enter(control(page, `${RIE}: SO4`), '1.2');
  await visit(page, 'Runs');
  await enter(control(page, 'Named sets of runs: filter'), '106-108');
  await enter(control(page, 'Reason of Blacklist 1'), 'draught');
  await eventually(() => read('ermine.yaml')).toContain(
    written
      .replace('1.15', '1.2')
      .replace('106-107', '106-108')
      .replace('reason: door', 'reason: draught'),
  );
});

it('a text that is typed outlasts another page and a reload, and shows its slips on their lines', async () => {
  const { url, read, recipe } = await shared();
  const page = await openPage(url, 'settings?tab=text');
  const lines = read('ermine.yaml').split('\n').length;
  await editorOf(page).press('Control+End');
  await page.keyboard.type('leastSnr: -4');
  await textOf(page.getByRole('alert')).toMatch(
    new RegExp(`^Line ${lines}: .*at least 0\\. You gave -4`),
  );
  expect(await page.locator('.cm-lintRange-error').allTextContents()).toEqual(['leastSnr: -4']);
  await visit(page, 'Export');
  await page.reload();
  await notSaved(page).getByRole('link', { name: 'Go back to it' }).click();
  await editorOf(page).press('Control+End');
  for (const key of ['Backspace', 'Backspace', '7', 'Control+s']) await page.keyboard.press(key);
  await eventually(() => recipe().leastSnr).toBe(7);
  await visit(page, 'Export');
  expect(await notSaved(page).count()).toBe(0);
});

it('what is refused after the page was left stays in view until it is dismissed', async () => {
  const { url, read, recipe } = await shared();
  const before = read('ermine.yaml');
  const page = await openPage(url, 'settings');
  await control(page, "Zone of the DAQ's clock").fill('Europe/Zurik');
  await visit(page, 'Export');
  await visit(page, 'Runs');
  await textOf(notSaved(page)).toMatch(
    /Zone of the DAQ's clock.*Europe\/Zurik.*such as Europe\/Zurich/,
  );
  expect(read('ermine.yaml')).toBe(before);
  await press(page, "Discard Zone of the DAQ's clock");

  const other = await openPage(url, 'settings');
  await visit(page, 'Settings');
  await control(page, CE).fill('0.7');
  await enter(control(other, CE), '0.6');
  await eventually(() => recipe().ce).toBe(0.6);
  await visit(page, 'Export');
  await textOf(notSaved(page)).toMatch(/Collection efficiency: “0.7”.*changed elsewhere.*has: 0.6/);
  expect(recipe().ce).toBe(0.6);
});

it('a value is saved beside what another tab has saved meanwhile', async () => {
  const { url, path, recipe } = await shared();
  appendFileSync(path('ermine.yaml'), 'rie: { NO3: 1.1, SO4: 1.2, NH4: 4 }\n');
  const page = await openPage(url, 'species?tab=ie');
  const other = await openPage(url, 'species?tab=ie');
  await control(page, `${RIE}: SO4`).fill('1.31');
  await press(other, `Remove NO3 from ${RIE}`);
  await eventually(() => recipe().rie).toEqual({ SO4: 1.2, NH4: 4 });
  await visit(page, 'Export');
  await eventually(() => recipe().rie).toEqual({ SO4: 1.31, NH4: 4 });
});

it('a cell is saved to its own row when another tab has removed the row above', async () => {
  const { url, read } = await shared();
  const page = await openPage(url, 'species?tab=batch');
  const other = await openPage(url, 'species?tab=batch');
  await page.getByRole('button', { name: /^rie of SO4:/ }).click();
  await page.keyboard.press('Control+a');
  await page.keyboard.type('1.27');
  await press(other, 'Remove the row NO3');
  await control(page, 'Remove the row NO3').waitFor({ state: 'detached' });
  await page.keyboard.press('Enter');
  await page.keyboard.press('Enter');
  const ries = () =>
    Object.fromEntries(csvRecords(read('species.csv')).map(({ species, rie }) => [species, rie]));
  await eventually(ries).toMatchObject({ Org: '1.4', SO4: '1.27', NH4: '4' });
  expect(ries().NO3).toBeUndefined();
});

it('× in the view of one frag column clears only that cell', async () => {
  const { url, read } = await shared();
  const at30 = () => csvRecords(read('frag.csv')).find(({ mz }) => mz === '30');
  const before = at30();
  expect([before.frag_nitrate, before.frag_air, before.frag_organic]).not.toContain('');
  const page = await openPage(url, 'species');
  await press(page, 'Clear frag_organic of 30');
  await eventually(at30).toEqual({ ...before, frag_organic: '' });
});

it('a recipe that would break the pages is not written', async () => {
  const { url, read } = await shared();
  const before = read('ermine.yaml');
  const page = await openPage(url, 'settings?tab=text');
  for (const [text, reason] of [
    [
      `${before}ce: cdec\nfit: { weighted: false }\n`,
      /^Line \d+: ce: .*"cdec"\. Did you mean "cdce"/,
    ],
    [`${before}ce: cdec\ntimeZone: Europe/Zurich\n`, /"cdec"/],
    [`${before}elemental: { species: HRnope }\n`, /no species "HRnope"/],
    [`${before}shape: { from: nowhere.csv }\n`, /nowhere.csv does not exist/],
    [`${before}width: { b: 0 }\n`, /0 samples wide/],
    [`${before}layout: { singleIon: { dataset: nope } }\n`, /No raw file can be used.*no column/s],
    [
      `${before}chamber: { start: 2026-05-12T05:00, stop: 2026-05-12T04:00 }\n`,
      /not after the start/,
    ],
    ['', /An empty ermine.yaml would lose every setting/],
  ]) {
    await editorOf(page).press('Control+a');
    await page.keyboard.press('Delete');
    await page.keyboard.insertText(text);
    await press(page, 'Save');
    await settled(page);
    await textOf(page.getByRole('alert')).toMatch(reason);
    expect(read('ermine.yaml')).toBe(before);
  }
});

it('a drag past either edge of a plot takes the first and the last run', async () => {
  const page = await openPage((await shared()).url, 'runs');
  for (const [from, to, runs] of [
    [0.22, -0.03, '3 runs 101-103'],
    [-0.02, 0.12, '2 runs 101-102'],
    [0.88, 1.01, '2 runs 111-112'],
  ]) {
    await dragOn(card(page, 'Org'), [from, 0.5], [to, 0.5]);
    await textOf(page.getByRole('dialog')).toContain(runs);
    await press(page.getByRole('dialog'), 'Close');
  }
});

it('each kind of setting has a control that fits, and is found by its words', async () => {
  const { url, recipe } = await shared();
  const page = await openPage(url, 'settings');
  await page
    .getByRole('combobox', { name: 'Collection efficiency', exact: true })
    .selectOption('by composition (CDCE)');
  await enter(control(page, 'Ionisation efficiency'), '1.3e-7');
  await enter(control(page, `Add to ${RIE}`), 'NH4');
  await page.keyboard.type('3.80');
  await page.keyboard.press('Enter');
  await control(page, 'Find a setting').fill('reference airbeam runs');
  await press(page, 'Pick runs for Reference runs');
  await page.getByLabel(/^To run/).fill('2');
  await press(page, 'Take 3 runs');
  await goTo(page, 'settings?find=fractions');
  await press(page, 'Remove 91 from Masses of the fractions');
  await enter(control(page, 'Masses of the fractions'), '115, 137');
  await eventually(recipe).toMatchObject({
    ce: 'cdce',
    ie: 1.3e-7,
    rie: { NH4: 3.8 },
    airbeam: { reference: '101-103' },
    fractions: [43, 44, 55, 57, 60, 73, 82, 115, 137],
  });
  await press(page, 'Reset Masses of the fractions');
  await eventually(() => recipe().fractions).toBeUndefined();
});

it('Tab goes on to the next value, Escape takes back one input, and a double click removes one entry', async () => {
  const { url, read, recipe } = await shared();
  const page = await openPage(url, 'settings');
  const keys = async (...steps) => {
    for (const step of steps)
      await (/^(Tab|Enter|Escape)$/.test(step)
        ? page.keyboard.press(step)
        : page.keyboard.type(step));
  };
  await control(page, `Add to ${RIE}`).focus();
  await keys('NH4', 'Tab', '3.8', 'Enter');
  await eventually(() => recipe().rie).toEqual({ NH4: 3.8 });
  await goTo(page, 'settings?find=inlet');
  await control(page, 'Temperature at the inlet').focus();
  await keys('295', 'Enter');
  await control(page, 'Pressure at the inlet').focus();
  await keys('950', 'Enter');
  await eventually(() => recipe().inlet).toEqual({ temperature: 295, pressure: 950 });
  await page.getByLabel(/^Temperature of/).focus();
  await keys('293', 'Tab', '5', 'Escape', '1000', 'Enter');
  await eventually(() => recipe().inlet.flowAt).toEqual({ temperature: 293, pressure: 1000 });
  await goTo(page, 'settings?find=fractions');
  await control(page, 'Remove 43 from Masses of the fractions').dblclick();
  await settled(page);
  expect(recipe().fractions).toEqual([44, 55, 57, 60, 73, 82, 91]);
  await goTo(page, 'species?tab=batch');
  await textOf(card(page, 'Species table')).toContain("replaces the table's RIE of NH4");
  await page.getByRole('button', { name: /^rie of SO4:/ }).focus();
  await keys('1.25', 'Tab', '0.9', 'Enter');
  await eventually(() => csvRecords(read('species.csv'))[2]).toMatchObject({
    species: 'SO4',
    rie: '1.25',
    ce: '0.9',
  });
});
