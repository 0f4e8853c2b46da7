/** The names and the order of factors, which the recipe keeps with their fingerprints. */

import type { FileView } from '@ermine-ams/core/internal';
import type { ReactNode } from 'react';
import { editRecipe } from '../../api/edits.ts';
import { useTable } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { recordsOf } from '../../controls/DataTable.tsx';
import { Field } from '../../controls/Field.tsx';
import { Problem } from '../../notices/Problem.tsx';
import type { Side } from './solutions.ts';

type Named = Record<'factor' | 'proposed' | 'evidence' | 'fingerprint', string>;

/**
 * The factors with the names and in the order that the recipe has now. What is shown lags behind
 * that for a moment after each edit.
 */
function asKept(shown: Named[], { recipe }: FileView): Named[] {
  const kept = Object.entries(recipe?.pmf.names ?? {});
  const placeOf = (row: Named): number => kept.findIndex(([, print]) => print === row.fingerprint);
  const inOrder = shown.filter((row) => placeOf(row) >= 0).sort((a, b) => placeOf(a) - placeOf(b));
  const named = inOrder.map((row) => ({ ...row, factor: kept[placeOf(row)][0] }));
  return [...named, ...shown.filter((row) => placeOf(row) < 0)];
}

function withName(rows: Named[], { fingerprint }: Named, factor: string): Named[] {
  if (!/^\p{L}/u.test(factor))
    throw new Error(`“${factor}” cannot name a factor. Start with a letter, as in F91.`);
  return rows.map((row) => (row.fingerprint === fingerprint ? { ...row, factor } : row));
}

function movedUp(rows: Named[], { fingerprint }: Named): Named[] {
  const at = rows.findIndex((row) => row.fingerprint === fingerprint);
  return at > 0 ? rows.with(at, rows[at - 1]).with(at - 1, rows[at]) : rows;
}

export function Names({ side }: { side: Side }): ReactNode {
  const { data, problem, isLoading, retry } = useTable('pmf-names', side.query);
  const rows = recordsOf<Named>(data);
  const save = (label: string, change: (kept: Named[]) => Named[]): Promise<void> =>
    editRecipe(label, (now) => {
      // A library's entries start with their numbers, which a kept name cannot.
      const named = change(asKept(rows, now)).filter(({ factor }) => !/^\d/.test(factor));
      const names = Object.fromEntries(
        named.map(({ factor, fingerprint }) => [factor, fingerprint]),
      );
      if (Object.keys(names).length < named.length)
        throw new Error('Two factors cannot share a name.');
      return { 'pmf.names': names };
    });
  const proposed = (kept: Named[]): Named[] =>
    kept.map((row) => ({ ...row, factor: row.proposed || row.factor }));
  return (
    <Card
      title={`Names of ${side.name}`}
      isLoading={isLoading}
      tools={
        <ActionButton disabled={isLoading} onClick={() => save('name the factors', proposed)}>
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
                save(`name a factor ${factor}`, (kept) => withName(kept, row, factor))
              }
            />
            <ActionButton
              label={`Move ${row.factor} up`}
              disabled={at === 0}
              onClick={() => save('order the factors', (kept) => movedUp(kept, row))}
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
