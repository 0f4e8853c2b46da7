import { formatNumber } from '@ermine-ams/core/internal/plot';
import type { ReactNode } from 'react';
import { useTable } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { recordsOf } from '../../controls/DataTable.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { setParams, useParam } from '../../view/url.ts';

interface Suggestion {
  ion: string;
  peak_mz: number;
  error_ppm: number;
  snr: number;
  alternatives: string;
}

const massOf = ({ peak_mz }: Suggestion): number => Math.floor(peak_mz + 0.4);

/**
 * Ions that the residual of the selection's mean calls for. All masses are searched once, so
 * stepping costs nothing.
 */
export function Suggestions({
  mass,
  onAdd,
}: {
  mass: number;
  onAdd(name: string): Promise<void>;
}): ReactNode {
  const { data, problem, isLoading, retry } = useTable('missing-ions', {
    runs: useParam('runs')[0],
  });
  const all = recordsOf<Suggestion>(data);
  const here = all.filter((own) => massOf(own) === mass);
  const elsewhere = [...new Set(all.map(massOf))].filter((own) => own !== mass);
  return (
    <Card
      title="Suggestions"
      caption="From the residual of the selected runs' open spectra"
      isLoading={isLoading}
    >
      <Problem text={problem} retry={retry} />
      {data && here.length === 0 && (
        <p>
          {all.length === 0 ? 'No ion seems to be missing, at any mass.' : 'None at this mass.'}
        </p>
      )}
      {here.map(({ ion, peak_mz, error_ppm, snr, alternatives }) => (
        <div className="toolbar entry" key={peak_mz}>
          <span>
            <b>{ion || `A peak at ${peak_mz.toFixed(4)}`}</b> {formatNumber(snr, 2)}σ
            {ion && `, ${error_ppm.toFixed(0)} ppm off`}
            {alternatives && <small>or {alternatives}</small>}
          </span>
          {ion && (
            <ActionButton
              primary
              disabled={isLoading}
              label={`Add ${ion}`}
              onClick={() => onAdd(ion)}
            >
              Add
            </ActionButton>
          )}
        </div>
      ))}
      {elsewhere.length > 0 && (
        <div className="toolbar">
          At m/z
          {elsewhere
            .sort((a, b) => a - b)
            .slice(0, 40)
            .map((own) => (
              <button type="button" key={own} onClick={() => setParams({ mass: own })}>
                {own}
              </button>
            ))}
        </div>
      )}
    </Card>
  );
}
