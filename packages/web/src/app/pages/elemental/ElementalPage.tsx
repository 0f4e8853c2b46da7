import type { ReactNode } from 'react';
import { Choice } from '../../controls/Choice.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam } from '../../view/url.ts';

const RATIOS = [
  ['OC,HC,OMOC', 'O:C, H:C and OM:OC'],
  ['OC,OC_aiken,OC_umr', 'O:C by each method'],
  ['HC,HC_aiken,HC_umr', 'H:C by each method'],
  ['NC,SC', 'N:C and S:C'],
  ['OSc', 'carbon oxidation state'],
  ['density', 'density'],
] as const;

export function ElementalPage(): ReactNode {
  const [ratios, setRatios] = useParam('ratios', RATIOS[0][0]);
  return (
    <div className="columns">
      <Plot
        wide
        name="elemental"
        title="Elemental ratios"
        height={240}
        query={{ columns: ratios.split(',') }}
        tools={<Choice label="Show" value={ratios} options={RATIOS} onChange={setRatios} />}
      />
      <Plot name="van-krevelen" title="Van Krevelen diagram" height={340} />
      <Plot name="f44-f43" title="f44 against f43" height={340} />
      <Plot name="element-spectrum" title="Elements by mass" />
      <Settings names={['elemental.species', 'elemental.leastOrg', 'leastSnr']} />
    </div>
  );
}
