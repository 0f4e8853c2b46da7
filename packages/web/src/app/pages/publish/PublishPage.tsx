import type { PublishReport } from '@ermine-ams/core';
import type { ReactNode } from 'react';
import { ask } from '../../api/client.ts';
import { serverState, useServerState } from '../../api/server-state.ts';
import { createStore, useStore } from '../../api/store.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { FoldedCommand } from '../../controls/Command.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { Said } from '../../notices/Said.tsx';
import { Warnings } from '../../notices/Warnings.tsx';
import { useLinks } from '../../view/url.ts';

type Published = PublishReport & { folder: string; methods: string; version?: string };

/** It outlives the page, since mending what it names takes the user to others. */
const published = createStore<Published | undefined>(undefined);

async function publish(): Promise<void> {
  const version = serverState.get()?.version;
  published.set({ ...(await ask<Published>('publish', { method: 'POST' })), version });
}

function Points({ title, lines }: { title: string; lines: string[] }): ReactNode {
  if (lines.length === 0) return null;
  return (
    <>
      <h3>{title}</h3>
      <ul className="points">
        {lines.map((line) => (
          <li key={line}>
            <Said text={line} />
          </li>
        ))}
      </ul>
    </>
  );
}

function Outcome({ report }: { report: Published }): ReactNode {
  const isOutdated = useServerState(({ version }) => version !== report.version);
  return (
    <>
      <Card title="To review before you publish">
        <p role="status">
          Wrote {report.files.length} files in <code>{report.folder}</code>.{' '}
          {isOutdated && <b className="warned">The project has changed since.</b>}
        </p>
        <Points title="Checks that did not pass" lines={report.failedChecks} />
        <Points title="Still a default" lines={report.defaults} />
        <Points title="Not written" lines={report.lacking} />
        <Warnings notes={report} />
        <details>
          <summary>The files</summary>
          <p className="caption">{report.files.join(', ')}</p>
        </details>
      </Card>
      <Card title="The methods text" caption="methods.md">
        <p className="prose">{report.methods}</p>
      </Card>
    </>
  );
}

export function PublishPage(): ReactNode {
  const report = useStore(published, (latest) => latest);
  return (
    <div className="beside">
      <div className="rows">
        <Card title="The paper's folder">
          <p>
            This writes <a href={useLinks()('figures')}>the figures</a> with their data, tables with
            total uncertainties, a methods text, and ICARTT, EBAS and NetCDF files, into the folder{' '}
            <code>paper</code> of the project. It replaces only the files that it wrote itself.
          </p>
          <div className="toolbar">
            <ActionButton primary onClick={publish}>
              Write the folder
            </ActionButton>
          </div>
          <FoldedCommand words={['publish']} />
        </Card>
        {report && <Outcome report={report} />}
        <div className="spread">
          <Settings
            title="The makers"
            caption="For the headers of archive files."
            names={['archive']}
          />
        </div>
      </div>
      <div className="rows">
        <Settings title="What is written" names={['publish', 'standard.use']} />
        <Settings title="The site" names={['site']} />
      </div>
    </div>
  );
}
