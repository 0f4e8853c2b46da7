/**
 * The config's tables refer to each other, so edits gather in a draft that is checked and saved
 * whole.
 */

import type { Table } from '@ermine-ams/core';
import { type ReactNode, useId, useMemo, useRef, useState } from 'react';
import { ask, type Trouble } from '../../api/client.ts';
import { editRecipe } from '../../api/edits.ts';
import { useServerState } from '../../api/server-state.ts';
import type { Edit } from '../../api/use-edit.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Choice, Toggle } from '../../controls/Choice.tsx';
import { DATE_ORDERS } from '../../controls/usual-options.ts';
import { CodeText, SaveButtons } from '../../editors/TextEditor.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { Warnings } from '../../notices/Warnings.tsx';
import { FileField } from '../../pickers/PickedFields.tsx';
import { useParam } from '../../view/url.ts';
import { ConfigTables } from './ConfigTables.tsx';
import { writtenIn } from './config-cells.ts';

export const CONFIG = 'ofr.yaml';

export function NewConfig({ edit }: { edit: Edit<string> }): ReactNode {
  const [log, setLog] = useParam('log');
  const [dateOrder, setDateOrder] = useState('');
  const { isProject, hasRaw } = useServerState((state) => state);
  const start = async (): Promise<void> => {
    if (!log && !hasRaw) throw new Error("Choose the reactor's log, or drop it onto the page.");
    if (!isProject) await editRecipe('start a project', () => ({}));
    const query = { ofrData: log, dateOrder: dateOrder || undefined };
    const { columns } = await ask<Table>('products/ofr-config', { body: { query } });
    edit.change(columns[0].values.join('\n'));
  };
  return (
    <Card
      title="Describe a flow reactor"
      caption="Start from a table of series in the project's folder, or from the project's own species."
    >
      <div className="toolbar">
        <FileField
          label="Table"
          value={log ?? ''}
          placeholder={hasRaw ? "none: the project's species" : undefined}
          onCommit={setLog}
        />
        <Choice label="Dates" value={dateOrder} options={DATE_ORDERS} onChange={setDateOrder} />
        <ActionButton primary onClick={start}>
          Start a config
        </ActionButton>
      </div>
    </Card>
  );
}

interface Props {
  edit: Edit<string>;
  /** The data's series. */
  names: string[];
  /** What the data have shown of the saved config. */
  problem?: Trouble;
  notes?: Table;
}

export function ConfigEditor({ edit, names, problem, notes }: Props): ReactNode {
  const written = useMemo(() => writtenIn(edit.value), [edit.value]);
  const [asText, setAsText] = useState(false);
  const showsText = asText || written === undefined;
  if (showsText && !asText) setAsText(true);
  const problemId = useId();
  // A cell that is left may be followed by a click before the page has been drawn again.
  const text = useRef(edit.value);
  text.current = edit.value;
  const change = (edited: (before: string) => string): void => {
    text.current = edited(text.current);
    edit.change(text.current);
  };
  return (
    <div className="rows">
      <div className="toolbar">
        <SaveButtons edit={edit} />
        <Toggle label="Edit as text" value={showsText} onChange={setAsText} />
        <span className="caption">
          {edit.isDrafted
            ? 'Fill in what is empty and save. The plots follow what is saved.'
            : `These tables are ${CONFIG}, in the project's folder.`}
        </span>
      </div>
      <Problem
        id={problemId}
        text={edit.problem ? (showsText ? undefined : edit.problem) : problem}
      />
      <Warnings notes={problem ? undefined : notes} />
      {showsText ? (
        <CodeText file={CONFIG} edit={edit} />
      ) : (
        <ConfigTables draft={{ written, edit: change }} names={names} />
      )}
    </div>
  );
}
