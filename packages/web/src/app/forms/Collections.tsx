/** The controls for values that have parts: fields by name, lists, and entries that the user names. */
import type { SettingSchema } from '@ermine-ams/core/internal';
import { type ReactNode, useId, useRef, useState } from 'react';
import { isEmpty, isMapping } from '../api/plain-values.ts';
import { hintOf } from '../view/gui-terms.ts';
import { Input, RemoveButton, useUnadded } from './Line.tsx';
import type { CompoundProps } from './value-props.ts';

function GroupField({ Part, ...props }: CompoundProps): ReactNode {
  const id = useId();
  const { schema } = props;
  const isWide = schema.type === 'object' || schema.control === 'runs' || schema.control === 'file';
  return (
    <div className={isWide ? 'field stacked wide' : 'field stacked'} title={hintOf(schema)}>
      <label htmlFor={id}>{schema.title}</label>
      <Part {...props} id={id} />
    </div>
  );
}

/** With more fields than this, those that are neither needed nor written are folded away. */
const FEW_FIELDS = 4;

/** Where a lone value may stand for one of its fields, it is written so for as long as it can be. */
export function Group({ schema, value, label, id, onChange, Part }: CompoundProps): ReactNode {
  const [isUnfolded, setUnfolded] = useState(false);
  const { short, required = [] } = schema;
  const all = Object.entries(schema.properties ?? {});
  const fields = isMapping(value) ? value : short && !isEmpty(value) ? { [short]: value } : {};
  const change = (key: string, part: unknown, isFinal?: boolean): void =>
    onChange(key === short && !isMapping(value) ? part : { ...fields, [key]: part }, isFinal);
  const isFolded =
    !isUnfolded && (Boolean(short) || (all.length > FEW_FIELDS && required.length > 0));
  const shown = all.filter(([key]) => !isFolded || required.includes(key) || key in fields);
  const more = shown.length < all.length && (
    <button
      type="button"
      className="link more"
      aria-label={`More of ${label}`}
      onClick={() => setUnfolded(true)}
    >
      more…
    </button>
  );
  const propsOf = ([key, part]: [string, SettingSchema]) => ({
    schema: part,
    value: fields[key],
    usual: part.default,
    label: key === short ? label : `${part.title} of ${label}`,
    onChange: (next: unknown, isFinal?: boolean) => change(key, next, isFinal),
  });
  if (shown.length === 1 && (short || all.length === 1))
    return (
      <div className="line">
        <Part {...propsOf(shown[0])} id={id} />
        {more}
      </div>
    );
  return (
    <div className="group">
      {shown.map((field) => (
        <GroupField key={field[0]} {...propsOf(field)} Part={Part} />
      ))}
      {more}
    </div>
  );
}

export function List({
  schema,
  value,
  usual,
  label,
  id,
  onChange,
  Part,
}: CompoundProps): ReactNode {
  const itemSchema = schema.items || {};
  const { short, noun = 'entry' } = schema;
  const holding = value ?? usual ?? [];
  // One entry may stand for a list of one, and a pair is one entry.
  const isList =
    Array.isArray(holding) && !(itemSchema.type === 'array' && typeof holding[0] === 'number');
  const written: unknown[] = isList ? holding : [holding];
  const items = written.length === 0 && short ? [null] : written;
  const change = (next: unknown[], isFinal?: boolean): void =>
    onChange(
      next.length === 1 && short && (!isList || written.length === 0) ? next[0] : next,
      isFinal,
    );
  const isPlain = items.length === 1 && short && !isMapping(items[0]);
  const entry = schema.keyControl ? 'value' : noun;
  const adding = `Add ${/^[aeiou]/.test(entry) ? 'an' : 'a'} ${entry}`;
  const nameOf = (at: number): string => (items.length > 1 ? `${label} ${at + 1}` : label);
  return (
    <div className="parts">
      {items.map((item, at) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: the whole list is one draft, so places are safe
        <div className="entry-row" key={at}>
          <Part
            schema={itemSchema}
            value={item}
            label={nameOf(at)}
            id={at === 0 ? id : undefined}
            onChange={(next, isFinal) => change(items.with(at, next), isFinal)}
          />
          {!isPlain && (
            <RemoveButton label={nameOf(at)} onClick={() => change(items.toSpliced(at, 1), true)} />
          )}
        </div>
      ))}
      {!(isPlain && (isEmpty(items[0]) || schema.keyControl)) && (
        <button
          type="button"
          className="add"
          aria-label={`${adding} to ${label}`}
          onClick={() => onChange([...items, null])}
        >
          {adding}
        </button>
      )}
    </div>
  );
}

export function Named({
  schema,
  value,
  usual,
  label,
  id,
  onChange,
  Part,
}: CompoundProps): ReactNode {
  const [typed, setTyped] = useUnadded(label);
  const added = useRef<string>(undefined);
  const holding = value ?? usual;
  const entries = isMapping(holding) ? holding : {};
  const entrySchema = { ...(schema.additionalProperties || {}), keyControl: schema.keyControl };
  // The focus goes on to the entry's value, be the name new or not.
  const add = (): void => {
    const name = typed.trim();
    setTyped('');
    added.current = name;
    if (name !== '' && !Object.hasOwn(entries, name)) onChange({ ...entries, [name]: null });
  };
  const focusIfNew = (name: string, row: HTMLElement | null): void => {
    if (row === null || name !== added.current) return;
    added.current = undefined;
    row.querySelector<HTMLElement>('input, select')?.focus();
    row.querySelector('input')?.select();
  };
  return (
    <div className="parts">
      {Object.entries(entries).map(([name, entry]) => (
        <div className="entry-row named" key={name} ref={(row) => focusIfNew(name, row)}>
          <b>{name}</b>
          <Part
            schema={entrySchema}
            value={entry}
            label={`${label}: ${name}`}
            onChange={(next, isFinal) => onChange({ ...entries, [name]: next }, isFinal)}
          />
          <RemoveButton
            label={`${name} from ${label}`}
            onClick={() =>
              onChange(
                Object.fromEntries(Object.entries(entries).filter(([key]) => key !== name)),
                true,
              )
            }
          />
        </div>
      ))}
      <Input
        id={id}
        schema={{ type: 'string', control: schema.keyControl }}
        label={`Add to ${label}`}
        text={typed}
        placeholder={`a new ${schema.noun ?? 'name'}, then Enter`}
        onType={setTyped}
        onPick={setTyped}
        onAdd={add}
      />
    </div>
  );
}
