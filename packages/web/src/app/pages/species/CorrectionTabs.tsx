/** The air corrections, the airbeam, IE and CE, with the plots by which they are judged. */

import type { ReactNode } from 'react';
import { RECIPE } from '../../api/edits.ts';
import { useFile, useSpeciesNames } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { Choice } from '../../controls/Choice.tsx';
import { ProductTable } from '../../controls/DataTable.tsx';
import { Proposal } from '../../controls/Proposal.tsx';
import { DATE_ORDERS } from '../../controls/usual-options.ts';
import { Settings } from '../../forms/Settings.tsx';
import { FileField } from '../../pickers/PickedFields.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useLinks, useParam } from '../../view/url.ts';

export function AirTab(): ReactNode {
  const sets = useFile(RECIPE).data?.recipe?.sets;
  const link = useLinks();
  const hasFilter = Object.keys(sets ?? {}).some((name) => name.toLowerCase() === 'filter');
  return (
    <div className="columns">
      <Plot name="org29-org43" title="Org 29 against Org 43" />
      {hasFilter ? (
        <>
          <Plot
            name="species"
            id="filter"
            title="Species in the filter periods"
            keepsTitle
            query={{ runs: 'filter', errors: true, every: undefined }}
          />
          <Proposal
            wide
            title="Air corrections"
            caption="The frag coefficients that bring the filter periods to 0."
            product="air"
            query={{}}
            verb="Apply"
          />
          <ProductTable
            wide
            title="Detection limits"
            caption="3 standard deviations in the filter periods"
            product="limits"
          />
        </>
      ) : (
        <Card title="Filter periods">
          <p>
            The air corrections and the detection limits need filter periods.{' '}
            <a href={link('runs')}>Drag across them on the Runs page</a>, and mark them.
          </p>
        </Card>
      )}
    </div>
  );
}

export function AirbeamTab(): ReactNode {
  return (
    <div className="beside">
      <div className="rows">
        <Plot name="airbeam" title="Airbeam" height={220} />
        <Plot name="airbeam-factor" title="Airbeam correction" height={180} />
        <Plot name="flow" title="Flow" height={200} />
      </div>
      <div className="rows">
        <Settings title="Airbeam and flow" names={['airbeam', 'flow', 'carrier']} />
        <Settings title="Inlet" names={['inlet', 'standard']} />
      </div>
    </div>
  );
}

export function IeTab(): ReactNode {
  const [counter, setCounter] = useParam('counter');
  const [dateOrder, setDateOrder] = useParam('dates');
  const query = { counter, dateOrder: dateOrder as 'dmy' | undefined };
  return (
    <div className="beside wider">
      <div className="rows">
        <Plot name="ie-series" title="Ionisation efficiency in use" height={220} />
        <Card
          title="Calibrate"
          caption="The particle counter's table has the columns runs, salt, diameter and count."
        >
          <div className="toolbar">
            <FileField label="Counter table" value={counter ?? ''} onCommit={setCounter} />
            <Choice label="Dates" value={dateOrder} options={DATE_ORDERS} onChange={setDateOrder} />
          </div>
        </Card>
        {counter && (
          <Proposal
            title="IE and RIEs"
            caption={`From ${counter}`}
            product="ie"
            query={query}
            verb="Apply"
          />
        )}
      </div>
      <Settings
        title="IE and RIEs in the recipe"
        names={['ie', 'rie', 'interpolateIe', 'nitrate.co2']}
      />
    </div>
  );
}

export function CeTab(): ReactNode {
  const ce = useFile(RECIPE).data?.recipe?.ce;
  return (
    <div className="beside">
      <div className="rows">
        <Plot name="ammonium" title="Measured against predicted NH4" height={320} />
        <Plot
          name="cdce"
          title="Composition-dependent CE"
          tools={ce !== 'cdce' && <span className="caption">Not in use: the CE is {ce}</span>}
        />
      </div>
      <Settings names={['ce', 'cdce']} />
    </div>
  );
}

export function CompareTab(): ReactNode {
  const names = useSpeciesNames();
  const [species, setSpecies] = useParam('species', 'Org');
  const [runs] = useParam('runs');
  const tools = (
    <Choice
      label="Species"
      value={species}
      options={names.filter((name) => names.includes(`HR${name}`))}
      onChange={setSpecies}
    />
  );
  return (
    <div className="columns">
      <Plot name="hr-umr" title="HR against unit mass" query={{ species }} tools={tools} />
      <Plot name="species" title="Species" query={{ columns: [species, `HR${species}`] }} />
      <Plot name="hr-sum" title="Ions against sticks" />
      <ProductTable
        title="Ions that no species claims, or two do"
        product="claims"
        query={{ runs }}
      />
    </div>
  );
}
