/** The project's frag tables, with what its instrument, its gas and its settings change in them. */
import { ErmineError } from '../../base/messages/ermine-error.ts';
import { inRecipe, note, warning } from '../../base/messages/notice.ts';
import { didYouMean } from '../../base/messages/phrases.ts';
import { fragRowKey, readFragTable, withEdits } from '../../formats/inputs/frag-table.ts';
import { readWhole } from '../../formats/whole-file.ts';
import {
  type FragEdit,
  findCell,
  setCell,
  takeFromCell,
} from '../../science/species/frag-edits.ts';
import { type FragTable, sameColumn } from '../../science/species/frag-engine.ts';
import { TABLES } from '../folder/file-names.ts';
import type { Resolution } from '../readout/stick-reader.ts';
import { traitsOf } from '../recipe/instrument-traits.ts';
import type { Workspace } from '../workspace.ts';
import { campaign } from './campaign.ts';
import { projectPath, type SeriesByName } from './outside-series.ts';
import { defaultTable, tableSource } from './project-tables.ts';
import { maskFor } from './selections.ts';
import { findSeries } from './series.ts';

export const PAH_COLUMN = 'frag_PAH';
/** The series that the setting nitrate.co2 becomes. */
export const NITRATE_CO2 = 'CO2_per_nitrate';

const FILES = { umr: TABLES.frag, hr: TABLES.hrFrag };

/** The cells that tell how a vaporiser breaks organics and sulphate down. */
const VAPORISER_CELLS = [
  ...['frag_organic[18]', 'frag_organic[28]', 'frag_SO3[18]'],
  ...['HR_frag_organic[H2O]', 'HR_frag_organic[CO]', 'HR_frag_sulphate[H2O]'],
];

/** The cell that a name such as `frag_air[44]` stands for, if it is one of this resolution's table. */
function cellNamed(
  name: string,
  resolution: Resolution,
): { column: string; row: string; key: string } | undefined {
  const [, column = '', row] = /^(\w+)\[(.+)\]$/.exec(name.trim()) ?? [];
  if (/^HR/i.test(column) !== (resolution === 'hr')) return undefined;
  return { column, row, key: row && fragRowKey(row, resolution === 'umr') };
}

/** Those of the named cells that are as in the default table. */
function unedited(frag: FragTable, names: string[], resolution: Resolution): string[] {
  if (names.length === 0) return [];
  const file = FILES[resolution];
  const usual = readFragTable(defaultTable(file), file, resolution === 'umr');
  return names.filter((name) => {
    const cell = cellNamed(name, resolution);
    const termsIn = (table: FragTable): string =>
      JSON.stringify(cell && findCell(table, cell.column, cell.key)?.terms);
    return cell && termsIn(frag) === termsIn(usual);
  });
}

/** A cell that the user has edited stays. */
function gasEdits(workspace: Workspace, frag: FragTable, resolution: Resolution): FragEdit[] {
  const { cells } = traitsOf(workspace.recipe);
  const names = unedited(frag, Object.keys(cells), resolution);
  if (names.length > 0)
    workspace.warn(
      note(
        'cells-of-carrier',
        `In this gas, 0 takes the place of ${names.join(', ')} of ${FILES[resolution]}. "ermine air" fits what the gas holds, apart from its H2O.`,
      ),
    );
  return names.flatMap((name) => {
    const cell = cellNamed(name, resolution);
    return cell ? setCell(cell.column, cell.row, cells[name], 'ermine.yaml: carrier') : [];
  });
}

/** Nitrate turns carbon on the vaporiser into CO2 (Pieber et al. 2016). */
function nitrateEdits({ recipe }: Workspace, resolution: Resolution): FragEdit[] {
  if (recipe.nitrate.co2.length === 0) return [];
  const place = 'ermine.yaml: nitrate.co2';
  const made = (...oxides: string[]): string[] => oxides.map((own) => `${NITRATE_CO2}*${own}`);
  return [
    resolution === 'umr'
      ? takeFromCell('frag_organic', '44', made('frag_nitrate[30]', 'frag_nitrate[46]'), place)
      : takeFromCell('HR_frag_organic', 'CO2', made('{NO}', '{NO2}'), place, '{CO2}'),
  ];
}

/** The columns of the PAH table that the frag table lacks are added to it. */
function withPah(workspace: Workspace, frag: FragTable, file: string): FragTable {
  const path = projectPath(workspace, file);
  const pah = readFragTable(readWhole(path), path, true);
  if (!pah.columns.some((column) => sameColumn(column, PAH_COLUMN)))
    throw new ErmineError(
      `${path} has no column ${PAH_COLUMN}.${didYouMean(PAH_COLUMN, pah.columns)}`,
    );
  const added = pah.columns.filter(
    (column) => !frag.columns.some((other) => sameColumn(column, other)),
  );
  return {
    rows: frag.rows,
    columns: [...frag.columns, ...added],
    cells: [...frag.cells, ...pah.cells.filter((cell) => added.includes(cell.column))],
  };
}

/** The table with each cell of `uncertainty.frag` multiplied by its shift. */
function withShifts(workspace: Workspace, frag: FragTable, resolution: Resolution): FragTable {
  const cells = [...frag.cells];
  for (const name of Object.keys(workspace.recipe.uncertainty.frag)) {
    const named = cellNamed(name, resolution);
    if (named === undefined) continue;
    const cell = findCell({ ...frag, cells }, named.column, named.key);
    if (cell === undefined)
      throw new ErmineError(
        `the frag tables have no entry in "${name}". Name a cell as frag_air[44] or HR_frag_air[CO2].`,
        { place: inRecipe('uncertainty.frag') },
      );
    const shift = workspace.shiftOf(`frag.${name}`);
    const terms = cell.terms.map((term) => ({ ...term, coefficient: term.coefficient * shift }));
    cells[cells.indexOf(cell)] = { ...cell, terms };
  }
  return { ...frag, cells };
}

/** The table in use. Its `rows` are those of the project's file. `more` are made last. */
export function fragTableOf(
  workspace: Workspace,
  resolution: Resolution,
  more: FragEdit[],
): FragTable {
  const { recipe } = workspace;
  const unitMass = resolution === 'umr';
  const written = readFragTable(...tableSource(workspace, FILES[resolution]), unitMass);
  const { fragments } = traitsOf(recipe).caveats;
  if (fragments && unedited(written, VAPORISER_CELLS, resolution).length > 0)
    workspace.warn(warning('standard-vaporiser-fragments', fragments));
  const { table: pah } = recipe.pah;
  const whole = pah && unitMass ? withPah(workspace, written, pah) : written;
  const edits = [
    ...gasEdits(workspace, written, resolution),
    ...nitrateEdits(workspace, resolution),
    ...more,
  ];
  return withShifts(workspace, withEdits(whole, edits, unitMass), resolution);
}

/** By run index. It is 0 in the runs that no entry names. */
async function nitrateCo2(workspace: Workspace): Promise<Float64Array> {
  const values = new Float64Array((await workspace.get(campaign)).runs.length);
  for (const { value, runs = 'all' } of workspace.recipe.nitrate.co2)
    for (const [index, chosen] of (await maskFor(workspace, runs, 'nitrate.co2')).entries())
      if (chosen) values[index] = value;
  return values;
}

/** The series that a table's cells name. */
export async function factorSeries(workspace: Workspace, frag: FragTable): Promise<SeriesByName> {
  const series: SeriesByName = new Map();
  if (workspace.recipe.nitrate.co2.length > 0)
    series.set(NITRATE_CO2, await workspace.get(nitrateCo2));
  for (const { terms, place } of frag.cells) {
    for (const name of terms.flatMap((term) => term.series)) {
      const values = series.get(name) ?? (await findSeries(workspace, name, { setting: place }));
      if (!series.has(name) && values.some(Number.isNaN))
        workspace.warn(
          warning(
            'gap-in-series',
            `${place}: the series ${name} has gaps, in which what depends on it is empty.`,
          ),
        );
      series.set(name, values);
    }
  }
  return series;
}
