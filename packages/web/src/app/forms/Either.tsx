/** A choice among words, and among forms of a value that have a control of their own. */
import type { SettingSchema } from '@ermine-ams/core/internal';
import { type ReactNode, useState } from 'react';
import { isMapping, isSame } from '../api/plain-values.ts';
import { type CompoundProps, takes } from './value-props.ts';

type Word = string | number | boolean;

const variantsOf = (schema: SettingSchema): SettingSchema[] => schema.anyOf ?? [schema];

function wordsOfVariant(variant: SettingSchema): Word[] {
  if (variant.type === 'boolean') return [true, false];
  return variant.enum ?? (variant.const === undefined ? [] : [variant.const]);
}

export function wordsOf(schema: SettingSchema): Word[] {
  return [
    ...new Set([
      ...variantsOf(schema).flatMap(wordsOfVariant),
      ...Object.keys(schema.choices ?? {}),
    ]),
  ];
}

function titleOf(variant: SettingSchema): string {
  const keys = Object.keys(variant.properties ?? {});
  if (takes(variant, 'number', 'integer')) return 'a number';
  if (variant.type === 'array') return 'a list';
  if (variant.control === 'file' || keys.includes('from')) return 'from a table';
  if (keys.length > 0) return keys.includes('dataset') ? 'a place in the files' : 'a formula';
  return variant.control === 'series' ? 'a series' : 'a name';
}

function fits(variant: SettingSchema, value: unknown): boolean {
  if (isMapping(value)) return Object.keys(value).every((key) => key in (variant.properties ?? {}));
  if (typeof value === 'number') return takes(variant, 'number', 'integer');
  return takes(variant, Array.isArray(value) ? 'array' : typeof value);
}

export function Either({
  schema,
  value,
  usual,
  label,
  id,
  onChange,
  Part,
}: CompoundProps): ReactNode {
  // A form that was chosen holds until the value changes by other means.
  const [chosen, setChosen] = useState<{ form: number; of: unknown; isBlank: boolean }>();
  const holding = value ?? usual;
  const words = wordsOf(schema);
  const forms = variantsOf(schema).filter((variant) => wordsOfVariant(variant).length === 0);
  const picked = chosen && isSame(chosen.of, value) ? chosen : undefined;
  const word = words.find((known) => known === holding);
  const form =
    picked?.form ??
    (word === undefined ? forms.findIndex((variant) => fits(variant, holding)) : -1);
  const choose = (option: string): void => {
    const next = forms.findIndex((_, at) => option === `form ${at}`);
    setChosen(next < 0 ? undefined : { form: next, of: value, isBlank: true });
    if (next < 0) onChange(words.find((known) => String(known) === option) ?? null, true);
  };
  const wordText = (known: Word): string =>
    typeof known === 'boolean'
      ? known
        ? 'yes'
        : 'no'
      : (schema.choices?.[known] ?? String(known));
  const isBlank = picked?.isBlank ?? false;
  return (
    <div className="parts">
      <select
        id={id}
        aria-label={label}
        value={form >= 0 ? `form ${form}` : String(holding ?? '')}
        onChange={({ target }) => choose(target.value)}
      >
        {(usual === undefined || usual === null) && <option value="">as usual</option>}
        {[...words, ...(form < 0 && word === undefined && holding ? [String(holding)] : [])].map(
          (known) => (
            <option key={String(known)} value={String(known)}>
              {wordText(known)}
            </option>
          ),
        )}
        {forms.map((variant, at) => (
          <option key={titleOf(variant)} value={`form ${at}`}>
            {titleOf(variant)}
          </option>
        ))}
      </select>
      {form >= 0 && (
        <Part
          key={form}
          schema={{ ...forms[form], choices: undefined }}
          label={`${label}: ${titleOf(forms[form])}`}
          value={isBlank ? undefined : value}
          usual={fits(forms[form], usual) && !words.includes(usual as Word) ? usual : undefined}
          onChange={(next, isFinal) => {
            setChosen({ form, of: next, isBlank: false });
            onChange(next, isFinal);
          }}
        />
      )}
    </div>
  );
}
