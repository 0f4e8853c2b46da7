import { type ReactNode, useId } from 'react';
import { useEdit } from '../api/use-edit.ts';
import { Problem } from '../notices/Problem.tsx';

interface Props {
  label: string;
  value: string;
  /** If it rejects, the text stays, with the reason beside it. */
  onCommit(text: string): unknown;
  /** For a field that edits the project: what it edits. Its draft then outlasts the page. */
  draftId?: string;
  placeholder?: string;
  hint?: string;
  /** Names to suggest. */
  suggestions?: string[];
  /** A button beside it that picks its text. */
  picker?(pick: (text: string) => void): ReactNode;
  layout?: 'stacked' | 'inline' | 'bare';
  /** Only Enter commits, not leaving the field. */
  needsEnter?: boolean;
  size?: number;
}

/** A field grows with its text up to this. */
const MOST_LETTERS = 32;

export function Suggestions({ id, names }: { id: string; names?: string[] }): ReactNode {
  return (
    names && (
      <datalist id={id}>
        {[...new Set(names)].map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    )
  );
}

/** A line of text that takes effect on Enter, or on leaving it. Escape takes it back. */
export function Field({ label, value, onCommit, layout = 'stacked', ...more }: Props): ReactNode {
  const id = useId();
  const edit = useEdit({
    id: more.draftId,
    label,
    saved: value,
    save: (text) => onCommit(text.trim()),
  });
  const shownLength = (value || more.placeholder || '').length;
  return (
    <div className={`field ${layout}`}>
      <label htmlFor={id} className={layout === 'bare' ? 'unseen' : undefined}>
        {label}
      </label>
      <div className="line">
        <input
          id={id}
          value={edit.value}
          placeholder={more.placeholder}
          size={Math.max(
            more.size ?? 20,
            Math.min(shownLength + (more.suggestions ? 2 : 0), MOST_LETTERS),
          )}
          list={more.suggestions && `${id}-list`}
          spellCheck={false}
          autoComplete="off"
          aria-invalid={edit.problem !== undefined}
          aria-busy={edit.isBusy}
          aria-describedby={edit.problem ? `${id}-problem` : more.hint && `${id}-hint`}
          onChange={({ target }) => edit.change(target.value)}
          onBlur={() => more.needsEnter || edit.leave()}
          onKeyDown={({ key }) =>
            key === 'Enter' ? edit.commit() : key === 'Escape' && edit.discard()
          }
        />
        {more.picker?.((text) => edit.set(text, true))}
      </div>
      <Suggestions id={`${id}-list`} names={more.suggestions} />
      <Problem id={`${id}-problem`} text={edit.problem} />
      {more.hint && <small id={`${id}-hint`}>{more.hint}</small>}
    </div>
  );
}
