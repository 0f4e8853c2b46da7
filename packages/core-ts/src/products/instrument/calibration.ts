import { ErmineError } from '../../base/messages/ermine-error.ts';
import { warning } from '../../base/messages/notice.ts';
import { listRuns } from '../../base/messages/phrases.ts';
import type { NumberColumn, TableBody } from '../../base/table/table.ts';
import { type Rows, rowsFor, runColumn } from '../../project/readout/rows.ts';
import {
  calibrationOf,
  type Fits,
  type FittedPeriod,
  fits,
  spectrumOf,
} from '../../project/stages/fits.ts';
import { CLOSED_CURE } from '../../project/stages/spectrum-types.ts';
import type { Workspace } from '../../project/workspace.ts';
import type { Run } from '../../science/runs/run-index.ts';
import type { SpectrumCalibration } from '../../science/spectra/calibrations.ts';
import type { Query } from '../query.ts';

type Reading = (calibration: SpectrumCalibration, period: FittedPeriod) => number;
type ColumnMaker = (name: string, units: string, read: Reading, digits?: number) => NumberColumn;

async function prepare(
  workspace: Workspace,
  query: Query,
): Promise<{ all: Fits; rows: Rows; column: ColumnMaker }> {
  const all = await workspace.get(fits);
  const rows = await rowsFor(workspace, query);
  const beam = query.spectrum === 'closed' ? 'closed' : 'open';
  if (beam === 'closed' && rows.runs.every((run) => run.closedS === 0))
    throw new ErmineError(`These runs have no closed spectrum. ${CLOSED_CURE}`);
  const unchecked = rows.runs.filter((run) => {
    const spectrum = spectrumOf(all, run, beam);
    return calibrationOf(spectrum)?.ionsUsed === 2 && !spectrum?.block.period.givenAxes.has(run);
  });
  if (unchecked.length > 0) {
    const numbers = unchecked.map((run) => run.number);
    workspace.warn(
      warning(
        'two-calibration-ions',
        `The calibration of ${listRuns(numbers)} rests on two ions. Two ions leave no residual, so theirs says nothing of how good it is. Name a third in calibration.ions, if there is one.`,
        { runs: numbers },
      ),
    );
  }
  const column: ColumnMaker = (name, units, read, digits) => {
    const valueFor = (run: Run): number => {
      const spectrum = spectrumOf(all, run, beam);
      const own = calibrationOf(spectrum);
      return spectrum && own ? read(own, spectrum.block.period) : Number.NaN;
    };
    return runColumn(rows, name, units, valueFor, digits);
  };
  return { all, rows, column };
}

export async function calibrationProduct(workspace: Workspace, query: Query): Promise<TableBody> {
  const { rows, column } = await prepare(workspace, query);
  const columns = [
    column('intercept', 'samples', (own) => own.intercept, 11),
    column('slope', 'samples', (own) => own.slope, 11),
    column('power', '', (own) => own.power, 11),
    column('ppm', 'ppm', (own) => own.residualPpm),
    column('error_ppm', 'ppm', (own) => own.errorPpm),
    column('ions', '', (own) => own.ionsUsed),
    column('width_factor', '', (own) => own.widthFactor),
  ];
  return { axes: rows.axes, columns };
}

export async function calibrantsProduct(workspace: Workspace, query: Query): Promise<TableBody> {
  const { all, rows, column } = await prepare(workspace, query);
  const masses = new Map(
    all.periods.flatMap(({ calibrants, instrument }) =>
      calibrants.map((name, index) => [name, instrument.calibrants[index].mz]),
    ),
  );
  const names = [...masses].sort((a, b) => a[1] - b[1]).map(([name]) => name);
  const columns = names.map((name) =>
    column(name, 'ppm', (own, period) => own.ionPpm[period.calibrants.indexOf(name)] ?? Number.NaN),
  );
  return { axes: rows.axes, columns };
}
