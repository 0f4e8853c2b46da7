import type { ReactNode } from 'react';
import { Choice } from '../../controls/Choice.tsx';
import { ProductTable } from '../../controls/DataTable.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam } from '../../view/url.ts';

const RESULTS = [
  ['', 'species and totals'],
  ['elemental', 'elemental ratios'],
  ['fractions', 'f44 and the like'],
  'families',
] as const;

export function UncertaintyPage(): ReactNode {
  const [runs] = useParam('runs');
  const [of, setOf] = useParam('of');
  return (
    <div className="beside">
      <Plot
        name="budget"
        title="Uncertainty of the means"
        query={{ of }}
        height={340}
        tools={<Choice label="Of" value={of} options={RESULTS} onChange={setOf} />}
      />
      <Settings title="What is not known" names={['uncertainty']} />
      <ProductTable
        wide
        title="Budget"
        caption="Each mean with its total 1σ, and each source's share of the variance."
        product="budget"
        query={{ runs, of }}
      />
    </div>
  );
}
