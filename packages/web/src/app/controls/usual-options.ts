/** The options of choices that several pages offer. */
import type { Options } from './Choice.tsx';

export const UNITS: Options = [
  ['ugm3', 'µg/m³'],
  ['hz', 'Hz'],
];

export const DATE_ORDERS: Options = [
  ['', 'clear by themselves'],
  ['dmy', 'day first'],
  ['mdy', 'month first'],
];

export const SPECTRA: Options = [
  ['ominusc', 'open − closed'],
  'open',
  'closed',
  ['diff', 'fit of the difference'],
];
