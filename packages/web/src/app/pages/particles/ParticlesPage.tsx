import type { ReactNode } from 'react';
import { Tabs } from '../../controls/Choice.tsx';
import { ProductTable } from '../../controls/DataTable.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useSharedQuery } from '../../view/url.ts';
import { Browser } from './Browser.tsx';

function Classes(): ReactNode {
  const { runs } = useSharedQuery();
  return (
    <div className="beside">
      <div className="rows">
        <Plot name="particles" xId="dva" title="Single particles" />
        <Plot name="particle-classes" xId="dva" title="Collection efficiency by size" />
      </div>
      <Settings names={['particles']} />
      <ProductTable
        wide
        title="Classes by size"
        product="particle-classes"
        query={{ runs, errors: true }}
      />
    </div>
  );
}

export function ParticlesPage(): ReactNode {
  return (
    <Tabs
      tabs={{
        browse: ['Browse', <Browser key="browse" />],
        classes: ['Classes and CE', <Classes key="classes" />],
      }}
    />
  );
}
