/** What a folder with no raw files can become: a demo, or the project of a flow reactor's log. */
import { type ReactNode, useState } from 'react';
import { ask } from '../../api/client.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Choice } from '../../controls/Choice.tsx';
import { useListing } from '../../pickers/FolderView.tsx';
import { useLinks } from '../../view/url.ts';

/** By the query of their route. */
const DEMOS = [
  ['', 'four hours of ambient air'],
  ['days=3', 'three days at a field site'],
  ['kind=chamber', 'a chamber experiment'],
  ['kind=calibrations', 'calibrations of IE and RIEs'],
  ['kind=acsm', 'a ToF-ACSM'],
  ['kind=sp-ams', 'an SP-AMS'],
  ['kind=capture', 'a capture vaporiser'],
  ['kind=aircraft', 'a flight'],
] as const;
const MOST_LOGS = 8;

function Demo(): ReactNode {
  const [query, setQuery] = useState('');
  return (
    <Card title="Or try the demo" caption="A simulated campaign, written into this project.">
      <div className="toolbar">
        <Choice label="Of" value={query} options={DEMOS} onChange={setQuery} />
        <ActionButton onClick={() => ask(`demo?${query}`, { method: 'POST' })}>
          Make the demo
        </ActionButton>
      </div>
    </Card>
  );
}

export function OtherStarts(): ReactNode {
  const entries = useListing('.').data?.entries;
  const link = useLinks();
  if (entries === undefined) return null;
  const logs = entries.filter(({ name }) => /\.(csv|tsv|txt|dat)$/i.test(name));
  const hasConfig = entries.some(({ name }) => name === 'ofr.yaml');
  return (
    <div className="rows">
      {entries.length === 0 && <Demo />}
      <Card title="Or analyse a flow reactor" caption="Its log is enough, with no raw files.">
        <div className="toolbar">
          {hasConfig || logs.length === 0 ? (
            <a className={hasConfig ? 'button primary' : 'button'} href={link('ofr')}>
              Go to the reactor
            </a>
          ) : (
            logs.slice(0, MOST_LOGS).map(({ name }) => (
              <a key={name} className="button" href={link('ofr', { log: name })}>
                Start from {name}
              </a>
            ))
          )}
        </div>
      </Card>
    </div>
  );
}
