import type { SettingSchema } from '@ermine-ams/core/internal';
import { drafts } from '../api/drafts.ts';
import { editRecipe, RECIPE } from '../api/edits.ts';
import { inBrief, isEmpty, reconciled, valueAt, withoutBlanks } from '../api/plain-values.ts';
import { useCatalogue, useFile } from '../api/resources.ts';
import { type Edit, useEdit } from '../api/use-edit.ts';
import { schemaAt } from '../view/gui-terms.ts';

export interface SettingEdit extends Edit<unknown> {
  schema: SettingSchema;
  /** What holds while nothing is written. */
  usual: unknown;
  isWritten: boolean;
}

const draftIdOf = (name: string): string => `setting ${name}`;

export const hasDraft = (name: string): boolean => draftIdOf(name) in drafts.get();

/**
 * One setting of the recipe, as it is written. All of it is one draft, so it may pass through
 * states that the recipe would refuse, such as a list of peaks that has only its first.
 */
export function useSetting(name: string, label?: string): SettingEdit {
  const schema = schemaAt(useCatalogue()?.settings, name) ?? {};
  const file = useFile(RECIPE).data;
  const written = valueAt(file?.written, name) ?? null;
  const title = label ?? schema.title ?? name;
  const toWrite = (value: unknown): unknown => {
    const filled = withoutBlanks(value);
    // An empty list is written only where the default is another.
    return isEmpty(filled) && isEmpty(schema.default) ? null : filled;
  };
  const edit = useEdit<unknown>({
    id: draftIdOf(name),
    label: title,
    saved: written,
    save(value, was) {
      const mine = toWrite(value);
      return editRecipe(
        `set “${title}” to ${mine === null ? 'its default' : inBrief(mine)}`,
        (now) => ({
          [name]: reconciled(toWrite(was), mine, toWrite(valueAt(now.written, name))),
        }),
      );
    },
  });
  // The instrument may have a default of its own.
  const resolved = written === null ? valueAt(file?.recipe, name) : undefined;
  return {
    ...edit,
    schema,
    usual: resolved ?? schema.default ?? schema.usual,
    isWritten: written !== null,
  };
}
