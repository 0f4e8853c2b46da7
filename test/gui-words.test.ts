/** The forms' schema, and the words that the GUI makes of the library's. */

import { expect, test } from 'vitest';
import { formSchema } from '../packages/core-ts/dist/project/recipe/form-schema.js';
import { SETTING_LOOKS } from '../packages/core-ts/dist/project/recipe/setting-looks.js';
import { codedFields } from '../packages/core-ts/src/formats/tables/spectral-database/submission-fields.ts';
import { OPTION_FORMS } from '../packages/core-ts/src/workflows/session/option-forms.ts';
import { Conflict, reconciled } from '../packages/web/src/app/api/plain-values.ts';
import { typedItems } from '../packages/web/src/app/forms/value-props.ts';
import { commandLine } from '../packages/web/src/app/view/command-line.ts';
import { hintOf, inGuiTerms, schemaAt } from '../packages/web/src/app/view/gui-terms.ts';

const ROOT = formSchema();

function allSettings(schema) {
  const inner = [schema.items, schema.additionalProperties, ...(schema.anyOf ?? [])];
  return [
    ...Object.values(schema.properties ?? {}).flatMap((part) => [part, ...allSettings(part)]),
    ...inner.filter(Boolean).flatMap(allSettings),
  ];
}

const shown = (message) =>
  inGuiTerms(message, ROOT)
    .map((term) => (typeof term === 'string' ? term : `[${term[0]}]`))
    .join('');

test('every look is of a setting, and every setting has a title in words', () => {
  expect(Object.keys(SETTING_LOOKS).filter((name) => !schemaAt(ROOT, name))).toEqual([]);
  const titles = allSettings(ROOT).map(({ title }) => title);
  expect(titles.length).toBeGreaterThan(300);
  expect(titles.filter((title) => !title || /_|\b[a-z]+[A-Z][a-z]/.test(title))).toEqual([]);
  expect(schemaAt(ROOT, 'layout.ptofDelay')).toMatchObject({ title: 'PToF delay', unit: 'µs' });
  expect(schemaAt(ROOT, 'byRuns.shape.from')).toMatchObject({ control: 'file' });
});

test('each field of the database has a title, and each of its choices is a code that is taken', () => {
  const fields = Object.entries(OPTION_FORMS.database.properties);
  expect(fields.filter(([, { title }]) => !title)).toEqual([]);
  const chosen = fields.flatMap(([field, { choices = {} }]) =>
    Object.keys(choices).map((code) => [field, code]),
  );
  expect(chosen).toHaveLength(20);
  for (const entry of chosen)
    expect(codedFields(new Map([entry]), () => {}).rows).toContainEqual(entry);
});

test('no hint of a setting shows YAML, a flag or a command', () => {
  const hints = allSettings(ROOT).map((schema) => shown(hintOf(schema)));
  expect(hints.filter((hint) => /[{}]|--|"ermine /.test(hint))).toEqual([]);
  expect(hintOf(schemaAt(ROOT, 'umr.windows'))).toBe('Windows of your own, by nominal mass.');
});

test.each([
  [
    'Look for missing ions with "ermine ions suggest".',
    'Look for missing ions with [Fit › The whole ion list].',
  ],
  [
    'Say how many factors, with --factors or with pmf.factors in ermine.yaml.',
    'Say how many factors, with “Factors” or with [Number of factors] in the settings.',
  ],
  [
    'If the DAQ saved one, write in ermine.yaml: size: { raw: FOLDER }',
    'If the DAQ saved one, set [Folders of raw PToF]',
  ],
  [
    'Name the list and its mask with --wave ions=PATH --wave fitted=PATH.',
    'Name the list and its mask with “Waves with other names”.',
  ],
  [
    "Give Pika's as in: --pika shape.from=FILE --pika baseline.method=linear",
    "Impose Pika's for as long as you compare: [Table of the shape], [Form of the baseline]",
  ],
  ['ermine.yaml, line 3: ce: expected at most 1.', '[Collection efficiency]: expected at most 1.'],
  [
    'It is acidic: set ce: cdce.',
    'It is acidic: set [Collection efficiency]: by composition (CDCE).',
  ],
  [
    'series.csv and my/size.raw hold 3.5 of site.example',
    'series.csv and my/size.raw hold 3.5 of site.example',
  ],
  [
    'ermine.yaml, line 9: figures.time-series.width: expected at least 40.',
    '[Figures for print] (time-series › Width): expected at least 40.',
  ],
  ['Write in ermine.yaml: flow: NUMBER', 'Set [Sample flow]'],
  [
    'ofr.yaml names no series. Add one under "series".',
    'ofr.yaml names no series. Add one under "series".',
  ],
])('"%s" is said in the terms of the GUI', (message, words) => {
  expect(shown(message)).toBe(words);
});

test('two edits of one setting are merged, unless they change the same thing', () => {
  expect(reconciled({ a: 1, b: 2 }, { a: 5, b: 2 }, { a: 1, c: 3 })).toEqual({ a: 5, c: 3 });
  expect(reconciled(null, { a: 1 }, { b: 2 })).toEqual({ a: 1, b: 2 });
  expect(() => reconciled({ a: 1 }, { a: 2 }, { a: 3 })).toThrow(Conflict);
  expect(() => reconciled([1, 2], [1, 5], [2])).toThrow(Conflict);
});

test('a second try after a conflict keeps the other changes that were made elsewhere', () => {
  expect(() => reconciled({ a: 4, b: 1 }, { a: 3, b: 1 }, { a: 5, b: 2 })).toThrow(
    expect.objectContaining({ mine: { a: 3, b: 2 } }),
  );
});

test.each([
  ['0,079 4,31', { type: 'number' }, ['0,079', '4,31']],
  ['0.079,4.31', { type: 'number' }, [0.079, 4.31]],
  ['25, 75;90', { type: 'number' }, [25, 75, 90]],
  ['43,44 57', { type: 'integer' }, [43, 44, 57]],
  ['CO2, CHO', { type: 'string' }, ['CO2', 'CHO']],
  ['N2 O2,Ar', { type: 'string', control: 'ion' }, ['N2', 'O2', 'Ar']],
])('the list "%s" is parted where no decimal comma can be meant', (text, schema, items) => {
  expect(typedItems(text, schema)).toEqual(items);
});

test.each([
  [{ wave: ['ions=a', 'fitted=b'] }, ' --wave ions=a --wave fitted=b'],
  [{ wave: [] }, ''],
  [{ columns: ['Org', 'NO3'], contours: 3 }, ' --columns "Org,NO3" --contours 3'],
])('the options %j make the flags "%s"', (options, flags) => {
  expect(commandLine(['import'], 'study', options)).toBe(`ermine import -p study${flags}`);
});
