/**
 * The library's messages name commands, flags and keys of the recipe. On a page, each becomes the
 * title of its place there, and where it can a link. Nothing is decided from a message's text.
 */

import type { SettingSchema } from '@ermine-ams/core/internal';
import { titleOfKey } from '@ermine-ams/core/internal/notices';
import { titleOfOption } from '@ermine-ams/core/internal/query';
import { PLACES, type Place, placeOfCommand } from './places.ts';

/** Plain words, or a link. */
export type Term = string | Place;

type Rule = [pattern: RegExp, replace: (match: RegExpMatchArray) => Term[] | undefined];

const PHRASES: [RegExp, string][] = [
  [/(?<=^|: )ermine\.yaml(, line \d+)?: /gm, ''],
  [/(, or|\. Give) each as --meta \S*/g, '.'],
  [/Give Pika's as in: /g, "Impose Pika's for as long as you compare: "],
  [/(?<==\S+) (?=--pika )/g, ', '],
  [/--wave \w+=PATH( --wave \w+=PATH)*/g, '“Waves with other names”'],
  [/, as in --width-as \S+\./g, ', with --width-as.'],
  [/write \{ value: [^}]*\}/g, 'choose that unit under “more…”'],
  [/Write in ermine\.yaml(, in [^:]*)?:/g, 'Set'],
  [/write in ermine\.yaml(, in [^:]*)?:/g, 'set'],
  [/ in ermine\.yaml(?=, as in)/g, ''],
  [/\b(in|from) ermine\.yaml/g, '$1 the settings'],
  [/If "ermine inspect --anatomy" shows it, set/g, 'If the files hold it, set'],
  [/, or a constant( \([^)]*\))?: layout: \{[^}]*\}/g, ''],
  [/, or ions in brackets/g, ''],
  [/(?<![\w.]|^)rie\.(\w+)/g, 'RIE of $1'],
];
const BRACES = String.raw`\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}`;
const PLACEHOLDER = /\b[A-Z]{2,}\b|[{[]/;

export function schemaAt(root: SettingSchema | undefined, name: string): SettingSchema | undefined {
  const inside = (
    part: SettingSchema | false | undefined,
    key: string,
  ): SettingSchema | undefined =>
    part
      ? [part.items, part.additionalProperties, ...(part.anyOf ?? [])].reduce<
          SettingSchema | undefined
        >(
          (found, inner) => found ?? inside(inner, key),
          Object.hasOwn(part.properties ?? {}, key) ? part.properties?.[key] : undefined,
        )
      : undefined;
  return name.split('.').reduce(inside, root);
}

/** The link to a setting. A part of its name that the user chose, such as a species, follows it. */
function settingTerms(root: SettingSchema | undefined, name: string): Term[] | undefined {
  const keys = name.split('.');
  const depth = keys.findIndex((_, at) => !schemaAt(root, keys.slice(0, at + 1).join('.')));
  if (depth === 0) return undefined;
  const known = (depth < 0 ? keys : keys.slice(0, depth)).join('.');
  const { title = known, additionalProperties } = schemaAt(root, known) ?? {};
  if (depth > 0 && !additionalProperties) return undefined;
  const link: Place =
    known === 'calibration.peaks' ? PLACES.peaks : [title, 'settings', { find: known }];
  if (depth < 0) return [link];
  const [chosen, ...inner] = keys.slice(depth);
  const titles = inner.map(
    (key, at) => schemaAt(root, [known, ...inner.slice(0, at + 1)].join('.'))?.title ?? key,
  );
  return [link, ` (${[chosen, ...titles].join(' › ')})`];
}

/** A key of a flow reactor's config, as its tables head it. */
const reactorTerms = (name: string): Term[] => [
  name
    .replace('postReactor', 'behind the reactor')
    .split('.')
    .map((key) => (/^[a-z]/.test(key) ? titleOfKey(key) : key))
    .join(' › '),
];

/** `size: { raw: FOLDER }` is the setting `size.raw`. */
function snippetTerms(
  root: SettingSchema | undefined,
  name: string,
  value: string,
): Term[] | undefined {
  const [, key, inner] =
    new RegExp(`^\\{ (\\w+): (${BRACES}|[^,]*|\\[.*\\]) \\}$`).exec(value) ?? [];
  if (key && schemaAt(root, `${name}.${key}`)) return snippetTerms(root, `${name}.${key}`, inner);
  const terms = settingTerms(root, name);
  const rest = value.replace(/^\{ | \}$/g, '');
  const shown = schemaAt(root, name)?.choices?.[rest] ?? rest;
  return terms && (PLACEHOLDER.test(rest) ? terms : [...terms, `: ${shown}`]);
}

const camelCase = (flag: string): string => flag.replace(/-(\w)/g, (_, next) => next.toUpperCase());

function commandTerms(words: string): Term[] | undefined {
  const place = placeOfCommand(words);
  return place && [place];
}

function rulesFor(root: SettingSchema | undefined): Rule[] {
  return [
    [/^ofr\.yaml(?:, line \d+)?: ([\w.]+)(?=: )/gm, ([, name]) => reactorTerms(name)],
    [/^[a-z]\w*(\.[^:\s]+)*(?=: [^{])/gm, ([name]) => settingTerms(root, name)],
    [
      /(?<=\b[Ss]et )([a-z]\w*): (\w[\w.+-]*\w|\w)/g,
      ([, name, value]) => snippetTerms(root, name, value),
    ],
    [/"ermine ([^"]*)"/g, ([, words]) => commandTerms(words)],
    [/(?<=: )ermine (.*)$/gm, ([, words]) => commandTerms(words)],
    [/--(?:set|pika) ([\w.]+)=(?:\S*[^\s,])?/g, ([, name]) => settingTerms(root, name)],
    [
      new RegExp(`\\b([a-z]\\w*): (${BRACES}|cdce\\b)`, 'g'),
      ([, name, value]) => snippetTerms(root, name, value),
    ],
    [/(?<![\w-])--([a-z][a-z-]*)/g, ([, flag]) => [`“${titleOfOption(camelCase(flag))}”`]],
    [/(?<=under )"(\w+)"/g, ([, name]) => settingTerms(root, name)],
    [
      /(?<![\w"./-])[a-z]\w*(\.[\p{L}_][\p{L}\p{N}_]*)+|(?<![\w"./-])[a-z]+[A-Z]\w*/gu,
      ([name]) => settingTerms(root, name),
    ],
  ];
}

function applyRule(text: string, [pattern, replace]: Rule): Term[] {
  const terms: Term[] = [];
  let end = 0;
  for (const match of text.matchAll(pattern)) {
    const replaced = replace(match);
    if (replaced === undefined) continue;
    terms.push(text.slice(end, match.index), ...replaced);
    end = match.index + match[0].length;
  }
  return [...terms, text.slice(end)];
}

export function inGuiTerms(message: string, settings: SettingSchema | undefined): Term[] {
  const text = PHRASES.reduce((now, [pattern, words]) => now.replace(pattern, words), message);
  // A flow reactor's config has keys of its own, and some are spelt like the recipe's.
  return rulesFor(text.includes('ofr.yaml') ? undefined : settings).reduce<Term[]>(
    (terms, rule) =>
      terms.flatMap((term) => (typeof term === 'string' ? applyRule(term, rule) : [term])),
    [text],
  );
}

/** A setting's description, without its examples in YAML. The form shows the same by its fields. */
export function hintOf({ description = '' }: SettingSchema): string {
  return description
    .replace(
      /(, (as in|such as|or)|: (by \w+, )?a \w+( or|, or)) [^.{[]*[{[].*?[}\]](?=\.( |$))/g,
      '',
    )
    .split(/(?<=\.) /)
    .filter((sentence) => !/[{}]/.test(sentence))
    .join(' ');
}
