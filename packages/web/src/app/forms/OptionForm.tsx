/** A form whose value belongs to the view, and not to the recipe. */
import type { SettingSchema } from '@ermine-ams/core/internal';
import type { ReactNode } from 'react';
import { withoutBlanks } from '../api/plain-values.ts';
import { useEdit } from '../api/use-edit.ts';
import { EditFrame } from './Setting.tsx';
import { Value } from './Value.tsx';

type Texts = Record<string, string>;

interface Props {
  schema: SettingSchema;
  label: string;
  value: Texts | undefined;
  onChange(value: Texts | undefined): void;
}

/** As the command line takes them. */
export const asAssignments = (texts: Texts = {}): string[] =>
  Object.entries(texts).map((entry) => entry.join('='));

export function OptionForm({ schema, label, value, onChange }: Props): ReactNode {
  const edit = useEdit<unknown>({
    label,
    saved: value,
    save: (typed) => onChange((withoutBlanks(typed) ?? undefined) as Texts | undefined),
  });
  return (
    <EditFrame edit={edit} label={label} className="setting option-form">
      <Value schema={schema} label={label} value={edit.value} onChange={edit.set} />
    </EditFrame>
  );
}
