import type { SettingSchema } from '@ermine-ams/core/internal';
import type { ComponentType } from 'react';

/** What every control of a form gets. A value is as it is written in the recipe, and null if blank. */
export interface ValueProps {
  schema: SettingSchema;
  value: unknown;
  /** What holds while nothing is written. */
  usual?: unknown;
  /** Names it among all the controls of the page. */
  label: string;
  /** For the control that a visible label points to. */
  id?: string;
  /** `isFinal` after a click or a choice, which is saved at once. Typing waits for Enter. */
  onChange(value: unknown, isFinal?: boolean): void;
}

export interface CompoundProps extends ValueProps {
  /** The control for its parts. */
  Part: ComponentType<ValueProps>;
}

/** Whether the schema, or one of its alternatives, takes this type. One with no type takes any. */
export function takes(schema: SettingSchema, ...types: string[]): boolean {
  if (schema.anyOf) return schema.anyOf.some((variant) => takes(variant, ...types));
  return [schema.type ?? types].flat().some((type) => types.includes(type));
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Text that is no number stays text, so that the refusal can name it. */
export function typedValue(text: string, schema: SettingSchema): unknown {
  const typed = text.trim();
  if (typed === '') return null;
  return takes(schema, 'number', 'integer') && NUMBER.test(typed) ? Number(typed) : typed;
}

/**
 * The items of a typed list. Between digits a comma may be a decimal one, as in 0,5, so unless
 * only whole numbers can be meant it stays, and the item is refused.
 */
export function typedItems(text: string, schema: SettingSchema): unknown[] {
  const isText = takes(schema, 'string') && schema.control !== 'ion';
  const words = text
    .split(isText ? /[,;]/ : /,?\s+|;/)
    .flatMap((word) =>
      schema.type === 'number' && /^[^.,]*\d,\d[^.,]*$/.test(word) ? word : word.split(','),
    );
  return words.flatMap((word) => typedValue(word, schema) ?? []);
}
