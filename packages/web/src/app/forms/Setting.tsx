/** One setting: its title, its key, its control, and what it means. */
import { type ReactNode, useId, useRef } from 'react';
import type { Edit } from '../api/use-edit.ts';
import { Problem } from '../notices/Problem.tsx';
import { Said } from '../notices/Said.tsx';
import { hintOf } from '../view/gui-terms.ts';
import { useSetting } from './use-setting.ts';
import { Value } from './Value.tsx';

interface FrameProps {
  edit: Edit<unknown>;
  label: string;
  className: string;
  children: ReactNode;
}

/** Enter saves the controls inside, and so does leaving them all. Escape takes back one input. */
export function EditFrame({ edit, label, className, children }: FrameProps): ReactNode {
  const atFocus = useRef<{ value: unknown }>(undefined);
  if (!edit.isDrafted) atFocus.current = undefined;
  return (
    <fieldset
      className={className}
      aria-label={`Setting: ${label}`}
      aria-busy={edit.isBusy}
      data-refused={edit.problem !== undefined}
      onFocus={() => {
        atFocus.current = edit.isDrafted ? { value: edit.value } : undefined;
      }}
      onBlur={({ currentTarget, relatedTarget }) =>
        currentTarget.contains(relatedTarget) || edit.leave()
      }
      onKeyDown={({ key, target }) => {
        if (!(target instanceof HTMLInputElement) || target.closest('.popup')) return;
        if (key === 'Enter') edit.commit();
        if (key !== 'Escape') return;
        if (atFocus.current) edit.change(atFocus.current.value);
        else edit.discard();
      }}
    >
      {children}
    </fieldset>
  );
}

/** Why a draft was refused, and what can be done with it. */
export function Refusal({ edit }: { edit: Edit<unknown> }): ReactNode {
  const id = useId();
  if (!edit.problem) return null;
  return (
    <div className="refusal">
      <Problem id={id} text={edit.problem} />
      <div className="toolbar">
        <b className="warned">Not saved</b>
        <button type="button" onClick={edit.commit}>
          Save again
        </button>
        <button type="button" onClick={edit.discard}>
          Discard
        </button>
      </div>
    </div>
  );
}

export function Setting({ name }: { name: string }): ReactNode {
  const id = useId();
  const edit = useSetting(name);
  const { schema, value, usual, set } = edit;
  const { title = name } = schema;
  const isSwitch = schema.type === 'boolean';
  const hint = hintOf(schema);
  return (
    <EditFrame edit={edit} label={title} className="setting">
      <div className="setting-title">
        {isSwitch && (
          <input
            id={id}
            type="checkbox"
            checked={(value ?? usual) === true}
            onChange={({ target }) => set(target.checked, true)}
          />
        )}
        <label htmlFor={id}>{title}</label>
        <code>{name}</code>
        {edit.isWritten && (
          <button
            type="button"
            className="link"
            aria-label={`Reset ${title}`}
            onClick={() => set(null, true)}
          >
            reset
          </button>
        )}
      </div>
      {!isSwitch && <Value {...{ id, schema, value, usual }} label={title} onChange={set} />}
      <Refusal edit={edit} />
      {hint && (
        <small>
          <Said text={hint} />
        </small>
      )}
    </EditFrame>
  );
}
