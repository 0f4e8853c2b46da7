/**
 * Finds each quantity among the logged columns: by description, then by column, and last by its
 * values.
 */

import { ErmineError } from '../../../base/messages/ermine-error.ts';
import { type Notice, warning } from '../../../base/messages/notice.ts';
import { didYouMean } from '../../../base/messages/phrases.ts';
import { addToGroup } from '../../../base/numerics/groups.ts';
import { present } from '../../../base/numerics/statistics.ts';
import { datasetsNamed, namedAs } from './dataset-names.ts';
import {
  describedAs,
  type LayoutOverrides,
  type Place,
  QUANTITIES,
  type QuantityName,
} from './layout.ts';
import { isUsualTable, type LoggedColumn, type LoggedColumns } from './logged-columns.ts';
import { DAQ_EPOCH, epochOf, runNumbersAmong, timeStampsAmong } from './telltale-values.ts';

export interface Found {
  /** NaN where the value is missing. */
  value(row: number, mode?: string): number;
  /** Undefined if the quantity is nowhere. */
  source: string | undefined;
  /** What the user should know or confirm of the choice. */
  doubts: Notice[];
}

/**
 * The columns that hold a quantity, one for each mode. Where the first choice lacks a value, the
 * next may have it.
 */
interface Choice {
  alternatives: LoggedColumn[][];
  by: 'description' | 'column number' | 'its values';
}

const KNOWN_KEYS = new Set(
  Object.values(QUANTITIES).flatMap(({ descriptions }) =>
    descriptions.map((text) => describedAs(text).key),
  ),
);
/** Quantities that differ in every run, so that no constant can stand for them. */
const NEVER_CONSTANT: QuantityName[] = ['timeStamp', 'runNumber'];

const label = ({ dataset, index, description }: LoggedColumn): string =>
  `${dataset} column ${index}${description ? ` "${description}"` : ''}`;

function valueIn(columns: LoggedColumn[], row: number, mode: string | undefined): number {
  for (const column of columns)
    if (column.mode === mode && !Number.isNaN(column.value(row))) return column.value(row);
  for (const column of columns) {
    const serves = column.mode === undefined || mode === undefined || columns.length === 1;
    if (serves && !Number.isNaN(column.value(row))) return column.value(row);
  }
  return Number.NaN;
}

/** The share of a description's words that another holds. */
function likeness(description: string, { key }: LoggedColumn): number {
  const words = description.replace('ToF', 'Tof').match(/[A-Z][a-z]+/g) ?? [];
  return words.filter((word) => key.includes(word.toLowerCase())).length / words.length;
}

export class ParameterTables {
  readonly #logged: LoggedColumns;
  readonly #overrides: LayoutOverrides;
  readonly #path: string;
  readonly #byKey = new Map<string, LoggedColumn[]>();
  readonly #byDataset = new Map<string, LoggedColumn[]>();

  constructor(logged: LoggedColumns, overrides: LayoutOverrides, path: string) {
    this.#logged = logged;
    this.#overrides = overrides;
    this.#path = path;
    for (const column of logged.all) {
      if (column.key !== '') addToGroup(this.#byKey, column.key, column);
      addToGroup(this.#byDataset, column.dataset, column);
    }
  }

  /** The most rows that a table has. */
  get rows(): number {
    return this.#logged.rows;
  }

  #valuesOf(columns: LoggedColumn[]): number[] {
    return Array.from({ length: this.rows }, (_, row) => valueIn(columns, row, undefined));
  }

  #datasets(name: string): string[] {
    return datasetsNamed([...this.#byDataset.keys()], [name]);
  }

  /** A column of a table, or of each mode's table. */
  #numbered(dataset: string, index: number): LoggedColumn[] {
    return this.#datasets(dataset).flatMap((name) => this.#byDataset.get(name)?.[index] ?? []);
  }

  #byValues(name: QuantityName): LoggedColumn[] {
    if (!NEVER_CONSTANT.includes(name)) return [];
    const places = new Map<string, LoggedColumn[]>();
    for (const column of this.#logged.all)
      if (!KNOWN_KEYS.has(column.key))
        addToGroup(places, `${namedAs(column.dataset).key} ${column.index}`, column);
    const candidates = [...places.values()];
    const values = candidates.map((columns) => this.#valuesOf(columns));
    return (
      candidates[
        name === 'timeStamp' ? timeStampsAmong(values) : runNumbersAmong(values, this.#path)
      ] ?? []
    );
  }

  #choose(name: QuantityName, place: Place): Choice | undefined {
    const quantity = QUANTITIES[name];
    const dataset = place.dataset ?? quantity.dataset;
    const preferred = this.#datasets(dataset);
    const descriptions = place.column === undefined ? quantity.descriptions : [];
    const described = (place.description ? [place.description] : descriptions)
      .map((text) => {
        const matches = this.#byKey.get(describedAs(text).key) ?? [];
        const inDataset = matches.filter((column) => preferred.includes(column.dataset));
        return inDataset.length > 0 || place.dataset ? inDataset : matches;
      })
      .filter((columns) => columns.length > 0);
    if (described.length > 0) return { alternatives: described, by: 'description' };
    // A dataset of one column needs no more than its name.
    const isSingle = place.dataset !== undefined && this.#byDataset.get(preferred[0])?.length === 1;
    const index = place.column ?? (place.description ? -1 : isSingle ? 0 : (quantity.column ?? -1));
    // A column that is described as another quantity is that one.
    const numbered = this.#numbered(dataset, index).filter(
      ({ key }) => place.column !== undefined || isSingle || !KNOWN_KEYS.has(key),
    );
    if (numbered.length > 0) return { alternatives: [numbered], by: 'column number' };
    if (
      place.column !== undefined ||
      place.description !== undefined ||
      (place.dataset && preferred.length === 0)
    ) {
      const hint = didYouMean(
        place.description ?? '',
        this.#logged.all.map((column) => column.description),
      );
      throw new ErmineError(
        `it has no column as the recipe's layout.${name} describes.${hint} Correct that setting`,
      );
    }
    const telltale = this.#byValues(name);
    return telltale.length > 0 ? { alternatives: [telltale], by: 'its values' } : undefined;
  }

  /**
   * The recipe line that names a column. Without its suffix, a dataset's name stands for those of
   * both modes.
   */
  #layoutOf([{ dataset, index }, other]: LoggedColumn[]): { dataset: string; column: number } {
    const stem = other ? dataset.replace(/^.*\//, '').replace(/[_ ]?[VW]$/, '') : dataset;
    return { dataset: stem, column: index };
  }

  find(name: QuantityName): Found {
    const place = this.#overrides[name] ?? {};
    if (typeof place === 'number') return { value: () => place, source: 'the recipe', doubts: [] };
    // The runs are scaled by the series once their times are known.
    if (typeof place === 'string')
      return { value: () => 1, source: `times the series "${place}"`, doubts: [] };
    const choice = this.#choose(name, place);
    if (choice === undefined) return { value: () => Number.NaN, source: undefined, doubts: [] };
    const { alternatives, by } = choice;
    const columns =
      alternatives.find((others) => present(this.#valuesOf(others)).length > 0) ?? alternatives[0];
    const isScaled = place.factor !== undefined || place.offset !== undefined;
    const epoch =
      (name === 'timeStamp' && !isScaled && epochOf(this.#valuesOf(columns))) || DAQ_EPOCH;
    const { factor = epoch.factor, offset = epoch.offset } = place;
    const isGuess =
      by === 'its values' ||
      (by === 'column number' &&
        (place.column ?? place.dataset) === undefined &&
        columns[0].description !== '');
    const [description] = QUANTITIES[name].descriptions;
    const reasons = [
      ...(isGuess && present(this.#valuesOf(columns)).length > 0
        ? [
            `No column is described as ${description}, so it is taken from ${label(columns[0])}, by ${by}.`,
          ]
        : []),
      ...(epoch === DAQ_EPOCH ? [] : [`The time stamps look like ${epoch.name}, and are read so.`]),
    ];
    const layout = { ...this.#layoutOf(columns), ...(epoch !== DAQ_EPOCH && { factor, offset }) };
    const cure = { when: 'If that is right', set: { [`layout.${name}`]: layout } };
    return {
      value(row, mode) {
        for (const others of alternatives) {
          const value = valueIn(others, row, mode);
          // A row that was never finished has the stamp 0, whatever the epoch.
          if (!Number.isNaN(value))
            return value === 0 && name === 'timeStamp' ? 0 : value * factor + offset;
        }
        return Number.NaN;
      },
      source: `${columns.map(label).join(' and ')}, by ${by}`,
      doubts: [
        ...(reasons.length > 0 ? [warning('guessed-column', reasons.join(' '), { cure })] : []),
        ...(name === 'timeStamp' ? this.#coarseStamps(columns, factor) : []),
      ],
    };
  }

  /**
   * A 32-bit float holds 24 bits of a stamp. Stamps that were once stored so have lost the rest for
   * good.
   */
  #coarseStamps(columns: LoggedColumn[], factor: number): Notice[] {
    const stamps = present(this.#valuesOf(columns)).filter((stamp) => stamp > 0);
    const wereSingle =
      new Set(stamps).size >= 3 && stamps.every((stamp) => Math.fround(stamp) === stamp);
    const stepS = 2 ** (Math.floor(Math.log2(stamps[0])) - 23) * factor;
    if (!(stepS > 1 && (columns[0].type === 'float32' || wereSingle))) return [];
    return [
      warning(
        'coarse-time-stamps',
        `Its time stamps are 32-bit floats, which are good only to ${Number(stepS.toPrecision(3))} s, so times and averages over intervals may be off by half of that. If the file is a converted copy, convert it again with 64-bit floats.`,
      ),
    ];
  }

  /**
   * The recipe line that supplies a missing quantity, with the unused columns that are described
   * most like it.
   */
  cure(name: QuantityName): string {
    const { descriptions, units, dataset } = QUANTITIES[name];
    const likest = (column: LoggedColumn): number =>
      Math.max(...descriptions.map((text) => likeness(text, column) || 0));
    const near = this.#logged.all
      .filter((column) => !KNOWN_KEYS.has(column.key) && likest(column) > 0.5)
      .filter((column) => present(this.#valuesOf([column])).some((value) => value !== 0))
      .sort((a, b) => likest(b) - likest(a) || a.key.length - b.key.length)
      .slice(0, 3)
      .map(({ description }) => JSON.stringify(description));
    const pointer =
      near.length > 0
        ? `Nearest descriptions: ${near.join(', ')}. Write in ermine.yaml: layout: { ${name}: { description: ${near[0]} } }`
        : `If "ermine inspect --anatomy" shows it, write in ermine.yaml: layout: { ${name}: { dataset: ${dataset}, column: COLUMN } }`;
    const constant = `, or a constant${units ? ` (${units})` : ''}: layout: { ${name}: NUMBER }`;
    return `${pointer}${NEVER_CONSTANT.includes(name) ? '' : constant}`;
  }

  /**
   * Every column that holds a value, by its description or else as `ParVal12`. The modes' tables
   * make one series.
   */
  parameters(): Map<string, Float64Array> {
    const series = new Map<string, Float64Array>();
    const usual = [...this.#byDataset.keys()].filter(isUsualTable);
    for (const column of this.#logged.all) {
      // An unknown dataset without descriptions may be anything.
      if (column.description === '' && !usual.includes(column.dataset)) continue;
      const values = Float64Array.from(this.#valuesOf([column]));
      if (values.every(Number.isNaN)) continue;
      const earlier = series.get(column.description);
      const completes = earlier?.every(
        (value, row) => Number.isNaN(value) || Number.isNaN(values[row]),
      );
      if (earlier && completes && this.#logged.byMode.length > 0)
        earlier.set(earlier.map((value, row) => (Number.isNaN(value) ? values[row] : value)));
      else
        series.set(
          column.description === '' || earlier
            ? `${column.dataset}${column.index}`
            : column.description,
          values,
        );
    }
    return series;
  }
}
