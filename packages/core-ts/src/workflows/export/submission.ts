/**
 * What the AMS spectral database takes: an average spectrum as HDF5 and as Igor text, and a
 * supplement of what lies behind it.
 */

import { basename, dirname, extname, join } from 'node:path';
import { sum } from 'd3-array';
import { ErmineError } from '../../base/messages/ermine-error.ts';
import { NoticeSet, saidOf, type Warn, warning, withWarnings } from '../../base/messages/notice.ts';
import { listRuns, listSome } from '../../base/messages/phrases.ts';
import {
  type Column,
  type NumberColumn,
  numberColumn,
  type Skipped,
  type Table,
  textColumn,
} from '../../base/table/table.ts';
import { Hdf5File } from '../../formats/hdf5/hdf5-file.ts';
import { readFragText } from '../../formats/inputs/frag-table.ts';
import { neutralMz } from '../../formats/tables/igor/pmf-input.ts';
import { WAVE_RULES } from '../../formats/tables/igor/wave-names.ts';
import { igorTextPieces, listWave, waveOfColumn } from '../../formats/tables/igor/write-text.ts';
import { codedFields, fieldsOf } from '../../formats/tables/spectral-database/submission-fields.ts';
import {
  type SubmittedSpectrum,
  submissionPieces,
} from '../../formats/tables/spectral-database/write-submission.ts';
import { plainName, store } from '../../formats/tables/stored-table.ts';
import { refuseToOverwriteInput } from '../../formats/tables/write-table.ts';
import { streamWhole } from '../../formats/whole-file.ts';
import { CATALOGUE } from '../../products/catalogue.ts';
import { computeProduct } from '../../products/compute.ts';
import type { Query } from '../../products/query.ts';
import { TABLES } from '../../project/folder/file-names.ts';
import { campaign } from '../../project/stages/campaign.ts';
import { tableSource } from '../../project/stages/project-tables.ts';
import { selectRuns } from '../../project/stages/selections.ts';
import { hrModel, requireSpecies } from '../../project/stages/species-model.ts';
import type { WorkOptions } from '../../project/workers/worker-pool.ts';
import { Workspace } from '../../project/workspace.ts';
import { FAMILIES_BEYOND_PIKA, type Family } from '../../science/chemistry/families.ts';
import { type Formula, parseFormula } from '../../science/chemistry/formula.ts';
import type { Run } from '../../science/runs/run-index.ts';

export interface SubmissionOptions extends WorkOptions {
  runs?: string;
  /** By default Org. An HR species gives an HR submission. */
  species?: string;
  /** The spectrum is trimmed or extended to this unit mass. By default 300. */
  highestMz?: number;
  /** The database's fields, such as ExperimenterName and CitationStr. */
  metadata?: Record<string, string>;
}

const HIGHEST_MZ = 5000;
/** What the DAQ logged, and the descriptions of its columns. */
const LOGS = ['InfoVal', 'InfoText', 'ParVal', 'ParStr', 'ComParVal', 'CommonParStr'];

/** An ion's name in Igor's markup for sub- and superscripts. */
function tagOf({ atoms, charge }: Formula): string {
  const parts = atoms.map(
    ({ isotope, count }) =>
      `${isotope.principal ? '' : `\\S${isotope.nominal}\\M`}${isotope.element}${count > 1 ? `\\B${count}\\M` : ''}`,
  );
  return `${parts.join('')}\\S${Math.abs(charge) > 1 ? Math.abs(charge) : ''}${charge < 0 ? '-' : '+'}\\M`;
}

/** Columns over unit masses, laid onto 1 to `highestMz`. Where nothing was recorded they are 0. */
function onMasses({ axes, columns }: Table, prefix: string, highestMz: number): Column[] {
  const rows = new Map(Array.from(axes[0].values as Float64Array, (mz, row) => [mz, row]));
  return columns.flatMap((column) =>
    column.kind === 'number'
      ? {
          ...column,
          name: prefix + column.name,
          values: new Float64Array(highestMz).map(
            (_, at) => column.values[rows.get(at + 1) ?? -1] ?? 0,
          ),
        }
      : [],
  );
}

const massColumn = (name: string, highestMz: number): Column =>
  numberColumn(
    name,
    '',
    new Float64Array(highestMz).map((_, at) => at + 1),
  );
const prefixed = ({ axes, columns }: Table, prefix: string): Column[] =>
  [...axes, ...columns].map((column) => ({ ...column, name: `${prefix}_${column.name}` }));

/** The database has a wave for every family, with or without ions. */
function withAllFamilies(table: Table, families: Family[]): Table {
  const own = new Map(table.columns.map((column) => [column.name, column]));
  const [{ units, values }] = table.columns as NumberColumn[];
  for (const { name } of families.filter(({ name }) => !FAMILIES_BEYOND_PIKA.includes(name)))
    if (!own.has(name)) own.set(name, numberColumn(name, units, new Float64Array(values.length)));
  return { ...table, columns: [...own.values()] };
}

function hrColumns({ axes, columns }: Table, byFamily: Table, highestMz: number): Column[] {
  const names = axes[0].values as string[];
  const masses = axes[1].values as Float64Array;
  const families = axes[2].values as string[];
  const rows = [...names.keys()].filter((row) => Math.round(masses[row]) <= highestMz);
  const formulas = rows.map((row) => parseFormula(names[row]));
  return [
    numberColumn('ExactMassWave', '', formulas.map(neutralMz)),
    textColumn(
      'ExactMassText',
      rows.map((row) => names[row]),
    ),
    textColumn('ExactMassTag', formulas.map(tagOf)),
    textColumn(
      'ExactMassFamilyText',
      rows.map((row) => families[row]),
    ),
    numberColumn(
      `OMinusC_${columns[0].name}`,
      (columns[0] as NumberColumn).units,
      rows.map((row) => Number(columns[0].values[row])),
    ),
    massColumn('amu_HR', highestMz),
    ...onMasses(byFamily, 'OMinusC_family', highestMz),
  ];
}

function hrFragColumns(workspace: Workspace): Column[] {
  const { text, keyColumn } = readFragText(...tableSource(workspace, TABLES.hrFrag), false);
  return text.header.map((name, at) =>
    textColumn(
      at === keyColumn ? 'HR_fragIons' : name,
      text.rows.map(({ cells }) => cells[at].replace(/^'/, '')),
    ),
  );
}

async function loggedColumns(path: string, row: number): Promise<Column[]> {
  const file = await Hdf5File.open(path);
  try {
    return LOGS.flatMap((name, at): Column | [] => {
      const shape = file.shape(name);
      if (at % 2 === 1) return shape ? textColumn(name, file.strings(name)) : [];
      const own = Math.min(row, (shape?.[0] ?? 1) - 1);
      return shape?.length === 2
        ? numberColumn(
            name,
            '',
            file.numbers(name, [
              [own, own + 1],
              [0, shape[1]],
            ]),
          )
        : [];
    });
  } finally {
    file.close();
  }
}

/** The spectrum of the main file's columns, by ion or by unit mass. */
function spectrumOf(main: Column[], species: string, runs: Run[]): SubmittedSpectrum {
  const named = (name: string): Column['values'] | undefined =>
    main.find((column) => column.name === name)?.values;
  const masses = main[0].values as Float64Array;
  return {
    name: plainName(species),
    comment: `Average of open minus closed over ${listRuns(runs.map(({ number }) => number))}`,
    masses,
    labels: (named('ExactMassText') as string[] | undefined) ?? Array.from(masses, String),
    values: named(`OMinusC_${species}`) as Float64Array,
  };
}

/**
 * Writes the file, in nitrate-equivalent µg/m³. Beside it go one whose name ends in `_supp`, and
 * the `.h5` file, which the database's fields name.
 */
export async function writeSubmission(
  folder: string,
  path: string,
  { runs, species: wish = 'Org', highestMz = 300, metadata = {}, ...work }: SubmissionOptions = {},
): Promise<{ files: string[]; warnings: string[]; skipped: Skipped[] }> {
  if (extname(path).toLowerCase() !== '.itx')
    throw new ErmineError(`A submission is Igor text, so ${path} must end in .itx.`, {
      usage: true,
    });
  if (!(Number.isInteger(highestMz) && highestMz >= 12 && highestMz <= HIGHEST_MZ))
    throw new ErmineError(`The highest m/z must be a whole number from 12 to ${HIGHEST_MZ}.`, {
      usage: true,
    });
  const workspace = new Workspace(CATALOGUE, folder, work);
  const product = (name: string, query: Query): Promise<Table> =>
    computeProduct(workspace, name, { runs, ...query });
  const { name: species, resolution } = await requireSpecies(workspace, wish);
  const chosen = await selectRuns(workspace, runs);
  const isHr = resolution === 'hr';
  const modes = [...new Set(chosen.map(({ mode }) => mode))];
  const warn: Warn = (...notices) => workspace.warn(...notices);
  const fields = fieldsOf(
    metadata,
    {
      Resolution: resolution.toUpperCase(),
      Instrument: modes.length > 1 ? 'M' : modes[0],
      Analysis: 'NDec',
      ShortFileDescriptor: basename(path, extname(path)),
    },
    warn,
  );
  const coded = codedFields(fields, warn);
  const hdf5Path = join(dirname(path), coded.fileName);
  await refuseToOverwriteInput(hdf5Path);
  const average = await product(isHr ? 'hr-spectrum' : 'spectrum', { columns: [species] });
  const main = isHr
    ? hrColumns(
        average,
        withAllFamilies(
          await product('family-spectrum', { species, units: 'ugm3' }),
          (await workspace.get(hrModel)).families,
        ),
        highestMz,
      )
    : [massColumn('amus', highestMz), ...onMasses(average, 'OMinusC_', highestMz)];
  const masses = average.axes[isHr ? 1 : 0].values as Float64Array;
  const empty = [...masses]
    .filter((mz, row) => mz <= highestMz && Number.isNaN(average.columns[0].values[row]))
    .map(Math.round);
  if (empty.length > 0)
    workspace.warn(
      warning('empty-masses', `The spectrum has no value at m/z ${listSome([...new Set(empty)])}.`),
    );
  const last = Math.round(masses[masses.length - 1]);
  if (last < highestMz)
    workspace.warn(
      warning(
        'spectrum-extended',
        `The spectrum ends at m/z ${last}, and is extended with zeros to ${highestMz}, as the database asks.`,
      ),
    );
  const spectrum = spectrumOf(main, species, chosen);
  const hasSignal = sum(spectrum.values) > 0;
  if (!hasSignal)
    warn(
      warning(
        'no-signal',
        `The spectrum's sum is not above 0, so it cannot be scaled to 1, and ${coded.fileName} is not written. Choose other runs.`,
      ),
    );
  const ofSpectrum = new NoticeSet(workspace.notices);
  const supplement = [
    ...prefixed(await product('raw', {}), 'raw'),
    ...(await loggedColumns(
      (
        await workspace.get(campaign)
      ).files[chosen[0].file].path,
      chosen[0].row,
    )),
    ...(isHr
      ? [
          ...prefixed(await product('width', {}), 'width'),
          ...prefixed(await product('shape', {}), 'shape'),
          ...hrFragColumns(workspace),
        ]
      : [
          massColumn('amus', highestMz),
          ...onMasses(
            await product('spectrum', { columns: [species], spectrum: 'closed' }),
            'Closed_',
            highestMz,
          ),
        ]),
  ];
  const files = [path, path.replace(/\.itx$/i, '_supp$&')];
  const { warnings } = withWarnings(
    [...workspace.notices].map((notice) =>
      ofSpectrum.has(notice) ? notice : saidOf(basename(files[1]), notice),
    ),
  );
  const fieldWave = { ...listWave('SpectraMetaData', [...fields].flat()), shape: [fields.size, 2] };
  for (const [at, columns] of [main, supplement].entries()) {
    const stored = store(
      { ...average, axes: [], columns, warnings },
      { ...WAVE_RULES, taken: [fieldWave.name, ...(WAVE_RULES.taken ?? [])] },
    );
    await streamWhole(
      files[at],
      igorTextPieces([...stored.columns.map(waveOfColumn), fieldWave], stored.description),
    );
  }
  if (hasSignal) {
    const { description } = store({ ...average, axes: [], columns: [], warnings }, WAVE_RULES);
    await streamWhole(hdf5Path, await submissionPieces(spectrum, coded.rows, description));
    files.push(hdf5Path);
  }
  return { files, warnings, skipped: workspace.skipped };
}
