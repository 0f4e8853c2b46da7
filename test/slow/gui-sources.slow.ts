import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { barriers, card, dragOn, goTo, openPage, served, settled } from '../support/browser.ts';
import { once } from '../support/once.ts';
import { simulatedProject } from '../support/simulated.ts';
import { namesOf, textsOf, valuesOf } from '../support/tables.ts';

const WAIT = { timeout: 30_000 };

const study = once(async () => {
  const { project } = await simulatedProject(
    { runs: 12 },
    { set: { pmf: { factors: 1, seeds: 2, species: 'Org', library: 'library.csv' } } },
  );
  writeFileSync(
    join(project.folder, 'library.csv'),
    'mz,oily,<b>aged</b>\n28,0,9\n29,2,3\n41,4,1\n43,5,2\n44,0,9\n55,4,1\n57,5,0\n',
  );
  return { project, url: await served(project.folder) };
});

test('two solutions stand side by side with the numbers of their products, and one can be kept', async () => {
  const { project, url } = await study();
  const page = await openPage(url, 'sources?matrix=HROrg');
  const ratios = valuesOf(
    await project.table('pmf-summary', { species: 'HROrg', factors: [1, 2] }),
    'Q_Qexp',
  );
  await card(page, 'factor2').getByText('CHOgt1').waitFor();
  for (const [at, side] of ['A', 'B'].entries())
    expect(await card(page, `Solution ${side}`).textContent()).toContain(
      `Q/Qexp ${ratios[at].toFixed(3)}`,
    );
  expect([await card(page, 'factor1').count(), await card(page, 'factor2').count()]).toEqual([
    2, 1,
  ]);
  expect(await barriers(page)).toEqual([]);
  await goTo(page, 'sources');
  await card(page, 'Solution B').getByLabel('FPEAK').selectOption('0.5');
  await card(page, 'Solution B').getByRole('button', { name: 'Keep in the recipe' }).click();
  await expect
    .poll(() => readFileSync(join(project.folder, 'ermine.yaml'), 'utf8'), { timeout: 30_000 })
    .toMatch(/factors: 2.*fpeak: 0.5/s);
});

test('every part of the page draws, and a name in the library stays text', async () => {
  const { project, url } = await study();
  const view = 'sources?factorsA=1&factorsB=2&fpeakA=0&fpeakB=0&most=3&tab=';
  const page = await openPage(url, `${view}matches`, 'dark');
  const [best] = textsOf(await project.table('pmf-matches', { factors: 1, fpeak: 0 }), 'match');
  expect(await card(page, 'Best matches of A').getByRole('row').nth(1).textContent()).toContain(
    best,
  );
  expect(await card(page, 'Best matches of A').textContent()).toContain('<b>aged</b>');
  for (const [tab, plots] of Object.entries({
    series: 6,
    residuals: 6,
    counts: 2,
    clusters: 2,
    settings: 0,
  })) {
    await goTo(page, view + tab);
    await settled(page);
    await expect
      .poll(() => page.locator('.canvas svg > rect[fill="none"]').count(), {
        timeout: 30_000,
        message: tab,
      })
      .toBe(plots);
    expect(await page.locator('.problem').allTextContents(), tab).toEqual([]);
  }
  expect(await barriers(page)).toEqual([]);
});

test('a match is overlaid and anchored, factors are named, and the solution is kept with its runs', async () => {
  const { project, url } = await study();
  const recipe = () => parse(readFileSync(join(project.folder, 'ermine.yaml'), 'utf8')).pmf;
  const view = 'sources?factorsA=2&factorsB=1&fpeakA=0&fpeakB=0&runs=101-110&tab=';
  const page = await openPage(url, `${view}matches`);
  const matches = card(page, 'Best matches of A');
  await matches.getByRole('button', { name: 'Overlay oily on factor2' }).click();
  await card(page, 'factor2')
    .getByText(/^oily \(r 0\.\d+\)/)
    .waitFor();
  await matches.getByRole('button', { name: 'Anchor a factor to oily' }).first().click();
  await card(page, 'Anchors of A').getByRole('cell', { name: 'oily' }).first().waitFor();
  await card(page, 'Solution A').getByRole('button', { name: 'Keep in the recipe' }).click();
  await expect.poll(recipe, WAIT).toMatchObject({ factors: 2, runs: '101-110', anchor: ['oily'] });
  await goTo(page, `${view}names`);
  const names = card(page, 'Names of A');
  await names.getByLabel('Factor 2').fill('OOA');
  await names.getByLabel('Factor 2').press('Enter');
  await names.getByRole('button', { name: 'Move OOA up' }).click();
  await expect.poll(() => Object.keys(recipe().names ?? {}), WAIT).toEqual(['OOA', 'oily']);
  expect(namesOf(await project.table('pmf-series'))).toEqual(['OOA', 'oily']);
  expect(await barriers(page)).toEqual([]);
});

test('a criterion is added, and its limit is dragged', async () => {
  const { project, url } = await study();
  const page = await openPage(url, 'sources?factorsA=2&tab=ensemble&repeats=10');
  await page.getByLabel('A new criterion').fill('Q_Qexp');
  await page.getByLabel('A new criterion').press('Enter');
  const plot = card(page, 'criterion1');
  await plot.getByText('10 of 10 runs meet it').waitFor();
  // The scores fill ten twelfths of the axis.
  await dragOn(plot, [0.5, 1 / 12], [0.5, 0.5]);
  const scores = valuesOf(
    await project.table('pmf-criteria', { factors: 2, fpeak: 0, repeats: 10 }),
    'Q_Qexp',
  );
  const middle = (Math.min(...scores) + Math.max(...scores)) / 2;
  await plot
    .getByText(`${scores.filter((score) => score <= middle).length} of 10 runs meet it`)
    .waitFor();
  expect(await page.locator('.problem').allTextContents()).toEqual([]);
});

test('names that are typed one after another are all kept, and one that cannot be is refused', async () => {
  const { project, url } = await study();
  const names = () =>
    Object.keys(parse(readFileSync(join(project.folder, 'ermine.yaml'), 'utf8')).pmf.names ?? {});
  const page = await openPage(url, 'sources?factorsA=3&factorsB=1&tab=names');
  const field = (number) => card(page, 'Names of A').getByLabel(`Factor ${number}`);
  for (const [at, name] of ['LO', 'MO', 'HO'].entries()) await field(at + 1).fill(name);
  await field(3).press('Enter');
  await expect.poll(names, WAIT).toEqual(['LO', 'MO', 'HO']);
  await field(1).fill('91fac');
  await field(1).press('Enter');
  await page.getByText('Start with a letter').waitFor();
  expect(names()).toEqual(['LO', 'MO', 'HO']);
});
