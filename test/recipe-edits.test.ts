/** An edit of the recipe changes its value, and keeps what the user wrote around it. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { editRecipe, parseRecipe } from '../packages/core-ts/dist/project/recipe/recipe-file.js';

const edited = (text, changes) => editRecipe(text, 'ermine.yaml', changes);

test.each([
  [
    'one entry of a mapping that is set whole',
    'rie:\n  # May\n  NH4: 3.90 # nitrate\n  SO4: 1.1 # sulphate\n',
    { rie: { NH4: 3.9, SO4: 1.25 } },
    'rie:\n  # May\n  NH4: 3.90 # nitrate\n  SO4: 1.25 # sulphate\n',
  ],
  [
    'a removed entry, whose line above may be about the next',
    'sets:\n  a: 1 # one\n  # nights\n  b: 2 # two\n  c: 3\n',
    { 'sets.b': null },
    'sets:\n  a: 1 # one\n  # nights\n  c: 3\n',
  ],
  [
    'the first entry of a list that is removed',
    'blacklist:\n  - runs: 1 # door\n  - runs: 2 # truck\n',
    { blacklist: [{ runs: 2 }] },
    'blacklist:\n  - runs: 2 # truck\n',
  ],
  [
    'an entry that is changed as the one before it is removed',
    'b:\n  - runs: 1 # door\n    why: a\n  - runs: 2 # truck\n    why: b\n',
    { b: [{ runs: 2, why: 'c' }] },
    'b:\n  - runs: 2 # truck\n    why: c\n',
  ],
  [
    'entries that change places',
    'b:\n  # one\n  - x\n  # two\n  - y\n',
    { b: ['y', 'x'] },
    'b:\n  # two\n  - y\n  # one\n  - x\n',
  ],
  [
    'one entry that becomes a list',
    'blacklist:\n  runs: 1 # door\n',
    { blacklist: [{ runs: 1 }, { runs: 2 }] },
    'blacklist:\n  - runs: 1 # door\n  - runs: 2\n',
  ],
  [
    'a number that becomes a list',
    'ie: 1e-7 # a guess\n',
    { ie: [{ value: 2 }] },
    'ie:\n  # a guess\n  - value: 2\n',
  ],
  [
    'a key that YAML reads as a number',
    'umr: { windows: { 43: [ 42.9, 43.2 ] } }\n',
    { 'umr.windows.43': [42.8, 43.2] },
    'umr: { windows: { 43: [ 42.8, 43.2 ] } }\n',
  ],
  [
    'keys that change places',
    'n:\n  a: 1 # one\n  b: 2 # two\n',
    { n: { b: 2, a: 1 } },
    'n:\n  b: 2 # two\n  a: 1 # one\n',
  ],
  ['a default that is restored twice', 'format: 1\n', { 'fit.weighted': null }, 'format: 1\n'],
])('comments and layout stay around %s', (_, before, changes, after) => {
  expect(edited(before, changes)).toBe(after);
});

test('an edit inside an alias leaves what it stands for alone', () => {
  const text = edited('a: &both { x: 1, y: 2 }\nb: *both\n', { 'b.x': 5 });
  expect(parse(text)).toEqual({ a: { x: 1, y: 2 }, b: { x: 5, y: 2 } });
});

test('any value reads back as it was set, whatever stood there', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 0.25, 1e-7, true, 'a', '12', 'true', 'x: #y', '', 'two\nlines'),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom('a', 'b', '43'), tie('value'), { noNullPrototype: true }),
    ),
  }));
  fc.assert(
    fc.property(value, value, fc.constantFrom('block', 'flow'), (old, next, collectionStyle) => {
      const written = stringify({ key: old }, { collectionStyle, aliasDuplicateObjects: false });
      const text = edited(`# top\n${written}`, { key: next });
      expect(parse(text)).toEqual({ key: next });
      expect(text).toContain('# top');
    }),
    { seed: 21, numRuns: 500 },
  );
});

test.each([
  ['leastSnr: many', 'leastSnr: expected a number. You gave "many".'],
  ['pmf: { factors: 2.5 }', 'pmf.factors: expected a whole number. You gave 2.5.'],
  [
    'baseline: { method: cubic }',
    'baseline.method: expected one of spline, linear, flat. You gave "cubic".',
  ],
  ['width: { a: 1 }', 'width.b: it is missing. Give it a value.'],
  ['elemental: { improvedOC: [1, 2] }', 'elemental.improvedOC: expected 3 in the list.'],
  ['transmission: { heavy: 1 }', 'transmission.heavy: expected'],
])('%s is refused in plain words', (text, message) => {
  expect(() => parseRecipe(text, 'ermine.yaml')).toThrow(`ermine.yaml, line 1: ${message}`);
});
