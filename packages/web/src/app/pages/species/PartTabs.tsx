/** The parts of the aerosol that take more than the frag table: organic nitrate, and soot. */

import type { ReactNode } from 'react';
import { RECIPE } from '../../api/edits.ts';
import { useFile } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam } from '../../view/url.ts';

export function NitrateTab(): ReactNode {
  const [selected] = useParam('runs');
  const { ratio, runs } = useFile(RECIPE).data?.recipe?.nitrate ?? {};
  return (
    <div className="beside">
      <div className="rows">
        <Plot
          keepsTitle
          name="derived"
          title="NO2 over NO"
          query={{ columns: ['NO2 / NO'], runs: selected ?? 'allAmbient' }}
          height={220}
        />
        {(ratio ?? runs) === undefined ? (
          <Card title="Organic and inorganic nitrate">
            <p>
              To split the nitrate, give the NO2/NO of pure ammonium nitrate, or the runs of it.
            </p>
          </Card>
        ) : (
          <Plot
            keepsTitle
            name="nitrate"
            title="Organic and inorganic nitrate"
            query={{ columns: ['NO3_organic', 'NO3_inorganic'] }}
          />
        )}
      </div>
      <Settings names={['nitrate']} />
    </div>
  );
}

export function SootTab(): ReactNode {
  return (
    <div className="beside">
      <div className="rows">
        <Plot
          keepsTitle
          name="species"
          title="Refractory black carbon"
          query={{ columns: ['*rBC'], errors: true }}
        />
        <Plot
          keepsTitle
          name="laser-difference"
          title="Laser on, less laser off"
          query={{ columns: ['Org', 'NO3', 'SO4', 'NH4', 'Chl'] }}
        />
      </div>
      <Settings names={['soot', 'rie', 'sets']} />
    </div>
  );
}
