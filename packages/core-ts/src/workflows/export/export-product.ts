/** Writes a product to a file. The command, the GUI and the library all write through this. */
import { inWords, type Notice, noticesOf, withWarnings } from '../../base/messages/notice.ts';
import type { Table } from '../../base/table/table.ts';
import { formatToWrite, type WriteOptions, writeTable } from '../../formats/tables/write-table.ts';
import { CATALOGUE } from '../../products/catalogue.ts';
import { checkProductQuery } from '../../products/compute.ts';
import { findProduct, SERIES } from '../../products/product-entry.ts';
import type { Query } from '../../products/query.ts';
import { keepOptions } from '../../products/query.ts';
import type { Recipe } from '../../project/recipe/recipe.ts';
import { ambientSelection, archiveMetadata } from './archive.ts';

/** ICARTT asks when each row starts, and a table by runs says only when it ends. */
function withStarts(table: Table, runs: Table): Table {
  const keysOf = ({ axes: [run, time] }: Table): string[] =>
    [...run.values].map((number, row) => `${number} ${time.values[row]}`);
  const seconds = runs.columns.find(({ name }) => name === 'duration')?.values ?? [];
  const durations = new Map(keysOf(runs).map((key, row) => [key, Number(seconds[row])]));
  const values = Float64Array.from(
    keysOf(table),
    (key, row) => Number(table.axes[1].values[row]) - Math.round(1000 * Number(durations.get(key))),
  );
  return values.some(Number.isNaN)
    ? table
    : { ...table, axes: table.axes.toSpliced(1, 0, { kind: 'time', name: 'start', values }) };
}

/**
 * A small multiple of another mass, such as organic m/z 19, has an error far below that of counting
 * one ion.
 */
async function withLeastErrors(table: Table, oneIon: Table): Promise<Table> {
  const { massOf } = await import('../../formats/tables/igor/pmf-input.ts');
  const { stickFactor } = await import('../../science/spectra/transmission.ts');
  const recipe = table.provenance.settings as Recipe;
  const least = oneIon.columns[0].values;
  const columns = table.columns.map((column) => {
    if (column.kind !== 'number') return column;
    const factor = stickFactor(massOf(column), recipe);
    return {
      ...column,
      errors: column.errors?.map((error, row) => Math.max(error, factor * Number(least[row]) || 0)),
    };
  });
  return { ...table, columns };
}

type TableMaker = (product: string, query: Query) => Promise<Table>;

const isForArchive = (format: string): boolean => format === 'ict' || format === 'ebas';

/** The product with all that the format needs of it. */
async function tableToWrite(
  tableOf: TableMaker,
  product: string,
  query: Query,
  format: string,
): Promise<Table> {
  const table = await tableOf(product, query);
  const [first] = table.columns;
  const countsIons =
    findProduct(CATALOGUE, product)?.hasOneIonFloor &&
    first?.kind === 'number' &&
    !first.units.includes('file units');
  if (format === 'pmf' && countsIons) {
    const units = first.units === 'Hz' ? 'hz' : 'ugm3';
    const oneIon = await tableOf('one-ion', { ...keepOptions(query, SERIES), units });
    return withLeastErrors(table, oneIon);
  }
  const isByRun = table.axes.map(({ name }) => name).join() === 'run,time';
  return isForArchive(format) && isByRun
    ? withStarts(table, await tableOf('runs', { runs: query.runs }))
    : table;
}

export interface PreparedExport {
  table: Table;
  /** For `writeTable`. */
  writing: WriteOptions;
  /** What choosing the runs has to say. */
  said: Notice[];
}

/** All that an export does before it writes. */
export async function prepareExport(
  tableOf: TableMaker,
  product: string,
  given: Query,
  options: Omit<WriteOptions, 'errors'> & { format: string },
): Promise<PreparedExport> {
  const asked = checkProductQuery(CATALOGUE, product, given);
  const { format } = options;
  const needsErrors = options.withErrors || format === 'pmf';
  const query = needsErrors ? { ...asked, errors: true } : asked;
  const entry = findProduct(CATALOGUE, product);
  const takesRuns = entry?.options.includes('runs') && !entry.choosesRuns;
  const { runs, notices: said } =
    isForArchive(format) && takesRuns
      ? await ambientSelection(tableOf, query.runs)
      : { runs: query.runs, notices: [] };
  for (const notice of said) options.onWarning?.(inWords(notice), notice);
  const isMean = (query.every ?? query.intervals) !== undefined;
  const coverage =
    query.coverage || (format === 'ebas' && isMean && entry?.options.includes('coverage'));
  const table = await tableToWrite(tableOf, product, { ...query, runs, coverage }, format);
  const metadata = archiveMetadata(format, table, options.metadata);
  return { table, writing: { ...options, metadata, errors: asked.errors }, said };
}

/** Returns the table that was written. `query.errors` puts the errors in the place of the values. */
export async function exportProduct(
  tableOf: TableMaker,
  product: string,
  target: string | NodeJS.WritableStream,
  query: Query,
  options: Omit<WriteOptions, 'errors'>,
): Promise<Table> {
  const format = formatToWrite(target, options.format);
  const { table, writing, said } = await prepareExport(tableOf, product, query, {
    ...options,
    format,
  });
  const notices = [...noticesOf(table), ...said];
  await writeTable(table, target, {
    ...writing,
    onWarning(warning, notice) {
      notices.push(notice);
      options.onWarning?.(warning, notice);
    },
  });
  return { ...table, ...withWarnings(notices) };
}
