/** The controls for a value that is typed on one line, or for a list of such values. */

import type { SettingSchema } from '@ermine-ams/core/internal';
import { type ReactNode, useId, useState } from 'react';
import { inBrief, isEmpty, isSame } from '../api/plain-values.ts';
import { useEdit } from '../api/use-edit.ts';
import { Suggestions } from '../controls/Field.tsx';
import { FilePicker } from '../pickers/FilePicker.tsx';
import { RunPicker } from '../pickers/RunPicker.tsx';
import { useSuggestions } from './use-suggestions.ts';
import { takes, typedItems, typedValue, type ValueProps } from './value-props.ts';

const EXAMPLES: Record<string, string> = { time: 'such as 2025-07-14T22:05' };

interface InputProps extends Pick<ValueProps, 'schema' | 'label' | 'id'> {
  text: string;
  placeholder?: string;
  onType(text: string): void;
  onPick(text: string): void;
  /** For one that adds to a list: called at Enter or Tab. Escape then only empties it. */
  onAdd?(): void;
  onBlur?(): void;
}

/** An input with the unit, the suggestions and the picker that its schema calls for. */
export function Input({ schema, label, id, text, onType, onPick, ...more }: InputProps): ReactNode {
  const listId = useId();
  const [wasFocused, setFocused] = useState(false);
  const control = takes(schema, 'string') ? schema.control : undefined;
  const names = useSuggestions(control, wasFocused);
  const Picker = control === 'runs' ? RunPicker : control === 'file' ? FilePicker : undefined;
  return (
    <div className="line">
      <input
        id={id}
        aria-label={label}
        value={text}
        placeholder={more.placeholder || EXAMPLES[control ?? '']}
        list={names && listId}
        spellCheck={false}
        autoComplete="off"
        onFocus={() => setFocused(true)}
        onChange={({ target }) => onType(target.value)}
        onBlur={more.onBlur}
        onKeyDown={(event) => {
          if (!more.onAdd || text === '' || !['Enter', 'Tab', 'Escape'].includes(event.key)) return;
          event.stopPropagation();
          event.preventDefault();
          if (event.key === 'Escape') onType('');
          else more.onAdd();
        }}
      />
      <Suggestions id={listId} names={names} />
      {schema.unit && <span className="unit">{schema.unit}</span>}
      {Picker && <Picker label={label} onPick={onPick} />}
    </div>
  );
}

/** What has been typed for a list and not yet added to it. It is a draft like any other. */
export function useUnadded(label: string): [string, (text: string) => void] {
  const edit = useEdit({ id: `unadded ${label}`, label, saved: '', save() {} });
  return [edit.value, (text) => (text === '' ? edit.discard() : edit.change(text))];
}

/** The second click of a double one would land on the entry that has moved up. */
export function RemoveButton({ label, onClick }: { label: string; onClick(): void }): ReactNode {
  return (
    <button
      type="button"
      className="remove"
      aria-label={`Remove ${label}`}
      onClick={({ detail }) => detail > 1 || onClick()}
    >
      ×
    </button>
  );
}

const ANY_NUMBER: SettingSchema = { type: 'number' };

/** A number, a text, or a row of numbers such as the two ends of a range. */
export function Line({ value, usual, onChange, ...props }: ValueProps): ReactNode {
  const [typed, setTyped] = useState('');
  const parse = (text: string): unknown =>
    props.schema.type === 'array' && text.trim()
      ? typedItems(text, ANY_NUMBER)
      : typedValue(text, props.schema);
  const format = (shown: unknown): string => (isEmpty(shown) ? '' : inBrief(shown));
  const isPair = props.schema.type === 'array' && isEmpty(usual);
  return (
    <Input
      {...props}
      // What is typed stays as it is typed, such as "0." on the way to 0.5.
      text={isSame(parse(typed), value) ? typed : format(value)}
      placeholder={isPair ? 'from, to' : format(usual)}
      onType={(text) => {
        setTyped(text);
        onChange(parse(text));
      }}
      onPick={(text) => onChange(text, true)}
    />
  );
}

/** A list of short values, such as ions or masses. */
export function Chips({ schema, value, usual, label, id, onChange }: ValueProps): ReactNode {
  const [typed, setTyped] = useUnadded(label);
  const itemSchema = schema.items || {};
  const items: unknown[] = [value ?? usual ?? []].flat();
  const add = (text: string): void => {
    const isOne = schema.keepsCommas || schema.control === 'file';
    const added = (
      isOne ? [typedValue(text, itemSchema) ?? []].flat() : typedItems(text, itemSchema)
    ).filter((item) => !items.includes(item));
    setTyped('');
    if (added.length > 0) onChange([...items, ...new Set(added)], true);
  };
  return (
    <div className="parts">
      {items.length > 0 && (
        <ul className="chips">
          {items.map((item) => (
            <li key={String(item)}>
              {String(item)}
              <RemoveButton
                label={`${item} from ${label}`}
                onClick={() =>
                  onChange(
                    items.filter((other) => other !== item),
                    true,
                  )
                }
              />
            </li>
          ))}
        </ul>
      )}
      <Input
        {...{ label, id, schema: itemSchema, text: typed, onType: setTyped, onPick: add }}
        placeholder={EXAMPLES[schema.control ?? ''] ?? 'add one, then Enter'}
        onAdd={() => add(typed)}
        onBlur={() => add(typed)}
      />
    </div>
  );
}
