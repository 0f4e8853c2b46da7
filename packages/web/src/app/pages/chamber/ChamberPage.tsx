import type { ReactNode } from 'react';
import { RECIPE } from '../../api/edits.ts';
import { useFile } from '../../api/resources.ts';
import { ProductTable } from '../../controls/DataTable.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';

export function ChamberPage(): ReactNode {
  const experiments = useFile(RECIPE).data?.recipe?.chamber ?? [];
  const hasYield = experiments.some(({ precursor }) => precursor);
  const masses = ['suspended', 'formed', ...(hasYield ? ['reacted'] : [])];
  return (
    <div className="columns">
      {experiments.length > 0 && (
        <>
          <Plot
            wide={!hasYield}
            keepsTitle
            name="chamber"
            title="Organics, with their losses put back"
            query={{ columns: masses }}
          />
          {hasYield && (
            <Plot
              keepsTitle
              name="chamber"
              id="yield"
              title="Yield"
              query={{ columns: ['yield'], errors: true }}
            />
          )}
          <ProductTable wide title="Losses and yields" product="yields" query={{ errors: true }} />
        </>
      )}
      <Settings
        title="Experiments"
        caption="Give each its start and how its particles are lost. With a precursor, it gets a yield."
        names={['chamber']}
      />
      <Settings title="The gas, and outside series" names={['carrier', 'series']} />
    </div>
  );
}
