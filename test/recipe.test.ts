import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openProject } from '@ermine-ams/core';
import { expect, test } from 'vitest';
import { parseRecipe } from '../packages/core-ts/dist/project/recipe/recipe-file.js';
import { ermine } from './support/command.ts';
import { scratchFile, scratchFolder } from './support/scratch.ts';
import { simulatedRaw } from './support/simulated.ts';

const RECIPE = `# Zurich, roof of the lab
format: 1
fit:
  # As in the paper of 2019
  weighted: false # for the comparison
shape: gaussian
`;

test('a setting is written into the recipe, and the comments stay', async () => {
  const path = scratchFile('ermine.yaml', RECIPE);
  await openProject(dirname(path), { set: ['fit.weighted=true', 'baseline.stiffness=2'] });
  expect(readFileSync(path, 'utf8')).toBe(
    `${RECIPE.replace('false', 'true')}baseline:\n  stiffness: 2\n`,
  );
});

test.each([
  ['fit.wieghted=false', /Did you mean "fit\.weighted"/],
  ['weighted=false', /Did you mean "fit\.weighted"/],
  ['shape=gauss', /shape.*gaussian/],
  ['timeZone=Zurich', /timeZone.*Europe\/Zurich/],
  ['fit.weighted', /KEY=VALUE/],
])('--set %s is refused with a cure, and nothing is written', async (assignment, cure) => {
  const path = scratchFile('ermine.yaml', RECIPE);
  await expect(
    openProject(dirname(path), { set: ['baseline.stiffness=2', assignment] }),
  ).rejects.toMatchObject({
    usage: true,
    message: expect.stringMatching(cure),
  });
  expect(readFileSync(path, 'utf8')).toBe(RECIPE);
});

test('a misspelt setting is wrong usage, and creates no project', () => {
  const folder = join(scratchFolder(), 'project');
  const { status, stderr } = ermine([
    'run',
    scratchFolder(),
    '-p',
    folder,
    '--set',
    'shpae=gaussian',
  ]);
  expect(stderr).toContain('Did you mean "shape"?');
  expect(status).toBe(2);
  expect(existsSync(folder)).toBe(false);
});

test.each([
  [
    'a misspelt key',
    RECIPE.replace('weighted', 'wieghted'),
    /ermine\.yaml, line 5.*"fit\.weighted"/,
  ],
  ['a key that is given twice', `${RECIPE}shape: custom\n`, /ermine\.yaml, line 7/],
  ['a later format', RECIPE.replace('format: 1', 'format: 99'), /line 2.*later ermine/],
])('%s in the recipe is named with its line', async (_, text, message) => {
  await expect(openProject(dirname(scratchFile('ermine.yaml', text)))).rejects.toThrow(message);
});

test('a project moves with its data', async () => {
  const { raw } = await simulatedRaw({ runs: 2 });
  await openProject(join(dirname(raw), 'project'), { raw: [raw] });
  const moved = join(scratchFolder(), 'moved');
  renameSync(dirname(raw), moved);
  expect(await (await openProject(join(moved, 'project'))).run()).toMatchObject({
    runs: 2,
    skipped: [],
  });
});

test("a new ion list does not destroy the project's own", async () => {
  const folder = dirname(scratchFile('ermine.yaml', RECIPE));
  writeFileSync(join(folder, 'ions.csv'), 'ion\nN2\nC2H4\n');
  await openProject(folder, { ions: scratchFile('new.csv', 'ion\nO2\n') });
  expect(readFileSync(join(folder, 'ions.csv'), 'utf8')).toBe('ion\nO2\n');
  expect(readFileSync(join(folder, 'ions.csv.bak'), 'utf8')).toBe('ion\nN2\nC2H4\n');
});

test.each([
  ['ce: "0.8"', 'ce: 0.8'],
  ["flow: '1.4'", 'flow: 1.4'],
  ['ie: "1e-7"', 'ie: 1e-7'],
  ['rie: { NH4: [{ value: "3.9", runs: "12" }] }', 'rie: { NH4: { value: 3.9, runs: 12 } }'],
  ['fractions: ["43", 44]', 'fractions: [43, 44]'],
  ['width: { a: "1", b: "0.02" }', 'width: { a: 1, b: 0.02 }'],
  ['fit: { weighted: "false" }', 'fit: { weighted: false }'],
  ['tofwerk: { singleIon: "2.5" }', 'tofwerk: { singleIon: 2.5 }'],
  ['layout: { singleIon: "2.5" }', 'layout: { singleIon: 2.5 }'],
  ['blacklist:\n  - runs: 12\n    reason:', 'blacklist: { runs: 12 }'],
  ['blacklist: { runs: 12, reason: 2024 }', 'blacklist: { runs: 12, reason: "2024" }'],
])('%s means what %s does', (written, clean) => {
  expect(parseRecipe(written, 'ermine.yaml')).toEqual(parseRecipe(clean, 'ermine.yaml'));
});

test.each([
  ['ce:', /line 1: ce is empty. Give it a value, or remove it/],
  ['ie:\n  - value: 1e-7\n    runs:', /line 3: ie.runs is empty/],
  ['ce: "8"', /ce: expected at most 1\. You gave 8/],
  ['flow: "-1"', /flow: expected/],
])('%s is refused for what is wrong with it', (written, message) => {
  expect(() => parseRecipe(written, 'ermine.yaml')).toThrow(message);
});
