/** Where in the GUI each piece of work is done. */
import type { Params } from './url.ts';

export type Place = [title: string, page: string, params?: Params];

export const PLACES = {
  start: ['Start', 'start'],
  import: ['Start › From Squirrel and Pika', 'start', { tab: 'igor' }],
  runs: ['Runs', 'runs'],
  calibration: ['Calibration', 'calibration'],
  peaks: ['Calibration › Name peaks', 'calibration', { tab: 'peaks' }],
  shape: ['Calibration › Width and shape', 'calibration', { tab: 'shape' }],
  fit: ['Fit', 'fit', { mean: 'yes', spectrum: 'open' }],
  ions: ['Fit › The whole ion list', 'fit', { tab: 'list' }],
  air: ['Species › Air', 'species', { tab: 'air' }],
  airbeam: ['Species › Airbeam and flow', 'species', { tab: 'airbeam' }],
  ie: ['Species › IE', 'species', { tab: 'ie' }],
  ce: ['Species › CE and NH4', 'species', { tab: 'ce' }],
  compare: ['Species › HR against unit mass', 'species', { tab: 'compare' }],
  trace: ['A click on Overview', 'overview'],
  markers: ['Size › DC markers', 'size', { tab: 'markers' }],
  sizes: ['Size › Calibration', 'size', { tab: 'calibration' }],
  sources: ['Sources', 'sources'],
  names: ['Sources › Names', 'sources', { tab: 'names' }],
  ofr: ['OFR', 'ofr'],
  figures: ['Figures', 'figures'],
  export: ['Export', 'export'],
  publish: ['Publish', 'publish'],
} satisfies Record<string, Place>;

/** By the first words of a command. The first that fits is taken. */
const COMMANDS: [start: RegExp, place: Place][] = [
  [/^(plot|export) (shape|width)/, PLACES.shape],
  [/^plot calibra/, PLACES.calibration],
  [/^plot ptof/, PLACES.markers],
  [/^export fit/, PLACES.fit],
  [/^plot/, PLACES.figures],
  [/^(inspect|run)/, PLACES.start],
  [/^import/, PLACES.import],
  [/^ions/, PLACES.ions],
  [/^air/, PLACES.air],
  [/^ie/, PLACES.ie],
  [/^explain/, PLACES.trace],
  [/^size-calibration/, PLACES.sizes],
  [/^pmf --name/, PLACES.names],
  [/^pmf/, PLACES.sources],
  [/^ofr/, PLACES.ofr],
  [/^publish/, PLACES.publish],
  [/^(export|submission)/, PLACES.export],
];

/** Undefined for a command that only the command line has. */
export const placeOfCommand = (words: string): Place | undefined =>
  COMMANDS.find(([start]) => start.test(words))?.[1];
