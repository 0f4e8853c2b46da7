import type { Table } from '@ermine-ams/core';
import type { ReactNode } from 'react';
import { Tabs } from '../../controls/Choice.tsx';
import { Proposal } from '../../controls/Proposal.tsx';
import { TableEditor } from '../../editors/TableEditor.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { useLinks, useParam } from '../../view/url.ts';
import { MassFit } from './MassFit.tsx';

function WholeList(): ReactNode {
  const query = { runs: useParam('runs')[0] };
  const link = useLinks();
  const rowAction = (row: number, { columns: [mz] }: Table): ReactNode => (
    <a
      href={link('fit', {
        mass: Math.floor(Number(mz.values[row]) + 0.4),
        mean: 'yes',
        spectrum: 'open',
      })}
    >
      Show
    </a>
  );
  return (
    <div className="columns">
      <TableEditor
        file="ions.csv"
        title="Ion list"
        caption='"tie" is yes, no or a ratio. "free" is position, width or both.'
      />
      <div className="rows">
        <Proposal
          title="Missing ions"
          caption="Peaks in the residual, with their best formula."
          product="missing-ions"
          verb="Add them all"
          {...{ query, rowAction }}
        />
        <Proposal
          title="Unsupported ions"
          caption="Listed ions that the data do not call for."
          product="unsupported-ions"
          verb="Remove them all"
          {...{ query, rowAction }}
        />
        <Settings
          title="The fit"
          names={['fit', 'isotopes', 'estimates', 'systematic', 'unitMassOnly']}
        />
      </div>
    </div>
  );
}

export function FitPage(): ReactNode {
  return (
    <Tabs
      tabs={{
        mass: ['Mass by mass', <MassFit key="mass" />],
        list: ['The whole ion list', <WholeList key="list" />],
      }}
    />
  );
}
