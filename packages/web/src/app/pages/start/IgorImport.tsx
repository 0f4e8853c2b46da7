/** Brings the ion list, the tables and the calibrations of a Squirrel or Pika experiment over. */
import type { ImportReport } from '@ermine-ams/core';
import { type ReactNode, useState } from 'react';
import { ask } from '../../api/client.ts';
import { useCatalogue, useResource } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Choice, Toggle } from '../../controls/Choice.tsx';
import { FoldedCommand } from '../../controls/Command.tsx';
import { DataTable, textColumn } from '../../controls/DataTable.tsx';
import { asAssignments, OptionForm } from '../../forms/OptionForm.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { Warnings } from '../../notices/Warnings.tsx';
import { FileField } from '../../pickers/PickedFields.tsx';
import { useJsonParam, useParam } from '../../view/url.ts';

function Report({
  report: { brought, unused, left, warnings },
}: {
  report: ImportReport;
}): ReactNode {
  const column = (name: string, text: (entry: ImportReport['brought'][0]) => string) =>
    textColumn(name, brought.map(text));
  const columns = [
    column('from', ({ from }) => from.slice(0, 3).join(', ')),
    column('into', ({ to }) => to),
  ];
  return (
    <>
      <DataTable table={{ name: 'import', axes: [column('what', ({ what }) => what)], columns }} />
      {unused.length > 0 && (
        <p>Kept, but not put to use: {unused.map(({ what }) => what).join('; ')}.</p>
      )}
      <Warnings notes={{ warnings }} />
      {left.length > 0 && (
        <details>
          <summary>{left.length} other waves are left</summary>
          <p className="caption">{left.join(', ')}</p>
        </details>
      )}
    </>
  );
}

export function IgorImport(): ReactNode {
  const [file, setFile] = useParam('file');
  const [use, setUse] = useParam('use');
  const [done, setDone] = useState<{ of: string; report: ImportReport }>();
  const [waves, setWaves] = useJsonParam<Record<string, string>>('waves');
  const [widthAs, setWidthAs] = useParam('widthAs');
  const forms = useCatalogue()?.forms;
  const asked = { files: [file], use: Boolean(use), waves, widthAs };
  const report = done?.of === JSON.stringify(asked) ? done.report : undefined;
  const trial = useResource<ImportReport>(file && !report ? 'import' : undefined, {
    ...asked,
    dryRun: true,
  });
  const bring = async (): Promise<void> =>
    setDone({ of: JSON.stringify(asked), report: await ask('import', { body: asked }) });
  const shown = report ?? trial.data;
  return (
    <div className="rows">
      <Card
        title="An Igor experiment"
        caption="A packed experiment (.pxp), Igor text or a binary wave. It is only read."
      >
        <div className="toolbar">
          <FileField label="Experiment" value={file ?? ''} onCommit={setFile} />
          <Toggle
            label="Use its calibration, width, shape and sticks in place of ermine's"
            value={Boolean(use)}
            onChange={(isOn) => setUse(isOn ? 'yes' : undefined)}
          />
        </div>
        {file && forms && (
          <>
            <div className="toolbar">
              <Choice
                label="Width as"
                value={widthAs}
                options={[
                  ['', 'what suits the spectra'],
                  ...Object.entries(forms.widthAs.choices ?? {}),
                ]}
                onChange={setWidthAs}
              />
            </div>
            <details ref={(box) => void (waves && box?.setAttribute('open', ''))}>
              <summary>Waves with other names</summary>
              <p className="caption">Give a name, or a path such as root:HR:myIons.</p>
              <OptionForm
                schema={forms.waves}
                label="the experiment"
                value={waves}
                onChange={setWaves}
              />
            </details>
            <FoldedCommand
              words={['import', file]}
              options={{ use: asked.use, wave: asAssignments(waves), widthAs }}
            />
          </>
        )}
      </Card>
      {file && (
        <Card
          title={report ? 'What was brought over' : 'What would be brought over'}
          isLoading={trial.isLoading}
          tools={
            !report && (
              <ActionButton primary disabled={!trial.data} onClick={bring}>
                Import
              </ActionButton>
            )
          }
        >
          <Problem text={trial.problem} retry={trial.retry} />
          {shown && <Report report={shown} />}
        </Card>
      )}
    </div>
  );
}
