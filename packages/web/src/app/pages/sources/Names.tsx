/** The names and the order of factors, which the recipe keeps with their fingerprints. */

import type { ReactNode } from 'react';
import { useSaveSettings } from '../../api/edits.ts';
import { useTable } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { recordsOf } from '../../controls/DataTable.tsx';
import { Field } from '../../controls/Field.tsx';
import { Problem } from '../../notices/Problem.tsx';
import type { Side } from './solutions.ts';

type Named = Record<'factor' | 'proposed' | 'evidence' | 'fingerprint', string>;

export function Names({ side }: { side: Side }): ReactNode {
  const { data, problem, isLoading, retry } = useTable('pmf-names', side.query);
  const saveSettings = useSaveSettings();
  const rows = recordsOf<Named>(data);
  const save = async (next: Named[], label: string): Promise<void> => {
    // A library's entries start with their numbers, which a kept name cannot.
    const named = next.filter(({ factor }) => !/^\d/.test(factor) && factor !== '');
    const names = Object.fromEntries(named.map(({ factor, fingerprint }) => [factor, fingerprint]));
    if (Object.keys(names).length < named.length)
      throw new Error('Two factors cannot share a name.');
    await saveSettings({ 'pmf.names': names }, label);
  };
  const proposals = rows.map((row) => ({ ...row, factor: row.proposed || row.factor }));
  return (
    <Card
      title={`Names of ${side.name}`}
      isLoading={isLoading}
      tools={
        <ActionButton disabled={isLoading} onClick={() => save(proposals, 'name the factors')}>
          Take the proposals
        </ActionButton>
      }
    >
      <Problem text={problem} retry={retry} />
      {rows.map((row, at) => (
        <div key={row.fingerprint}>
          <div className="toolbar">
            <Field
              label={`Factor ${at + 1}`}
              layout="inline"
              value={row.factor}
              draftId={`name of ${row.fingerprint}`}
              onCommit={(factor) =>
                save(rows.with(at, { ...row, factor: factor.trim() }), `name a factor ${factor}`)
              }
            />
            <ActionButton
              label={`Move ${row.factor} up`}
              disabled={at === 0 || isLoading}
              onClick={() =>
                save(rows.with(at, rows[at - 1]).with(at - 1, row), 'order the factors')
              }
            >
              Up
            </ActionButton>
          </div>
          <p className="caption">
            {row.proposed && <b>Proposed: {row.proposed}. </b>}
            {row.evidence}
          </p>
        </div>
      ))}
    </Card>
  );
}
