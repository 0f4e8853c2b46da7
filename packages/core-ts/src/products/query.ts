/**
 * Every option of a query. The type `Query`, the library's check, the command's flags, the GUI's
 * form and the server's routes all come from this table. It loads at once, and in a browser.
 */
import { titleOfKey } from '../base/messages/titles.ts';
import { FACTOR_OPTIONS } from './factors/query.ts';
import { OFR_OPTIONS } from './ofr/query.ts';
import {
  choice,
  decimal,
  formula,
  mzRange,
  names,
  onOrOff,
  path,
  type QueryOf,
  type QueryOption,
  selection,
  text,
} from './query-values.ts';
import { SIZE_OPTIONS } from './size/query.ts';

export { flagOf } from '../base/messages/cure.ts';
export { keptSettings } from './factors/query.ts';

export const PRODUCT_OPTIONS = {
  /** In Squirrel's language. By default, all runs that are not blacklisted. */
  runs: { kind: selection, about: 'which runs', example: '1001-1020 and not filter' },
  every: {
    title: 'Average',
    kind: text('step'),
    about: 'average over "all" runs, or onto even intervals',
    example: '1h',
  },
  intervals: {
    title: 'Table of intervals',
    kind: path(),
    about: 'average onto the intervals of a table with the columns start and stop',
  },
  dateOrder: {
    title: 'Dates',
    kind: choice('order', ['dmy', 'mdy']),
    about: 'for a table whose dates could be read either way',
    appliesToFiles: true,
  },
  units: { kind: choice('units', ['hz', 'ugm3']), about: 'ions per second, or µg/m³' },
  spectrum: {
    kind: choice('type', ['ominusc', 'open', 'closed', 'diff']),
    about: 'which spectrum (default: ominusc)',
  },
  /** In a program, each column then has `errors` beside its `values`. */
  errors: { kind: onOrOff, about: "give each value's 1σ error in its place", appliesToFiles: true },
  systematic: {
    title: 'Add systematic errors',
    kind: onOrOff,
    about: 'add to the errors what an error of calibration or width would do',
  },
  total: {
    title: 'Add the uncertainties of IE, RIE and CE',
    kind: onOrOff,
    about: 'add to the errors the uncertainties of IE, RIE, CE, flow and frag terms',
  },
  coverage: {
    title: 'Add the coverage',
    kind: onOrOff,
    about: 'add the share of each interval that runs cover',
  },
  leastCoverage: {
    kind: decimal('share'),
    about: 'leave a mean empty if runs cover less of its interval',
    example: '0.75',
  },
  /** `*` stands for any text, and a leading `!` takes names away. */
  columns: {
    kind: names,
    about: 'keep only these columns',
    example: 'Org,HR*,!*Air',
    appliesToFiles: true,
  },
  species: { kind: text('name'), about: 'the species of matrix, fractions, families or elemental' },
  of: {
    title: 'Of the product',
    kind: text('product'),
    about:
      'the product that diurnal, limits, budget, kmeans, matches or laser-difference describes',
  },
  zone: {
    kind: text('zone'),
    about: "the zone of diurnal's hours and of its selection (default: the site's)",
  },
  /** The lowest and highest m/z. */
  mz: {
    kind: mzRange,
    about: 'a nominal mass or a range',
    example: '43, 43-44 or 43.0-43.1',
    appliesToFiles: true,
  },
  mzStep: {
    title: 'Step of m/z',
    kind: decimal('step'),
    about: 'the step of an even m/z grid for raw',
    example: '0.01',
  },
  find: {
    kind: text('mass'),
    about: 'the m/z or the formula that ion-search looks for',
    example: '43.018 or C2H3O',
  },
  ppm: {
    title: 'Within (ppm)',
    kind: decimal('ppm'),
    about: 'how far from that it looks (default: 300)',
  },
  counter: {
    title: "Counter's table",
    kind: path(),
    about: "the particle counter's table, for ie",
  },
  smooth: {
    title: 'Smoothing',
    kind: text('kernel'),
    about: 'smooth the result',
    example: 'box:5, binomial:2, custom:1,2,1 or in 2-D box:5x3',
    appliesToFiles: true,
  },
  ...SIZE_OPTIONS,
  ...FACTOR_OPTIONS,
  ...OFR_OPTIONS,
} satisfies Record<string, QueryOption>;

/** The options that only plots take. */
export const FIGURE_OPTIONS = {
  against: {
    title: 'Other runs',
    kind: selection,
    about: 'the runs that two-spectra compares with',
  },
  x: { title: 'Along x', kind: formula, about: 'the column or formula along x of scatter' },
  y: {
    title: 'Along y',
    kind: formula,
    about: 'the column or formula of scatter, pollution-rose or polar',
  },
  shade: {
    title: 'Colour by',
    kind: formula,
    about: 'the column or formula that colours scatter, or time',
  },
  direction: {
    title: 'Wind direction',
    kind: text('name'),
    about: "the series of the wind's direction, if there are several",
  },
  overlay: {
    kind: text('name'),
    about: "the library's spectrum that pmf-profiles lays over a factor",
  },
} satisfies Record<string, QueryOption>;

/** What is asked of a product. An option that the product has no use for is an error. */
export interface Query extends QueryOf<typeof PRODUCT_OPTIONS> {}
export interface FigureQuery extends Query, QueryOf<typeof FIGURE_OPTIONS> {}

export type Option = keyof Query;

export const QUERY_OPTIONS: Record<keyof FigureQuery, QueryOption> = {
  ...PRODUCT_OPTIONS,
  ...FIGURE_OPTIONS,
};

/** Undefined if there is no option of that name. */
export function findOption(name: string): QueryOption | undefined {
  return Object.hasOwn(QUERY_OPTIONS, name) ? QUERY_OPTIONS[name as Option] : undefined;
}

/** The options that name a file or a folder. */
export const PATH_OPTIONS = Object.keys(QUERY_OPTIONS).filter(
  (name) => findOption(name)?.kind.isPath,
);

export const titleOfOption = (name: string): string => findOption(name)?.title ?? titleOfKey(name);

/** The value of what was typed for an option. Other text throws, and says how to write it. */
export function parseOption({ kind, example }: QueryOption, typed: string): unknown {
  const value = kind.parse(typed);
  if (value !== undefined) return value;
  throw new Error(example ? `Write it as ${example}.` : `It must be ${kind.expected}.`);
}

/** A value as it is typed. One that came from an edited address may be of any type. */
export function formatOption(name: string, value: unknown): string {
  const isOfNumbers = Array.isArray(value) && value.every((item) => typeof item === 'number');
  return (isOfNumbers && findOption(name)?.kind.format(value)) || String(value);
}

/** The part of a query that is set, and that is among these options. */
export function keepOptions(query: object, options: readonly string[]): Query {
  return Object.fromEntries(
    Object.entries(query).filter(([name, value]) => options.includes(name) && value !== undefined),
  );
}

/** The options that every product takes, besides those that it lists. */
export const COMMON_OPTIONS: Option[] = ['columns', 'smooth'];
