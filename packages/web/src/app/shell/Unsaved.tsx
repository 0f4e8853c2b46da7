/** Drafts and refusals of other pages. Each stays until it is saved or dismissed. */
import type { ReactNode } from 'react';
import { attended, drafts, setDraft } from '../api/drafts.ts';
import { inBrief, isEmpty, isSame, withoutBlanks } from '../api/plain-values.ts';
import { useStore } from '../api/store.ts';
import { Problem } from '../notices/Problem.tsx';

const LONGEST_SHOWN = 200;

function filled(value: unknown): unknown {
  const rest = withoutBlanks(value);
  return isEmpty(rest) ? null : rest;
}

export function Unsaved(): ReactNode {
  const shown = useStore(attended, (ids) => ids);
  const left = Object.entries(useStore(drafts, (all) => all)).filter(
    ([id, { value, was, problem }]) =>
      !shown.includes(id) && (problem || !isSame(filled(value), filled(was))),
  );
  if (left.length === 0) return null;
  return (
    <section className="unsaved" aria-label="Not saved">
      {left.map(([id, { label, address, value, problem }]) => {
        const typed = value === undefined ? '' : inBrief(withoutBlanks(value));
        return (
          <div key={id}>
            <div className="toolbar">
              <span>
                <b>Not saved:</b> {label}
                {typed && typed.length < LONGEST_SHOWN && `: “${typed}”`}
              </span>
              <a href={address || '#/'}>Go back to it</a>
              <button
                type="button"
                aria-label={`Discard ${label}`}
                onClick={() => setDraft(id, undefined)}
              >
                Discard
              </button>
            </div>
            <Problem id={`unsaved-${encodeURIComponent(id)}`} text={problem} />
          </div>
        );
      })}
    </section>
  );
}
