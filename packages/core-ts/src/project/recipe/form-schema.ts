/** The recipe's schema with what a form needs besides: titles, units and kinds of control. */
import { titleOfKey } from '../../base/messages/titles.ts';
import { recipeJsonSchema } from './recipe.ts';
import { type Control, type Look, SETTING_LOOKS } from './setting-looks.ts';

/** The parts of JSON Schema that the recipe uses. */
export interface SettingSchema extends Look {
  type?: string | string[];
  description?: string;
  default?: unknown;
  const?: string | number;
  enum?: (string | number)[];
  anyOf?: SettingSchema[];
  properties?: Record<string, SettingSchema>;
  required?: string[];
  additionalProperties?: SettingSchema | false;
  items?: SettingSchema | false;
  prefixItems?: SettingSchema[];
}

/** Keys that mean the same wherever they stand. */
const CONTROLS: Record<string, Control> = { runs: 'runs', timeZone: 'zone', ion: 'ion' };

/** The items of a list, the entries of a record and the alternatives share their setting's name. */
function addLooks(schema: SettingSchema, name: string, key: string): void {
  // The settings for some runs are those for all runs.
  const { isUsual: _, ...shared } = SETTING_LOOKS[name.replace(/^byRuns\./, '')] ?? {};
  const look = SETTING_LOOKS[name] ?? shared;
  Object.assign(schema, { title: titleOfKey(key), control: CONTROLS[key], ...schema, ...look });
  const { unit, control, choices, short, noun, isSequence } = schema;
  const inherit = (part: SettingSchema): void => {
    for (const [child, ofChild] of Object.entries(part.properties ?? {}))
      addLooks(ofChild, name ? `${name}.${child}` : child, child);
    for (const inner of [part.items, part.additionalProperties, ...(part.anyOf ?? [])])
      if (inner) inherit(Object.assign(inner, { unit, control, choices, short, noun, isSequence }));
  };
  inherit(schema);
}

export function formSchema(): SettingSchema {
  // Settings that share a zod schema share its JSON too, until it is copied.
  const schema = JSON.parse(JSON.stringify(recipeJsonSchema()));
  addLooks(schema, '', '');
  return schema;
}
