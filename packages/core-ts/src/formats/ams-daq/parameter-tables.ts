/** Finds each quantity among the DAQ's tables of logged values: by description first, then by column. */
import { ErmineError } from '../../messages/ermine-error.ts';
import { didYouMean, nearest } from '../../messages/phrases.ts';
import type { Hdf5File } from '../hdf5/hdf5-file.ts';
import { DESCRIPTIONS, describedAs, type LayoutOverrides, MISSING, QUANTITIES, type QuantityName } from './layout.ts';

interface Column {
  dataset: string;
  index: number;
  description: string;
  key: string;
  mode: string | undefined;
  value(row: number): number;
}

export interface Found {
  /** NaN where the value is missing. */
  value(row: number, mode?: string): number;
  /** Undefined if the quantity is nowhere. */
  source: string | undefined;
  /** Set if the choice is a guess that the user should confirm. */
  doubt?: string;
}

const KNOWN_KEYS = new Set(
  Object.values(QUANTITIES).flatMap(({ descriptions }) => descriptions.map((text) => describedAs(text).key)),
);

export class ParameterTables {
  readonly #file: Hdf5File;
  readonly #overrides: LayoutOverrides;
  readonly #columns = new Map<string, Column[]>();
  readonly #all: Column[] = [];
  readonly #described: Column[] = [];
  /** The most rows that a table has. */
  rows = 0;

  constructor(file: Hdf5File, overrides: LayoutOverrides) {
    this.#file = file;
    this.#overrides = overrides;
    for (const dataset of Object.keys(DESCRIPTIONS)) this.#table(dataset);
  }

  #table(dataset: string): Column[] {
    const known = this.#columns.get(dataset);
    if (known) return known;
    const stored = (wanted: string): string =>
      this.#file.names().find((name) => name.toLowerCase() === wanted.toLowerCase()) ?? wanted;
    const name = stored(dataset);
    const shape = this.#file.shape(name);
    const columns: Column[] = [];
    if (shape) {
      this.#file.checkNumeric(name);
      const [values, width] = [this.#file.numbers(name), shape.at(-1) ?? 1];
      const rows = values.length / width;
      const descriptions =
        dataset in DESCRIPTIONS ? this.#file.strings(stored(DESCRIPTIONS[dataset as keyof typeof DESCRIPTIONS])) : [];
      for (let index = 0; index < width; index++) {
        const description = descriptions[index] ?? '';
        const value = (row: number): number => {
          // Parameters that are common to all runs may be stored once.
          const number = values[(rows === 1 && dataset !== 'InfoVal' ? 0 : row) * width + index];
          return number === MISSING || !Number.isFinite(number) ? Number.NaN : number;
        };
        columns.push({ dataset: name, index, description, ...describedAs(description), value });
      }
      this.rows = Math.max(this.rows, rows || 0);
    }
    this.#columns.set(dataset, columns);
    this.#all.push(...columns);
    this.#described.push(...columns.filter(({ key }) => key !== ''));
    return columns;
  }

  find(name: QuantityName): Found {
    const override = this.#overrides[name] ?? {};
    if (typeof override === 'number') return { value: () => override, source: 'the recipe' };
    const quantity = QUANTITIES[name];
    const table = this.#table(override.dataset ?? quantity.dataset);
    const descriptions = override.description
      ? [override.description]
      : override.column === undefined
        ? quantity.descriptions
        : [];
    const described = descriptions
      .flatMap((text) => {
        const wanted = describedAs(text).key;
        const matches = this.#described.filter(({ key }) => key === wanted);
        return [matches.filter(({ dataset }) => dataset === table[0]?.dataset), override.dataset ? [] : matches];
      })
      .find((columns) => columns.length > 0);
    const numbered = table[override.column ?? (override.description ? -1 : (quantity.column ?? -1))];
    // A column that is described as another quantity is that one.
    const fallback = numbered && (override.column !== undefined || !KNOWN_KEYS.has(numbered.key)) ? [numbered] : [];
    const columns = described ?? fallback;
    if (columns.length === 0) {
      if (override.column === undefined && override.description === undefined)
        return { value: () => Number.NaN, source: undefined };
      const hint = didYouMean(
        override.description ?? '',
        this.#described.map((column) => column.description),
      );
      throw new ErmineError(`it has no column as the recipe's layout.${name} describes.${hint} Correct that line`);
    }
    const pick = (row: number, mode?: string): Column | undefined =>
      columns.find((column) => column.mode === mode && mode !== undefined) ??
      columns.find(
        (column) =>
          (column.mode === undefined || columns.length === 1 || mode === undefined) && !Number.isNaN(column.value(row)),
      );
    const label = (column: Column): string =>
      `${column.dataset} column ${column.index}${column.description ? ` "${column.description}"` : ''}`;
    const guessed =
      !described && override.column === undefined && numbered.description !== '' && !Number.isNaN(numbered.value(0));
    return {
      value: (row, mode) => (pick(row, mode)?.value(row) ?? Number.NaN) * (override.factor ?? 1),
      source: `${columns.map(label).join(' and ')}, by ${described ? 'description' : 'column number'}`,
      doubt: guessed
        ? `No column is described as ${descriptions[0]}, so it is taken from ${label(numbered)}. If that is right, write in ermine.yaml: layout: { ${name}: { column: ${numbered.index} } }`
        : undefined,
    };
  }

  /** The nearest candidates for a missing quantity, and the recipe line that supplies it. */
  cure(name: QuantityName): string {
    const { descriptions, units } = QUANTITIES[name];
    const unclaimed = this.#described.filter(({ key }) => !KNOWN_KEYS.has(key));
    const near = nearest(
      descriptions[0],
      unclaimed.map((column) => column.description),
      3,
    );
    const candidates = near.length > 0 ? `Nearest descriptions: ${near.map((text) => `"${text}"`).join(', ')}. ` : '';
    const pointer = `layout: { ${name}: { description: ${JSON.stringify(near[0] ?? '…')} } }`;
    return `${candidates}Write in ermine.yaml: ${pointer}, or a constant${units ? ` (${units})` : ''}: layout: { ${name}: NUMBER }`;
  }

  /** Every column that holds a value, by its description or else as `ParVal12`. */
  parameters(): Map<string, Float64Array> {
    const series = new Map<string, Float64Array>();
    for (const column of this.#all) {
      const values = Float64Array.from({ length: this.rows }, (_, row) => column.value(row));
      const name =
        column.description === '' || series.has(column.description)
          ? `${column.dataset}${column.index}`
          : column.description;
      if (values.some((value) => !Number.isNaN(value))) series.set(name, values);
    }
    return series;
  }
}
