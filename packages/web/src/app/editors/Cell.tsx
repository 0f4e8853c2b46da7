/** One cell of a table, which a click or Enter opens for typing. */
import { type KeyboardEvent, type ReactNode, useId, useState } from 'react';
import { useEdit } from '../api/use-edit.ts';
import { Problem } from '../notices/Problem.tsx';
import { saveCell } from './table-rows.ts';

const MOVES: Record<string, [number, number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

function focusCell(event: KeyboardEvent<HTMLElement>, down: number, across: number): void {
  const cell = event.currentTarget.closest('td');
  const row = cell?.closest('tr');
  if (!cell || !row) return;
  const rows = row.closest('tbody')?.rows;
  const next = rows?.[row.sectionRowIndex + down]?.cells[cell.cellIndex + across];
  event.preventDefault();
  next?.querySelector<HTMLElement>('button, input')?.focus();
}

export function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  if (Object.hasOwn(MOVES, event.key)) focusCell(event, ...MOVES[event.key]);
}

interface Props {
  file: string;
  /** Of its row. */
  id: string;
  column: string;
  text: string;
  /** What is wrong with it in the file, after an edit made elsewhere. */
  problem?: string;
  isFirst: boolean;
}

export function Cell({ file, id, column, text, problem, isFirst }: Props): ReactNode {
  const label = `${column} of ${id}`;
  const problemId = useId();
  const edit = useEdit({
    id: `cell ${JSON.stringify([file, id, column])}`,
    label: `${label}, in ${file}`,
    saved: text,
    save: (typed, was) => saveCell({ file, id, column, text: typed.trim(), was }),
  });
  // Its button and its input hand the focus to each other, until the user moves on.
  const [hasFocus, setFocus] = useState(false);
  return (
    <td className={problem || edit.problem ? 'invalid' : undefined}>
      {edit.isDrafted ? (
        <input
          // biome-ignore lint/a11y/noAutofocus: it takes the place of the button that had the focus
          autoFocus={hasFocus}
          aria-label={label}
          aria-invalid={edit.problem !== undefined}
          aria-busy={edit.isBusy}
          value={edit.value}
          size={Math.min(Math.max(edit.value.length + 2, 8), 70)}
          spellCheck={false}
          onChange={({ target }) => edit.change(target.value)}
          onFocus={() => setFocus(true)}
          onBlur={() => {
            setFocus(false);
            edit.leave();
          }}
          onKeyDown={(event) => {
            if (event.key === 'Enter') edit.commit();
            if (event.key === 'Escape') edit.discard();
            if (event.key === 'Tab') focusCell(event, 0, event.shiftKey ? -1 : 1);
          }}
        />
      ) : (
        <button
          type="button"
          // biome-ignore lint/a11y/noAutofocus: it takes the focus back from its input
          autoFocus={hasFocus}
          tabIndex={isFirst ? 0 : -1}
          aria-label={`${label}: ${text || 'empty'}`}
          onKeyDown={(event) => {
            // As in a spreadsheet, typing replaces the cell.
            if (!/^\S$/u.test(event.key) || event.ctrlKey || event.metaKey) return moveFocus(event);
            event.preventDefault();
            setFocus(true);
            edit.change(event.key);
          }}
          onClick={() => {
            setFocus(true);
            edit.change(text);
          }}
        >
          {text}
        </button>
      )}
      <Problem id={problemId} text={edit.problem ?? problem} />
    </td>
  );
}
