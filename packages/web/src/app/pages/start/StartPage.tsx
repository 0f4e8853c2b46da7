import type { RunReport } from '@ermine-ams/core';
import { type ReactNode, useState } from 'react';
import { editRecipe, RECIPE } from '../../api/edits.ts';
import { useFile } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Tabs } from '../../controls/Choice.tsx';
import { FoldedCommand } from '../../controls/Command.tsx';
import { countRuns } from '../../controls/RunActions.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { Warnings } from '../../notices/Warnings.tsx';
import { runProject } from '../../shell/Activity.tsx';
import { useLinks } from '../../view/url.ts';
import { IgorImport } from './IgorImport.tsx';
import { Inspection } from './Inspection.tsx';
import { OtherStarts } from './OtherStarts.tsx';
import { RawPicker } from './RawPicker.tsx';

function Outcome({ report }: { report: RunReport }): ReactNode {
  const link = useLinks();
  const calibrated =
    report.calibrationPpm === null ? '' : `, calibrated to ${report.calibrationPpm.toFixed(1)} ppm`;
  return (
    <>
      <p role="status">
        The last run found {countRuns(report.runs)} in {report.files}{' '}
        {report.files === 1 ? 'file' : 'files'}
        {calibrated}, with {report.ions} ions and {report.isotopologues} tied isotopologues.
      </p>
      <div className="toolbar">
        <a className="button primary" href={link('checklist')}>
          Go on with the checklist
        </a>
        <a href={link('overview')}>See the results</a>
      </div>
      <Warnings notes={report} />
    </>
  );
}

function Analyse(): ReactNode {
  const [report, setReport] = useState<RunReport>();
  const run = async (): Promise<void> => {
    setReport(undefined);
    setReport(await runProject<RunReport>());
  };
  return (
    <Card
      title="Analyse"
      caption="Calibration, peak shape, baseline, sticks and ions. Only what is out of date is worked out."
    >
      <div className="toolbar">
        <ActionButton primary onClick={run}>
          Run
        </ActionButton>
      </div>
      {report && <Outcome report={report} />}
      <FoldedCommand words={['run']} />
    </Card>
  );
}

/** More paths than this share one card, and none is looked into. */
const MOST_INSPECTED = 6;

function RawFiles(): ReactNode {
  const { data: file } = useFile(RECIPE);
  const raw = file?.recipe?.raw ?? [];
  const changeRaw = (label: string, change: (paths: string[]) => string[]): Promise<void> =>
    editRecipe(label, ({ recipe }) => ({ raw: change(recipe?.raw ?? raw) }));
  const add = (paths: string[]): Promise<void> =>
    changeRaw(`add the raw files in ${paths.join(', ')}`, (now) => [
      ...new Set([...now, ...paths]),
    ]);
  const takeOut = (path: string): Promise<void> =>
    changeRaw(`take ${path} out of the project`, (now) => now.filter((other) => other !== path));
  return (
    <div className="columns">
      <Problem text={file?.problems.join('\n')} />
      <RawPicker taken={raw} onAdd={add} />
      {raw.length > 0 ? <Analyse /> : <OtherStarts />}
      {raw.length > 0 && (
        <div className="wide spread">
          <Settings
            title="The instrument"
            names={['timeZone', 'instrument', 'vaporiser', 'carrier', 'unitMassOnly']}
          />
        </div>
      )}
      {raw.slice(0, MOST_INSPECTED).map((path) => (
        <Inspection
          key={path}
          path={path}
          tools={<ActionButton onClick={() => takeOut(path)}>Take out of the project</ActionButton>}
        />
      ))}
      {raw.length > MOST_INSPECTED && <Settings wide title="All the raw files" names={['raw']} />}
    </div>
  );
}

export function StartPage(): ReactNode {
  return (
    <Tabs
      tabs={{
        raw: ['Raw files', <RawFiles key="raw" />],
        igor: ['From Squirrel and Pika', <IgorImport key="igor" />],
      }}
    />
  );
}
