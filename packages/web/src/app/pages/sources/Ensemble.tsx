/** Many runs of solution A, and the criteria that accept them. */

import { keptSettings } from '@ermine-ams/core/internal/query';
import type { ReactNode } from 'react';
import { useSaveSettings } from '../../api/edits.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Choice } from '../../controls/Choice.tsx';
import { Field } from '../../controls/Field.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam } from '../../view/url.ts';
import { usePmfSetting, useSides } from './solutions.ts';

const REPEATS = ['10', '20', '50', '100', '200'];

export function Ensemble(): ReactNode {
  const [side] = useSides();
  const [repeats, setRepeats] = useParam('repeats', String(usePmfSetting('repeats') ?? ''));
  const criteria = Object.keys(usePmfSetting('criteria') ?? {});
  const query = { ...side.query, fpeak: 0, repeats: Number(repeats) };
  const save = useSaveSettings();
  const add = (formula: string): Promise<void> => {
    let number = 1;
    while (criteria.includes(`criterion${number}`)) number++;
    return save({ [`pmf.criteria.criterion${number}`]: { formula } }, 'add a criterion');
  };
  return (
    <div className="columns">
      <Card title={`Many runs of solution A, with ${side.factors} factors`}>
        <div className="toolbar">
          <Choice
            label="Runs in each window"
            value={repeats}
            options={[['', 'none yet'], ...new Set([...REPEATS, repeats].filter(Boolean))]}
            onChange={setRepeats}
          />
          <ActionButton
            disabled={!repeats}
            onClick={() => save(keptSettings(query), 'keep the ensemble')}
          >
            Keep in the recipe
          </ActionButton>
        </div>
        <Field
          draftId="new criterion"
          label="A new criterion"
          value=""
          placeholder="such as r(HOA, NOx), then Enter"
          hint="Drag its limits in its plot. That judges the runs again, and solves nothing."
          needsEnter
          onCommit={add}
        />
      </Card>
      <Settings names={['pmf.rolling', 'pmf.rollingStep', 'pmf.aValue']} />
      {repeats && (
        <>
          {criteria.map((name) => (
            <Plot
              key={name}
              name="pmf-criteria"
              id={`criterion-${name}`}
              title={name}
              foreign
              query={{ ...query, columns: [name] }}
              tools={
                <ActionButton
                  label={`Remove ${name}`}
                  onClick={() => save({ [`pmf.criteria.${name}`]: null }, `remove ${name}`)}
                >
                  Remove
                </ActionButton>
              }
              onMarker={({ handle, at }) =>
                save(
                  { [`pmf.criteria.${name}.${handle}`]: Number(at.toPrecision(5)) },
                  `move a limit of ${name}`,
                )
              }
            />
          ))}
          <Plot wide name="pmf-ensemble" title="Factors of the ensemble" query={query} />
        </>
      )}
    </div>
  );
}
