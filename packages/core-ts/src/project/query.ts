import type { SpectrumType } from './stages/spectrum-types.ts';

/** What is asked of a product. An option that the product has no use for is an error. */
export interface Query {
  /** Which runs, in Squirrel's language: `1001-1020 and not filter`. By default, all that are not blacklisted. */
  runs?: string;
  /** Average onto even intervals, such as `5min` or `1h`. With `all`, there is one row for all the runs. */
  every?: string;
  /** Average onto the intervals of a table with the columns `start` and `stop`. */
  intervals?: string;
  units?: 'hz' | 'ugm3';
  spectrum?: SpectrumType;
  /** Give each column its 1σ errors too. */
  errors?: boolean;
}
