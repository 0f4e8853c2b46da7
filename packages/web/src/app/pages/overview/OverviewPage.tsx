import type { ReactNode } from 'react';
import { useSpeciesNames } from '../../api/resources.ts';
import { Choice, Toggle } from '../../controls/Choice.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam } from '../../view/url.ts';
import { NextStep } from '../checklist/ChecklistPage.tsx';
import { Checks } from './Checks.tsx';

export function OverviewPage(): ReactNode {
  const [kind, setKind] = useParam('species', 'umr');
  const [errors, setErrors] = useParam('errors');
  const hr = useSpeciesNames().filter((name) => /^HR(?!air$|water$)/i.test(name));
  const columns = kind === 'hr' && hr.length > 0 ? hr : undefined;
  const tools = (
    <>
      <Choice
        label="From"
        value={kind}
        options={[
          ['umr', 'unit mass'],
          ['hr', 'fitted ions'],
        ]}
        onChange={setKind}
      />
      <Toggle
        label="Lines with errors"
        value={Boolean(errors)}
        onChange={(on) => setErrors(on ? 'yes' : undefined)}
      />
    </>
  );
  return (
    <div className="columns">
      <NextStep />
      <Plot
        wide
        name="species"
        title="Species"
        query={{ columns, errors: errors ? true : undefined }}
        tools={tools}
      />
      <Plot name="mass-fractions" title="Mass fractions" query={{ columns }} height={250} />
      <Plot name="diurnal" title="Diurnal cycle" query={{ columns }} height={250} />
      <Checks />
    </div>
  );
}
