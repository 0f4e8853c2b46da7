/**
 * The kinds of value that a query's options take. A kind says how a value is checked, and how it is
 * typed in a flag or a form. It is handed zod, so that `ermine --help` need not load that.
 */
import type { ZodType, z as zod } from 'zod';

/** What the schemas use of zod. Handing on all of it would put all of it into the bundle. */
export type Zod = Pick<
  typeof zod,
  'array' | 'boolean' | 'enum' | 'int' | 'literal' | 'number' | 'string' | 'tuple' | 'union'
>;

export interface ValueKind<Value> {
  /** What a program must give, as in: "seeds" must be a whole number from 1. */
  expected: string;
  schema(z: Zod): ZodType<Value>;
  /** What stands for the value in a flag's help, as in `--seeds <n>`. A switch has none. */
  placeholder?: string;
  /** The value of some typed text, or undefined if the text is no such value. */
  parse(text: string): Value | undefined;
  /** The text that `parse` reads back. */
  format(value: Value): string;
  choices?: readonly string[];
  /** The flag is given once for each item of the list. */
  isRepeated?: boolean;
  /** It names a file or a folder. */
  isPath?: boolean;
  /** It may be far longer than a name. */
  isLong?: boolean;
}

export interface QueryOption<Value = unknown> {
  kind: ValueKind<Value>;
  /** What a form calls it, if not its name in words. */
  title?: string;
  /** The flag's help. */
  about: string;
  /** A value, as it is typed. */
  example?: string;
  /** It applies to a table in a file too, and not only to a project. */
  appliesToFiles?: boolean;
}

/** The type of a query that has these options. */
export type QueryOf<Options extends Record<string, QueryOption>> = {
  [Name in keyof Options]?: NonNullable<ReturnType<Options[Name]['kind']['parse']>>;
};

export const text = (placeholder: string): ValueKind<string> => ({
  expected: 'text',
  schema: (z) => z.string(),
  placeholder,
  parse: (typed) => typed,
  format: String,
});

export const selection: ValueKind<string> = { ...text('selection'), isLong: true };

export const formula: ValueKind<string> = { ...text('formula'), isLong: true };

export const path = (placeholder = 'file'): ValueKind<string> => ({
  ...text(placeholder),
  expected: 'a path',
  isPath: true,
});

export const choice = <const Choice extends string>(
  placeholder: string,
  choices: readonly Choice[],
): ValueKind<Choice> => ({
  expected: `one of ${choices.join(', ')}`,
  schema: (z) => z.enum(choices),
  placeholder,
  parse: (typed) => choices.find((known) => known === typed),
  format: String,
  choices,
});

export const onOrOff: ValueKind<boolean> = {
  expected: 'true or false',
  schema: (z) => z.boolean(),
  parse: (typed) => (['true', 'false'].includes(typed) ? typed === 'true' : undefined),
  format: String,
};

function parseDecimal(typed: string): number | undefined {
  return typed.trim() !== '' && Number.isFinite(Number(typed)) ? Number(typed) : undefined;
}

export const decimal = (placeholder: string): ValueKind<number> => ({
  expected: 'a number',
  schema: (z) => z.number(),
  placeholder,
  parse: parseDecimal,
  format: String,
});

export const wholeNumber: ValueKind<number> = {
  expected: 'a whole number from 1',
  schema: (z) => z.int().min(1),
  placeholder: 'n',
  parse: (typed) => (/^[1-9]\d*$/.test(typed) ? Number(typed) : undefined),
  format: String,
};

/** Igor parts the names of a list with semicolons. */
export function splitNames(typed: string): string[] {
  return typed
    .split(/[,;]/)
    .map((name) => name.trim())
    .filter(Boolean);
}

export const names: ValueKind<string[]> = {
  expected: 'a list of names',
  schema: (z) => z.array(z.string()),
  placeholder: 'names',
  parse: splitNames,
  format: String,
};

/** A list whose names may hold commas. As in the recipe, one item stands for a list of one. */
export const repeated = (placeholder: string): ValueKind<string[]> => ({
  ...names,
  schema: (z) =>
    z
      .union([z.string(), z.array(z.union([z.string(), z.number()]))])
      .transform((items) => [items].flat().map(String)),
  placeholder,
  isRepeated: true,
});

type Range = [low: number, high: number];

/** One number is a range from itself to itself. */
function parseEnds(typed: string): Range | undefined {
  const ends = /^(\d+(?:\.\d*)?)(?:\s*(?:-|–|\.\.)\s*(\d+(?:\.\d*)?))?$/.exec(typed.trim());
  return ends ? [Number(ends[1]), Number(ends[2] ?? ends[1])] : undefined;
}

const ifAscending = (ends: Range | undefined): Range | undefined =>
  ends && ends[0] < ends[1] ? ends : undefined;

export const range: ValueKind<Range> = {
  expected: 'two numbers, the lower first',
  schema: (z) =>
    z
      .tuple([z.number(), z.union([z.number(), z.literal(Number.POSITIVE_INFINITY)])])
      .refine(([low, high]) => low <= high),
  placeholder: 'range',
  parse: (typed) => ifAscending(parseEnds(typed)),
  format: (ends) => ends.join('-'),
};

export const binRange: ValueKind<Range> = {
  ...range,
  parse(typed) {
    const ends = parseEnds(typed);
    return ends?.every(Number.isInteger) && ends[0] <= ends[1] ? ends : undefined;
  },
};

/** Whole numbers that are typed stand for whole nominal masses: 43 is from 42.6 to 43.6. */
export const mzRange: ValueKind<Range> = {
  ...range,
  parse(typed) {
    const ends = parseEnds(typed);
    const isNominal = !typed.replace('..', '-').includes('.');
    return ifAscending(ends && isNominal ? [ends[0] - 0.4, ends[1] + 0.6] : ends);
  },
  format: (ends) => ends.map((end) => end.toFixed(4).replace(/(?<=\.\d+)0+$/, '')).join('-'),
};

function oneOrSeveral(numbers: (number | undefined)[]): number | number[] | undefined {
  if (!numbers.every((number) => number !== undefined)) return undefined;
  const distinct = [...new Set(numbers)];
  return distinct.length === 1 ? distinct[0] : distinct;
}

export const decimals: ValueKind<number | number[]> = {
  expected: 'a number, or a list of numbers',
  schema: (z) => z.union([z.number(), z.array(z.number()).min(1)]),
  placeholder: 'values',
  parse: (typed) => oneOrSeveral(typed.split(',').map(parseDecimal)),
  format: String,
};

const MOST_IN_A_RANGE = 100;

function everyCountIn(typed: string): number[] | undefined {
  const [first, last] = binRange.parse(typed) ?? [0, 0];
  const length = last - first + 1;
  if (first < 1 || length > MOST_IN_A_RANGE) return undefined;
  return Array.from({ length }, (_, index) => first + index);
}

/** Typed as 4, 2-6 or 3,5. */
export const counts: ValueKind<number | number[]> = {
  expected: 'a whole number from 1, or a list of them',
  schema: (z) => z.union([wholeNumber.schema(z), z.array(wholeNumber.schema(z)).min(1)]),
  placeholder: 'n',
  parse: (typed) => oneOrSeveral(typed.split(',').flatMap(everyCountIn)),
  format: String,
};
