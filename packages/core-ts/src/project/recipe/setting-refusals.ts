/** Why the schema refuses a setting, in plain words and with the value that was given. */
import type { z } from 'zod';
import { didYouMean } from '../../base/messages/phrases.ts';
import { recipeJsonSchema } from './recipe.ts';
import { writtenAt } from './yaml-slips.ts';

type Schema = z.core.JSONSchema.JSONSchema;
type Issue = z.core.$ZodIssue;

export interface SettingRefusal {
  path: PropertyKey[];
  /** The dotted name, unless the text holds it. */
  setting?: string;
  text: string;
}

/** More would take long to explain, and nobody would read them. */
const MOST_PROBLEMS = 20;

const KINDS: Record<string, string> = {
  number: 'a number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'settings by name',
  record: 'entries by name',
};

const nameOf = (path: PropertyKey[]): string =>
  path.filter((part) => typeof part === 'string').join('.');

/** The dotted name of every setting, for suggestions. */
function settingNames(schema: Schema = recipeJsonSchema(), prefix = ''): string[] {
  const inner = [...(schema.anyOf ?? []), schema.items].flatMap((part) =>
    typeof part === 'object' ? settingNames(part as Schema, prefix) : [],
  );
  const named = Object.entries(schema.properties ?? {}).flatMap(([key, part]) => [
    prefix + key,
    ...settingNames(part as Schema, `${prefix}${key}.`),
  ]);
  return [...named, ...inner];
}

function unknownKey(path: PropertyKey[]): SettingRefusal {
  const names = settingNames();
  const ending = `.${String(path.at(-1)).toLowerCase()}`;
  const elsewhere = names.filter((name) => name.toLowerCase().endsWith(ending));
  const hint =
    elsewhere.length === 1 ? ` Did you mean "${elsewhere[0]}"?` : didYouMean(nameOf(path), names);
  return { path, text: `there is no setting "${nameOf(path)}".${hint || ' Remove it.'}` };
}

/** The setting's own message if it has one, or else ours in the place of zod's. */
function expectationOf(issue: Issue): string {
  if (issue.code === 'invalid_key') return expectationOf(issue.issues[0]);
  if (!/^(Invalid|Too (small|big))/.test(issue.message)) return issue.message;
  if (issue.code === 'invalid_type') return `expected ${KINDS[issue.expected] ?? issue.expected}`;
  if (issue.code === 'invalid_value') return `expected one of ${issue.values.join(', ')}`;
  if (issue.code !== 'too_small' && issue.code !== 'too_big') return 'expected another value';
  const limit = issue.code === 'too_small' ? issue.minimum : issue.maximum;
  const [closed, open] =
    issue.code === 'too_small' ? ['at least', 'more than'] : ['at most', 'less than'];
  const bound = issue.exact ? '' : `${issue.inclusive ? closed : open} `;
  return `expected ${bound}${limit}${issue.origin === 'array' ? ' in the list' : ''}`;
}

/** Where the value has the form of just one alternative, that says best what is wrong in it. */
function issuesWithin(issue: Issue): Issue[] | undefined {
  if (issue.code !== 'invalid_union') return undefined;
  const fitting = issue.errors.filter((inner) => inner.every(({ path }) => path.length > 0));
  if (fitting.length !== 1) return undefined;
  return fitting[0].map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] }));
}

function explain(issue: Issue, settings: unknown): SettingRefusal[] {
  const { path } = issue;
  if (issue.code === 'unrecognized_keys')
    return issue.keys.slice(0, MOST_PROBLEMS).map((key) => unknownKey([...path, key]));
  const within = issuesWithin(issue);
  if (within) return explainIssues(within, settings);
  const setting = nameOf(path) || 'the recipe';
  const value = issue.code === 'invalid_key' ? path.at(-1) : writtenAt(settings, path);
  if (value === null)
    return [{ path, text: `${setting} is empty. Give it a value, or remove it.` }];
  if (value === undefined && issue.code === 'invalid_type' && path.length > 0)
    return [{ path, setting, text: 'it is missing. Give it a value.' }];
  const expected = expectationOf(issue);
  const shown = typeof value === 'string' ? `"${value.slice(0, 80)}"` : String(value);
  const isNews =
    value !== undefined && typeof value !== 'object' && !expected.includes(`"${value}"`);
  const end = expected.endsWith('?') ? '' : '.';
  return [{ path, setting, text: `${expected}${end}${isNews ? ` You gave ${shown}.` : ''}` }];
}

export function explainIssues(issues: readonly Issue[], settings: unknown): SettingRefusal[] {
  return issues.slice(0, MOST_PROBLEMS).flatMap((issue) => explain(issue, settings));
}
