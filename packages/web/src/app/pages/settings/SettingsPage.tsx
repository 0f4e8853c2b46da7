import type { SettingSchema } from '@ermine-ams/core/internal';
import { type ReactNode, useState } from 'react';
import { RECIPE } from '../../api/edits.ts';
import { useCatalogue, useFile } from '../../api/resources.ts';
import { Card } from '../../controls/Card.tsx';
import { Choice, Tabs } from '../../controls/Choice.tsx';
import { TextEditor } from '../../editors/TextEditor.tsx';
import { Fields, type NamedSetting, Settings, settingsIn } from '../../forms/Settings.tsx';
import { hasDraft } from '../../forms/use-setting.ts';
import { Problem } from '../../notices/Problem.tsx';
import { schemaAt } from '../../view/gui-terms.ts';
import { setParams, useParam } from '../../view/url.ts';

const FILES = [
  RECIPE,
  'ions.csv',
  'frag.csv',
  'frag-hr.csv',
  'species.csv',
  'families.csv',
  'ofr.yaml',
];
const USUAL = ['timeZone', 'site.timeZone', 'instrument', 'vaporiser', 'ie', 'rie', 'ce', 'sets'];
/** The format is not the user's to change, and figures have a page of their own. */
const ELSEWHERE = ['format', 'figures'];
const MOST_FOUND = 40;

/** A key that is typed whole finds just its setting or its section. Otherwise every word must occur. */
function search(root: SettingSchema, all: NamedSetting[], text: string): NamedSetting[] {
  const named = all.filter(
    ({ name }) => `${name}.`.startsWith(`${text}.`) || text.startsWith(`${name}.`),
  );
  if (named.length > 0) return named;
  const words = text.toLowerCase().split(/\s+/);
  const holding = (textOf: (setting: NamedSetting) => string): NamedSetting[] =>
    all.filter((setting) => words.every((word) => textOf(setting).toLowerCase().includes(word)));
  const byTitle = holding(({ name, schema }) => `${name} ${schema.title}`);
  const byMeaning = holding(
    ({ name, schema }) =>
      `${name} ${schema.title} ${schema.description} ${schemaAt(root, name.split('.')[0])?.title}`,
  );
  return [...new Set([...byTitle, ...byMeaning])];
}

function Section({ title, settings }: { title: string; settings: NamedSetting[] }): ReactNode {
  const [isOpen, setOpen] = useState(() => settings.some(({ name }) => hasDraft(name)));
  return (
    <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {title} <small>{settings.length}</small>
      </summary>
      {isOpen && <Fields settings={settings} />}
    </details>
  );
}

function AllSettings({ root }: { root: SettingSchema }): ReactNode {
  const [text = ''] = useParam('find');
  const [group] = useParam('group');
  const wanted = text.trim() || group;
  const keys = Object.keys(root.properties ?? {}).filter((key) => !ELSEWHERE.includes(key));
  const all = keys.flatMap((key) => settingsIn(root, key));
  const found = wanted ? search(root, all, wanted) : [];
  const sections = keys
    .filter((key) => schemaAt(root, key)?.properties)
    .map((key) => ({ title: schemaAt(root, key)?.title ?? key, settings: settingsIn(root, key) }))
    .sort((a, b) => a.title.localeCompare(b.title));
  const single = all.filter(({ name }) => !name.includes('.') && !USUAL.includes(name));
  return (
    <div className="rows spread">
      <Problem text={useFile(RECIPE).data?.problems.join('\n')} />
      <div className="toolbar">
        <input
          type="search"
          size={36}
          aria-label="Find a setting"
          placeholder={`Find among ${all.length} settings`}
          value={text}
          onChange={({ target }) => setParams({ find: target.value, group: undefined })}
        />
        <span className="caption">
          Enter saves, and so does leaving a setting. Grey text is the default.
        </span>
      </div>
      {wanted ? (
        <Card
          title={found.length === 1 ? '1 setting' : `${found.length} settings`}
          caption={
            found.length > MOST_FOUND && !group ? `These are the first ${MOST_FOUND}.` : undefined
          }
        >
          <Fields settings={group ? found : found.slice(0, MOST_FOUND)} />
        </Card>
      ) : (
        <>
          <Settings title="The usual few" names={USUAL} />
          <Card title="All the others">
            {[{ title: 'General', settings: single }, ...sections].map((section) => (
              <Section key={section.title} {...section} />
            ))}
          </Card>
        </>
      )}
    </div>
  );
}

function AsText(): ReactNode {
  const [file, setFile] = useParam('file', RECIPE);
  return (
    <div className="rows">
      <div className="toolbar">
        <Choice label="File" value={file} options={FILES} onChange={setFile} />
      </div>
      <TextEditor key={file} file={file} />
    </div>
  );
}

export function SettingsPage(): ReactNode {
  const root = useCatalogue()?.settings;
  return (
    <Tabs
      tabs={{
        all: ['Every setting', root && <AllSettings key="all" root={root} />],
        text: ['The files as text', <AsText key="text" />],
      }}
    />
  );
}
