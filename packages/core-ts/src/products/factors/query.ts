import {
  choice,
  counts,
  decimal,
  decimals,
  path,
  type QueryOption,
  repeated,
  text,
  wholeNumber,
} from '../query-values.ts';

/** Each of these stands in for the setting of its name under `pmf` or `kmeans`. */
export const FACTOR_OPTIONS = {
  factors: {
    kind: counts,
    about: 'the number of PMF factors, or several',
    example: '2-6',
    appliesToFiles: true,
  },
  fpeak: {
    title: 'FPEAK',
    kind: decimals,
    about: 'rotate the factors by one value or by several',
    example: '-1,0,1',
    appliesToFiles: true,
  },
  seeds: {
    title: 'Random starts',
    kind: wholeNumber,
    about: 'random starts (default: 20 for PMF, 10 for k-means)',
    appliesToFiles: true,
  },
  seed: {
    title: 'First seed',
    kind: decimal('n'),
    about: 'the seed of the first start (default: 1)',
    appliesToFiles: true,
  },
  anchors: {
    title: 'Table of anchors',
    kind: path(),
    about: 'known profiles: a column "ion" or "mz", then a column for each',
    appliesToFiles: true,
  },
  anchor: {
    kind: repeated('name[=a]'),
    about: 'anchor a factor to this spectrum of the anchors or the library',
    example: 'BBOA=0.3',
    appliesToFiles: true,
  },
  aValue: {
    title: 'a-value',
    kind: decimal('a'),
    about: 'how far a profile may move from its anchor, as a share (default: 0.1)',
    appliesToFiles: true,
  },
  bootstrap: {
    title: 'Resamples',
    kind: wholeNumber,
    about: 'the resamples that errors of factors come from (default: 100)',
    appliesToFiles: true,
  },
  rolling: {
    title: 'Rolling window',
    kind: text('length'),
    about: 'the length of a rolling PMF window',
    example: '14d',
    appliesToFiles: true,
  },
  rollingStep: {
    title: 'Step of the window',
    kind: text('length'),
    about: 'how far a rolling window moves each time (default: a fourteenth of its length)',
    appliesToFiles: true,
  },
  repeats: {
    title: 'Runs in each window',
    kind: wholeNumber,
    about: 'the runs of an ensemble in each rolling window (default: 50)',
    appliesToFiles: true,
  },
  qRise: {
    title: 'Rise of Q',
    kind: decimal('dQ'),
    about: 'the rise of Q at which a displacement ends (default: 4)',
    appliesToFiles: true,
  },
  library: {
    kind: path('path'),
    about: 'the AMS spectral database, a table of spectra, or a folder of those',
    appliesToFiles: true,
  },
  matches: {
    kind: wholeNumber,
    about: 'how many matches to list for each spectrum (default: 5)',
    appliesToFiles: true,
  },
  tracers: {
    title: 'Table of tracers',
    kind: path(),
    about: 'outside series to set the factors beside',
    appliesToFiles: true,
  },
  clusters: {
    kind: counts,
    about: 'the number of k-means clusters, or several',
    example: '2-8',
    appliesToFiles: true,
  },
  scaleRows: {
    title: 'Divide rows by their',
    kind: choice('size', ['sum', 'length', 'none']),
    about: 'divide each row by this before clustering',
    appliesToFiles: true,
  },
  distance: {
    kind: choice('kind', ['euclidean', 'manhattan']),
    about: 'between rows (default: euclidean)',
    appliesToFiles: true,
  },
  centres: {
    title: 'Table of first centres',
    kind: path(),
    about: 'the first centres of k-means, a column for each',
    appliesToFiles: true,
  },
} satisfies Record<string, QueryOption>;

/** The settings under `pmf` and `kmeans` that name a file or a folder. */
export const FACTOR_PATH_SETTINGS = [
  'pmf.anchors',
  'pmf.library',
  'pmf.tracers',
  'kmeans.centres',
] as const;

/** The options that choose the solution of a matrix. */
export const SOLVING = [
  'factors',
  'fpeak',
  'seeds',
  'seed',
  'anchors',
  'anchor',
  'aValue',
  'library',
  'tracers',
] as const;

/** Those, and the options of the matrix and of an ensemble that the recipe can hold under `pmf`. */
const KEPT_OPTIONS = [
  ...SOLVING,
  'species',
  'runs',
  'every',
  'repeats',
  'rolling',
  'rollingStep',
] as const;

/** The settings that make the solution of a query the project's own. */
export function keptSettings(
  query: Partial<Record<(typeof KEPT_OPTIONS)[number], unknown>>,
): Record<string, unknown> {
  const given = KEPT_OPTIONS.filter((name) => query[name] !== undefined);
  return Object.fromEntries(given.map((name) => [`pmf.${name}`, query[name]]));
}
