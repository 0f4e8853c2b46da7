/** Do the species make sense? */

import { cureInWords } from '../../base/messages/cure.ts';
import { ErmineError } from '../../base/messages/ermine-error.ts';
import { listSome } from '../../base/messages/phrases.ts';
import { fitLine, mean, present, standardDeviation } from '../../base/numerics/statistics.ts';
import type { NumberColumn } from '../../base/table/table.ts';
import { traitsOf } from '../../project/recipe/instrument-traits.ts';
import { requireIons } from '../../project/stages/ion-list.ts';
import { requireFilterRuns } from '../../project/stages/selections.ts';
import { CDCE_SPECIES, predictedAmmonium } from '../../science/species/cdce.ts';
import { computeTable } from '../compute.ts';
import { type Check, columnsOf, short, verdictOf, worst } from './check.ts';
import { unmarkedFilters } from './unmarked-filters.ts';

const MAIN = [...CDCE_SPECIES];
const AIR_CURE = 'Mark the filter periods, and fit the air corrections with "ermine air --apply".';

/** The error of a column's mean: from its scatter, and never below counting. */
function errorOfMean({ values, errors = values }: NumberColumn): number {
  return Math.max(standardDeviation(values) || 0, mean(errors)) / Math.sqrt(present(values).length);
}

export const filterCheck: Check = async (workspace, selection) => {
  const unmarked = await unmarkedFilters(workspace, selection);
  if (unmarked)
    return {
      verdict: 'warn',
      figure: Number.NaN,
      units: 'µg/m³',
      finding: unmarked.finding,
      cure: cureInWords(unmarked.cure),
    };
  await requireFilterRuns(workspace, selection);
  const columns = Object.values(
    await columnsOf(workspace, 'species', {
      runs: `filter and (${selection})`,
      columns: workspace.recipe.unitMassOnly ? MAIN : [...MAIN, 'HROrg'],
      errors: true,
    }),
  );
  const offsets = columns
    .map((column) => ({
      name: column.name,
      value: mean(column.values),
      z: mean(column.values) / errorOfMean(column),
    }))
    .filter(({ z }) => !Number.isNaN(z));
  // An offset below 0.01 µg/m³ is of no consequence, however well it is known.
  const clear = offsets.filter(({ value, z }) => Math.abs(z) > 3 && Math.abs(value) > 0.01);
  const [most] = (clear.length > 0 ? clear : offsets).sort(
    (a, b) => Math.abs(b.value) - Math.abs(a.value),
  );
  if (most === undefined) throw new ErmineError('The filter runs have no values.');
  return {
    verdict: clear.length === 0 ? 'pass' : verdictOf(most.value, 0, 0.2),
    figure: most.value,
    units: 'µg/m³',
    finding: `In filter periods: ${offsets.map(({ name, value, z }) => `${name} ${short(value)} (${short(z)}σ)`).join(', ')}.`,
    cure: 'Leave the first runs of each filter period out of the set, then fit the air corrections with "ermine air --apply".',
  };
};

export const organic29Check: Check = async (workspace, selection) => {
  if (traitsOf(workspace.recipe).gasCancels)
    throw new ErmineError('Air cancels in this instrument, so none is left at m/z 29.');
  const { 29: at29, 43: at43 } = await columnsOf(workspace, 'matrix', {
    runs: selection,
    species: 'Org',
    units: 'hz',
    columns: ['29', '43'],
  });
  const line = fitLine(at43.values, at29.values);
  if (line.points < 5) throw new ErmineError('This needs at least five runs.');
  if (3 * line.interceptError > 0.5 * Math.abs(mean(at29.values)))
    throw new ErmineError('The organics are too weak or too steady to tell. Select more runs.');
  const share = (100 * line.intercept) / mean(at29.values);
  return {
    verdict: Math.abs(line.intercept) < 3 * line.interceptError ? 'pass' : verdictOf(share, 15, 50),
    figure: share,
    units: '%',
    finding: `Org 29 = ${short(line.slope)} × Org 43 ${line.intercept < 0 ? '−' : '+'} ${short(Math.abs(line.intercept))} ± ${short(line.interceptError)} Hz (r = ${line.r.toFixed(3)}). The intercept is ${short(share)}% of the mean.`,
    cure: `An intercept means that frag_air[29] leaves air in Org, or takes too much, unless the sources differ in their ratio. ${AIR_CURE}`,
  };
};

export const ammoniumCheck: Check = async (workspace, selection) => {
  const { NO3, SO4, Chl, NH4 } = await columnsOf(workspace, 'species', {
    runs: selection,
    columns: ['NO3', 'SO4', 'Chl', 'NH4'],
    errors: true,
  });
  const predicted = NH4.values.map((_, row) =>
    predictedAmmonium({ NO3: NO3.values[row], SO4: SO4.values[row], Chl: Chl.values[row] }),
  );
  if (!(mean(predicted) > 10 * (mean(NH4.errors ?? []) / Math.sqrt(predicted.length))))
    throw new ErmineError('There is too little nitrate and sulphate to tell.');
  const { slope } = fitLine(predicted, NH4.values, true);
  return {
    verdict: slope > 1.3 ? 'fail' : verdictOf(slope - 1, 0.15, 1),
    figure: slope,
    units: '',
    finding: `Measured NH4 is ${short(slope)} times what would neutralise the anions (r = ${fitLine(predicted, NH4.values).r.toFixed(3)}).`,
    cure: 'Above 1, an RIE is wrong: calibrate with "ermine ie". Below 1, that or the aerosol is acidic, which raises its CE: set ce: cdce.',
  };
};

export const hrSumCheck: Check = async (workspace, selection) => {
  const { axes, columns } = await computeTable(workspace, 'family-spectrum', {
    runs: selection,
    spectrum: 'open',
  });
  const sticks = await columnsOf(workspace, 'umr', {
    runs: selection,
    spectrum: 'open',
    every: 'all',
    errors: true,
  });
  const fitted = new Map(
    Array.from(axes[0].values as Float64Array, (mz, row) => [
      mz,
      columns.reduce((sum, { values }) => sum + Number(values[row]), 0),
    ]),
  );
  const masses = Object.values(sticks)
    .map(({ name, values: [umr], errors }) => ({
      name,
      umr,
      hr: fitted.get(Number(name)) ?? 0,
      error: errors?.[0] ?? 0,
    }))
    .filter(({ umr, hr, error }) => umr > 10 * error && !Number.isNaN(hr));
  if (masses.length === 0) throw new ErmineError('No mass has enough signal to tell.');
  const off = masses
    .filter(({ umr, hr, error }) => Math.abs(hr - umr) > 0.05 * umr + 4 * error)
    .sort((a, b) => Math.abs(b.hr - b.umr) - Math.abs(a.hr - a.umr));
  const matched = (100 * (masses.length - off.length)) / masses.length;
  return {
    // One mass that has lost a quarter of its signal matters, however many others match.
    verdict: worst(
      verdictOf(100 - matched, 5, 25),
      ...off.map(({ umr, hr, error }) =>
        verdictOf(hr - umr, 0.25 * umr + 4 * error, Number.POSITIVE_INFINITY),
      ),
    ),
    figure: matched,
    units: '%',
    finding: `The ions add up to the stick, within 5%, at ${masses.length - off.length} of ${masses.length} masses with signal.${off.length > 0 ? ` Not at m/z ${listSome(off.map(({ name }) => name))}.` : ''}`,
    cure: 'Look for missing ions with "ermine ions suggest".',
  };
};

export const hrSpeciesCheck: Check = async (workspace, selection) => {
  requireIons(workspace);
  const columns = await columnsOf(workspace, 'species', {
    runs: selection,
    every: 'all',
    units: 'hz',
    errors: true,
    columns: MAIN.flatMap((name) => [name, `HR${name}`]),
  });
  const pairs = MAIN.map((name) => ({
    name,
    umr: columns[name].values[0],
    hr: columns[`HR${name}`].values[0],
    error: columns[name].errors?.[0] ?? 0,
  })).filter(({ umr, hr, error }) => umr > 20 * error && !Number.isNaN(hr));
  if (pairs.length === 0) throw new ErmineError('No species has enough signal in both.');
  const [most] = pairs
    .map(({ umr, hr }) => 100 * (hr / umr - 1))
    .sort((a, b) => Math.abs(b) - Math.abs(a));
  return {
    verdict: verdictOf(most, 15, 35),
    figure: most,
    units: '%',
    finding: `HR over UMR: ${pairs.map(({ name, umr, hr }) => `${name} ${(hr / umr).toFixed(3)}`).join(', ')}.`,
    cure: 'If HR is low, ions may be missing: try "ermine ions suggest". Otherwise the frag table does not suit this aerosol, as where organic ions at m/z 30 pass for a little nitrate: compare the "spectrum" and "hr-spectrum" products.',
  };
};

export const claimsCheck: Check = async (workspace, selection) => {
  const { axes, columns } = await computeTable(workspace, 'claims', { runs: selection });
  const aerosol = await columnsOf(workspace, 'species', {
    runs: selection,
    every: 'all',
    units: 'hz',
    columns: MAIN.map((name) => `HR${name}`),
  });
  const total = present(Object.values(aerosol).map(({ values }) => values[0])).reduce(
    (sum, value) => sum + value,
    0,
  );
  const rows = Array.from(axes[0].values as string[], (ion, row) => ({
    ion,
    kind: String(columns[0].values[row]),
    hz: Number(columns[3].values[row]) || 0,
  }));
  const lost = rows
    .filter(({ kind }) => kind === 'none' || kind === 'part')
    .sort((a, b) => b.hz - a.hz);
  const twice = rows.filter(({ kind }) => kind === 'twice');
  if (twice.length === 0 && !(total > 0))
    throw new ErmineError('The HR species have no signal to compare with.');
  const share = (100 * lost.reduce((sum, { hz }) => sum + hz, 0)) / total;
  const names = (own: typeof rows): string => listSome(own.map(({ ion }) => ion));
  return {
    verdict: twice.length > 0 ? 'fail' : verdictOf(share, 2, 10),
    figure: share,
    units: '%',
    finding: `Ions that no species claims hold ${short(share)}% of the aerosol's signal${lost.length > 0 ? ` (${names(lost)})` : ''}. ${twice.length > 0 ? `Counted twice: ${names(twice)}.` : 'None is counted twice.'}`,
    cure: 'The "claims" product lists them. Change the families and exceptions in species.csv, or share them out in frag-hr.csv.',
  };
};
