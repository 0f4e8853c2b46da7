/** The ions at one mass: their values, which cannot be separated, and edits of the list. */
import type { Query } from '@ermine-ams/core';
import type { ShownIon } from '@ermine-ams/core/internal';
import { type ReactNode, useState } from 'react';
import { editFile } from '../../api/edits.ts';
import { useTable } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Toggle } from '../../controls/Choice.tsx';
import { withError } from '../../controls/DataTable.tsx';
import { Field } from '../../controls/Field.tsx';
import { Problem } from '../../notices/Problem.tsx';

export function editIon(way: 'add' | 'remove', name: string): Promise<void> {
  return editFile('ions.csv', `${way} the ion ${name}`, () => ({ kind: 'ions', [way]: [name] }));
}

function remark({
  hidden,
  tiedTo,
  inseparable,
  nearest,
  separation = 0,
  overlap = 1,
}: ShownIon): ReactNode {
  if (hidden) return 'allowed for, but not reported';
  if (tiedTo) return `tied to ${tiedTo}`;
  if (!nearest || overlap < 1.05) return '';
  const text = `${separation.toFixed(2)} widths from ${nearest}; error ×${overlap.toFixed(1)}`;
  return inseparable ? <b className="warned">Cannot be separated: {text}</b> : text;
}

interface Props {
  mass: number;
  ions: ShownIon[];
  /** Of the runs that are shown. Without one, no values are asked for. */
  query?: Query;
  onAdd(name: string): Promise<void>;
}

export function IonList({ mass, ions, query, onAdd }: Props): ReactNode {
  // The values wait for all runs to be refitted, which the plot does not.
  const { data, isLoading, problem } = useTable(query && 'hr', {
    ...query,
    every: 'all',
    errors: true,
  });
  const signalOf = ({ name }: ShownIon): string => {
    const column = data?.columns.find((own) => own.name === name);
    return isLoading
      ? '…'
      : column?.kind === 'number'
        ? withError(column.values[0], column.errors?.[0])
        : '';
  };
  const [showsTied, setShowsTied] = useState(false);
  const added = ions.filter(({ tiedTo, listed }) => tiedTo && !listed);
  const tools = added.length > 0 && (
    <Toggle label={`${added.length} tied`} value={showsTied} onChange={setShowsTied} />
  );
  const [first] = data?.columns ?? [];
  return (
    <Card title={`Ions at m/z ${mass}`} tools={tools}>
      {ions.length === added.length && <p className="caption">None is listed at this mass.</p>}
      {(showsTied || ions.length > added.length) && (
        <table className="ions">
          <thead>
            <tr>
              <th>Ion</th>
              <th className="number">m/z</th>
              <th className="number">
                Signal {first?.kind === 'number' && <small>{first.units}</small>}
              </th>
              <td />
            </tr>
          </thead>
          <tbody>
            {ions
              .filter((ion) => showsTied || !added.includes(ion))
              .map((ion) => (
                <tr key={ion.name}>
                  <th scope="row">
                    {ion.name}
                    <small>{remark(ion)}</small>
                  </th>
                  <td className="number">{ion.mz.toFixed(4)}</td>
                  <td className="number">{signalOf(ion)}</td>
                  <td>
                    {ion.listed && (
                      <ActionButton
                        label={`Remove ${ion.name}`}
                        onClick={() => editIon('remove', ion.name)}
                      >
                        ×
                      </ActionButton>
                    )}
                  </td>
                </tr>
              ))}
          </tbody>
        </table>
      )}
      <Problem text={problem} />
      <Field
        layout="inline"
        label="Add an ion"
        value=""
        placeholder="such as C2H3O, then Enter"
        needsEnter
        draftId="new ion"
        onCommit={onAdd}
      />
    </Card>
  );
}
