/** Two solutions, each in a column. */

import { keptSettings } from '@ermine-ams/core/internal/query';
import type { ReactNode } from 'react';
import { useSaveSettings } from '../../api/edits.ts';
import { useTable } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Choice } from '../../controls/Choice.tsx';
import { recordsOf } from '../../controls/DataTable.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { type Side, useSides } from './solutions.ts';

const COUNTS = Array.from({ length: 12 }, (_, index) => String(index + 1));
const FPEAKS = ['-2', '-1', '-0.5', '-0.2', '0', '0.2', '0.5', '1', '2'];

type Summary = Record<'Q_Qexp' | 'Q_Qnoise' | 'explained' | 'seeds' | 'seeds_at_best', number>;

function describe({ Q_Qexp, Q_Qnoise, explained, seeds, seeds_at_best }: Summary): string {
  return `Q/Qexp ${Q_Qexp.toFixed(3)}, Q/Qnoise ${Q_Qnoise.toFixed(3)}, ${(100 * explained).toFixed(1)}% explained. ${seeds_at_best} of ${seeds} starts reach this Q.`;
}

function Solution({ side, children }: { side: Side; children(side: Side): ReactNode }): ReactNode {
  const { data, problem, isLoading, retry } = useTable('pmf-summary', side.query);
  const save = useSaveSettings();
  const [summary] = recordsOf<Summary>(data);
  const { factors, fpeak } = side.query;
  const keep = (): Promise<unknown> =>
    save(keptSettings(side.query), `Keep ${factors} factors at FPEAK ${fpeak}`);
  return (
    <div className="rows">
      <Card title={`Solution ${side.name}`} isLoading={isLoading}>
        <div className="toolbar">
          <Choice
            label="Factors"
            value={side.factors}
            options={COUNTS}
            onChange={side.setFactors}
          />
          <Choice label="FPEAK" value={side.fpeak} options={FPEAKS} onChange={side.setFpeak} />
          <ActionButton onClick={keep}>Keep in the recipe</ActionButton>
        </div>
        {side.anchors.map((anchor) => (
          <div key={anchor} className="toolbar">
            <span>Anchored to {anchor}</span>
            <button
              type="button"
              aria-label={`Release ${anchor}`}
              onClick={() => side.setAnchors(side.anchors.filter((other) => other !== anchor))}
            >
              Release
            </button>
          </div>
        ))}
        <Problem text={problem} retry={retry} />
        {!problem && (
          <p className="caption">{summary && !isLoading ? describe(summary) : 'Solving…'}</p>
        )}
      </Card>
      {data && children(side)}
    </div>
  );
}

export function SideBySide({ children }: { children(side: Side): ReactNode }): ReactNode {
  return (
    <div className="columns">
      {useSides().map((side) => (
        <Solution key={side.name} side={side}>
          {children}
        </Solution>
      ))}
    </div>
  );
}
