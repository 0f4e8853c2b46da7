import { type ReactNode, useId, useState } from 'react';
import { editFile } from '../api/edits.ts';
import { useEdit } from '../api/use-edit.ts';
import { Field } from '../controls/Field.tsx';
import { Problem } from '../notices/Problem.tsx';

const NO_CELLS: Record<string, string> = {};

/** Adds a row or a column to one of the project's tables. */
export function NewRow({ file, header }: { file: string; header: string[] }): ReactNode {
  const edit = useEdit({
    id: `row ${file}`,
    label: `A new row of ${file}`,
    saved: NO_CELLS,
    save: (cells) => editFile(file, `add a row to ${file}`, () => ({ kind: 'add-row', cells })),
  });
  const [startsOpen] = useState(edit.isDrafted);
  const type = (heading: string, text: string): void => {
    const cells = Object.entries({ ...edit.value, [heading]: text }).filter(([, cell]) => cell);
    if (cells.length > 0) edit.change(Object.fromEntries(cells));
    else edit.discard();
  };
  const addColumn = (column: string): Promise<void> =>
    editFile(file, `add the column ${column} to ${file}`, () => ({ kind: 'add-column', column }));
  return (
    <details open={startsOpen}>
      <summary>Add a row or a column</summary>
      <div className="toolbar">
        {header.map((heading) => (
          <label key={heading} className="field stacked">
            {heading}
            <input
              size={10}
              value={edit.value[heading] ?? ''}
              onChange={({ target }) => type(heading, target.value)}
            />
          </label>
        ))}
      </div>
      <Problem id={useId()} text={edit.problem} />
      <div className="toolbar">
        <button
          type="button"
          disabled={!edit.isDrafted}
          aria-busy={edit.isBusy}
          onClick={edit.commit}
        >
          Add the row
        </button>
        <Field
          layout="inline"
          label="New column"
          value=""
          draftId={`column ${file}`}
          needsEnter
          placeholder="its heading, then Enter"
          onCommit={addColumn}
        />
      </div>
    </details>
  );
}
