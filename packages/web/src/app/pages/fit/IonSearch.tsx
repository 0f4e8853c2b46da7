import { type ReactNode, useState } from 'react';
import { useTable } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { recordsOf } from '../../controls/DataTable.tsx';
import { Field } from '../../controls/Field.tsx';
import { Problem } from '../../notices/Problem.tsx';

interface Found {
  ion: string;
  mz: number;
  ppm: number;
  remark: string;
}

interface Props {
  mass: number;
  /** The ions that are fitted at this mass. */
  fitted: string[];
  onAdd(name: string): Promise<void>;
}

const FEW = 6;

/** The ions that could be at this mass, or those near a mass or a formula that is typed. */
export function IonSearch({ mass, fitted, onAdd }: Props): ReactNode {
  const [typed, setTyped] = useState('');
  const [showsAll, setShowsAll] = useState(false);
  const { data, problem, isLoading } = useTable('ion-search', { find: typed || String(mass) });
  const all = recordsOf<Found>(problem ? undefined : data);
  const found = typed ? all : all.filter(({ ion }) => !fitted.includes(ion));
  return (
    <Card title={typed ? `Ions like ${typed}` : `Other ions at m/z ${mass}`} isLoading={isLoading}>
      <Field
        layout="inline"
        label="Find an ion"
        value={typed}
        placeholder="such as 43.018 or C2H3O"
        onCommit={async (text) => setTyped(text.trim())}
      />
      <Problem text={problem} />
      {data && !problem && found.length === 0 && <p className="caption">None is known.</p>}
      {found.length > 0 && (
        <table className="ions">
          <tbody>
            {found.slice(0, showsAll ? undefined : FEW).map(({ ion, mz, ppm, remark }) => (
              <tr key={ion}>
                <th scope="row">
                  {ion}
                  <small>{ppm ? `${remark}, ${ppm.toFixed(0)} ppm off` : remark}</small>
                </th>
                <td className="number">{mz.toFixed(4)}</td>
                <td>
                  {!fitted.includes(ion) && (
                    <ActionButton label={`Fit ${ion}`} onClick={() => onAdd(ion)}>
                      Fit
                    </ActionButton>
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {found.length > FEW && (
        <button type="button" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? 'Show the likeliest' : `Show all ${found.length}`}
        </button>
      )}
    </Card>
  );
}
