import type { ReactNode } from 'react';
import { RECIPE } from '../../api/edits.ts';
import { useFile } from '../../api/resources.ts';
import { Tabs } from '../../controls/Choice.tsx';
import { AirbeamTab, AirTab, CeTab, CompareTab, IeTab } from './CorrectionTabs.tsx';
import { NitrateTab, SootTab } from './PartTabs.tsx';
import { BatchTab, FragTab } from './TableTabs.tsx';

export function SpeciesPage(): ReactNode {
  const { instrument, unitMassOnly } = useFile(RECIPE).data?.recipe ?? {};
  const hasIons = !unitMassOnly;
  return (
    <Tabs
      tabs={{
        frag: ['Frag table', <FragTab key="frag" hr={false} />],
        ...(hasIons && { 'hr-frag': ['HR frag table', <FragTab key="hr" hr />] }),
        batch: ['Species and families', <BatchTab key="batch" hasIons={hasIons} />],
        air: ['Air', <AirTab key="air" />],
        airbeam: ['Airbeam and flow', <AirbeamTab key="airbeam" />],
        ie: ['IE', <IeTab key="ie" />],
        ce: ['CE and NH4', <CeTab key="ce" />],
        ...(instrument === 'sp-ams' && { soot: ['Soot', <SootTab key="soot" />] }),
        ...(hasIons && {
          nitrate: ['Nitrate', <NitrateTab key="nitrate" />],
          compare: ['HR against unit mass', <CompareTab key="compare" />],
        }),
      }}
    />
  );
}
