/** The steps from sticks to a species in one run, as `ermine explain` gives them. */

import { type ReactNode, useState } from 'react';
import { withError } from '../controls/DataTable.tsx';
import { Said } from '../notices/Said.tsx';

export interface Step {
  step: string;
  what: string;
  value: number;
  error: number;
  units: string;
  how: string;
}

const FIRST_ROWS = 6;

const largestFirst = (steps: Step[], kind: string): Step[] =>
  steps
    .filter(({ step }) => step === kind)
    .sort((a, b) => Math.abs(b.value || 0) - Math.abs(a.value || 0));

/** The nominal mass or the ion of a frag row or a stick. */
export const peakOf = ({ what }: Step): string => what.replace(/^m\/z |^.*\[\{?|\}?\]$/g, '');

/** The largest frag row that is seen in its own peak, and is not inferred from another or lost in air. */
export function mainRow(steps: Step[]): Step | undefined {
  const sticks = largestFirst(steps, 'stick');
  const rows = largestFirst(steps, 'frag');
  const isSeen = (row: Step): boolean =>
    sticks.some((stick) => peakOf(stick) === peakOf(row) && stick.value < 10 * row.value);
  return rows.find(isSeen) ?? rows[0];
}

function Rows({
  title,
  steps,
  onPeak,
}: {
  title: string;
  steps: Step[];
  onPeak?(peak: string): void;
}): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  return (
    <>
      <h3>{title}</h3>
      <ul className="steps">
        {(showsAll || !onPeak ? steps : steps.slice(0, FIRST_ROWS)).map((step) => (
          <li key={step.what}>
            {onPeak ? (
              <button type="button" className="link" onClick={() => onPeak(peakOf(step))}>
                {step.what}
              </button>
            ) : (
              <span>{step.what}</span>
            )}
            <span>
              {withError(step.value, step.error)} {step.units}
            </span>
            <small>
              <Said text={step.how} />
            </small>
          </li>
        ))}
      </ul>
      {onPeak && !showsAll && steps.length > FIRST_ROWS && (
        <button type="button" onClick={() => setShowsAll(true)}>
          Show all {steps.length}
        </button>
      )}
    </>
  );
}

export function Steps({ steps, onPeak }: { steps: Step[]; onPeak(peak: string): void }): ReactNode {
  const of = (...kinds: string[]): Step[] =>
    kinds.flatMap((kind) => steps.filter(({ step }) => step === kind));
  return (
    <>
      <Rows title="Result" steps={of('result')} />
      <Rows title="Signal and corrections" steps={of('sum', 'correction')} />
      <Rows title="Frag rows, largest first" steps={largestFirst(steps, 'frag')} onPeak={onPeak} />
      <Rows title="Sticks, largest first" steps={largestFirst(steps, 'stick')} onPeak={onPeak} />
    </>
  );
}
