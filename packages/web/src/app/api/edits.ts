/**
 * Edits of the project's files. Each is made on the file as it is at that moment, and finds its
 * place there by name, so none overwrites another's unseen or lands on the wrong row.
 */
import type { Change, FileView } from '@ermine-ams/core/internal';
import type { Saved } from '../../server/answers.ts';
import { ask, Refused } from './client.ts';
import { type Mapping, reconciled, valueAt } from './plain-values.ts';
import { reloadFile, useFile } from './resources.ts';
import { refreshState, takeState } from './server-state.ts';

export const RECIPE = 'ermine.yaml';
const MOST_TRIES = 3;

let turn: Promise<unknown> = Promise.resolve();

/** Resolves when the edits that have been begun are saved or refused. */
export const afterEdits = (): Promise<unknown> => turn;

async function send(file: string, label: string, make: (now: FileView) => Change): Promise<void> {
  for (let tries = 1; ; tries++) {
    const now = await ask<FileView>(`files/${file}`);
    const body = { base: now.base, change: make(now), label: label.slice(0, 200) };
    try {
      takeState((await ask<Saved>(`files/${file}`, { method: 'PATCH', body })).state);
      return await reloadFile(file);
    } catch (error) {
      // The file changed between the look and the edit.
      if (!(error instanceof Refused && error.status === 409) || tries === MOST_TRIES) throw error;
    }
  }
}

/**
 * `label` says what an undo would take back, such as "set ce to 0.6". `make` throws if the file no
 * longer holds what the edit was aimed at. It rejects with words for the user.
 */
export function editFile(
  file: string,
  label: string,
  make: (now: FileView) => Change,
): Promise<void> {
  const result = turn.then(() => send(file, label, make));
  turn = result.catch(refreshState);
  return result;
}

/** Sets dotted keys of the recipe. Null restores a default. */
export function editRecipe(label: string, make: (now: FileView) => Mapping): Promise<void> {
  return editFile(RECIPE, label, (now) => {
    const written = Object.entries(make(now)).map(([key, value]) => [
      key,
      JSON.stringify(value ?? null),
    ]);
    return { kind: 'set', values: Object.fromEntries(written) };
  });
}

/** Saves settings of the recipe, unless one has been changed since the page showed it. */
export function useSaveSettings(): (values: Mapping, label: string) => Promise<void> {
  const seen = useFile(RECIPE).data?.written;
  return (values, label) =>
    editRecipe(label, ({ written }) =>
      Object.fromEntries(
        Object.entries(values).map(([key, value]) => [
          key,
          reconciled(valueAt(seen, key), value, valueAt(written, key)),
        ]),
      ),
    );
}
