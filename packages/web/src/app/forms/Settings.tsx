/** Forms for the recipe's settings, made from its schema. */
import type { SettingSchema } from '@ermine-ams/core/internal';
import { type ReactNode, useState } from 'react';
import { RECIPE } from '../api/edits.ts';
import { valueAt } from '../api/plain-values.ts';
import { useCatalogue, useFile } from '../api/resources.ts';
import { Card } from '../controls/Card.tsx';
import { schemaAt } from '../view/gui-terms.ts';
import { Setting } from './Setting.tsx';
import { hasDraft } from './use-setting.ts';

export interface NamedSetting {
  name: string;
  schema: SettingSchema;
}

/** The settings of a section. Fields that need each other make one setting. */
export function settingsIn(root: SettingSchema | undefined, name: string): NamedSetting[] {
  const schema = schemaAt(root, name);
  if (schema === undefined) return [];
  const fields = Object.entries(schema.properties ?? {});
  const needsFields = schema.required?.some((key) => schema.properties?.[key].type !== 'object');
  if (fields.length === 0 || (needsFields && name.includes('.'))) return [{ name, schema }];
  return fields.flatMap(([key]) => settingsIn(root, `${name}.${key}`));
}

export function Fields({ settings }: { settings: NamedSetting[] }): ReactNode {
  return (
    <div className="fields">
      {settings.map(({ name }) => (
        <Setting key={name} name={name} />
      ))}
    </div>
  );
}

function UsualFirst({ all, written }: { all: NamedSetting[]; written: unknown }): ReactNode {
  const hasUsual = all.some(({ schema }) => schema.isUsual);
  // Sorted once, so that no setting jumps when it is saved.
  const [first] = useState(() =>
    all
      .filter(
        ({ name, schema }) =>
          schema.isUsual || !hasUsual || valueAt(written, name) !== undefined || hasDraft(name),
      )
      .map(({ name }) => name),
  );
  const [isOpen, setOpen] = useState(false);
  const rest = all.filter(({ name }) => !first.includes(name));
  return (
    <>
      <Fields settings={all.filter(({ name }) => first.includes(name))} />
      {rest.length > 0 && (
        <details
          className="more-settings"
          onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
        >
          <summary>
            {rest.length === 1 ? 'One more setting' : `${rest.length} more settings`}
          </summary>
          {isOpen && <Fields settings={rest} />}
        </details>
      )}
    </>
  );
}

interface Props {
  /** Dotted. That of a section stands for all in it. */
  names: string[];
  title?: string;
  caption?: string;
  wide?: boolean;
}

/** The usual ones and those that are written come first, and the rest are folded away. */
export function Settings({ names, title = 'Settings', ...card }: Props): ReactNode {
  const root = useCatalogue()?.settings;
  const file = useFile(RECIPE).data;
  return (
    <Card title={title} {...card} isLoading={!root || !file}>
      {root && file && (
        <UsualFirst
          key={names.join()}
          all={names.flatMap((name) => settingsIn(root, name))}
          written={file.written}
        />
      )}
    </Card>
  );
}
