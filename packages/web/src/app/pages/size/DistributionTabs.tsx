import type { ReactNode } from 'react';
import { useChosenRuns } from '../../api/resources.ts';
import { Choice } from '../../controls/Choice.tsx';
import { ProductTable } from '../../controls/DataTable.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam, useSharedQuery } from '../../view/url.ts';
import { useAmount, useGrid, useSizes, useSpecies } from './choices.tsx';

/**
 * More runs than this do not fit across a screen, and are averaged by the hour unless the user has
 * chosen.
 */
const MOST_COLUMNS = 1500;

export function Distributions(): ReactNode {
  const [amount, amountControls] = useAmount();
  const [grid, gridControl] = useGrid("the instrument's");
  const [species, speciesControl] = useSpecies();
  const [modes, setModes] = useParam('modes');
  const { runs } = useSharedQuery();
  const fit = { ...amount, ...grid, species, modes: Number(modes) || undefined };
  const tools = (
    <>
      {speciesControl}
      <Choice
        label="Modes"
        value={modes}
        options={[['', 'auto'], '1', '2', '3', '4']}
        onChange={setModes}
      />
    </>
  );
  return (
    <div className="rows">
      <div className="toolbar">
        {amountControls}
        {gridControl}
      </div>
      <Plot
        name="size"
        xId="dva"
        title="Size distributions"
        query={{ ...amount, ...grid }}
        height={320}
      />
      <div className="columns roomy">
        <Plot name="size-modes" xId="dva" title="Lognormal modes" query={fit} tools={tools} />
        <div className="rows">
          <ProductTable title="Modes" product="size-modes" query={{ ...fit, runs, errors: true }} />
          <ProductTable
            title="PToF area against MS loading"
            product="size-totals"
            query={{ runs, units: amount.units, errors: true }}
          />
        </div>
      </div>
    </div>
  );
}

export function Images(): ReactNode {
  const [amount, amountControls] = useAmount();
  const [grid, gridControl] = useGrid('20 a decade');
  const [species, speciesControl] = useSpecies();
  const { runs, every } = useSharedQuery();
  const query = { ...amount, ...grid, species };
  const count = useChosenRuns(runs).data?.points.length;
  return (
    <div className="rows">
      <div className="toolbar">
        {speciesControl}
        {amountControls}
        {gridControl}
      </div>
      {count !== undefined && (
        <Plot
          name="size-series"
          title="By time and size"
          query={{ ...query, every: every ?? (count > MOST_COLUMNS ? '1h' : undefined) }}
          height={280}
        />
      )}
      <Plot name="size-matrix" title="By m/z and size" query={query} height={280} />
    </div>
  );
}

export function SizeRange(): ReactNode {
  const [amount, amountControls] = useAmount();
  const [dva, sizesControl] = useSizes();
  return (
    <div className="rows">
      <div className="toolbar">
        {sizesControl}
        {amountControls}
      </div>
      <Plot
        name="size-range"
        title="Species in these sizes"
        query={{ ...amount, dva }}
        height={270}
      />
      <Plot
        name="size-spectrum"
        title="Spectrum of these sizes"
        query={{ ...amount, dva }}
        height={270}
      />
    </div>
  );
}

export function HrDistributions(): ReactNode {
  const [amount, amountControls] = useAmount();
  const [grid, gridControl] = useGrid('the groups');
  return (
    <div className="beside">
      <div className="rows">
        <div className="toolbar">
          {amountControls}
          {gridControl}
        </div>
        <Plot
          name="hr-size"
          xId="dva"
          title="Size distributions from HR PToF"
          query={{ ...amount, ...grid }}
        />
        <Plot name="hr-size-elemental" xId="dva" title="Elemental ratios by size" query={grid} />
      </div>
      <Settings names={['size.groups', 'size.raw', 'size.source']} />
    </div>
  );
}
