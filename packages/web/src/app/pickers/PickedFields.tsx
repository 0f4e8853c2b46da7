/** Fields with a picker beside them. */
import type { ComponentProps, ReactNode } from 'react';
import { Field } from '../controls/Field.tsx';
import { FilePicker } from './FilePicker.tsx';
import { RunPicker } from './RunPicker.tsx';

type Props = Omit<ComponentProps<typeof Field>, 'picker'>;

export function FileField(props: Props): ReactNode {
  const picker = (pick: (path: string) => void): ReactNode => (
    <FilePicker label={props.label} onPick={pick} />
  );
  return <Field layout="inline" size={24} {...props} picker={picker} />;
}

export function RunsField(props: Props): ReactNode {
  const picker = (pick: (runs: string) => void): ReactNode => (
    <RunPicker label={props.label} onPick={pick} />
  );
  return <Field layout="inline" {...props} picker={picker} />;
}
