/** What can be done with some runs: name them, blacklist them, or mark them as a filter period. */

import type { ChosenRuns } from '@ermine-ams/core/internal';
import { type ReactNode, useState } from 'react';
import { editRecipe } from '../api/edits.ts';
import { valueAt } from '../api/plain-values.ts';
import { ActionButton } from './ActionButton.tsx';
import { Field } from './Field.tsx';

/** A set that exists grows. */
async function addToSet(name: string, runs: string): Promise<void> {
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name))
    throw new Error('A name is letters, digits and _, and starts with a letter.');
  await editRecipe(`add ${runs} to the set ${name}`, ({ recipe }) => {
    const [known = name, earlier] =
      Object.entries(recipe?.sets ?? {}).find(
        ([other]) => other.toLowerCase() === name.toLowerCase(),
      ) ?? [];
    return { [`sets.${known}`]: earlier === undefined ? runs : `${earlier} or ${runs}` };
  });
}

function addToBlacklist(runs: string, reason: string): Promise<void> {
  return editRecipe(`blacklist ${runs}`, ({ written }) => ({
    blacklist: [...[valueAt(written, 'blacklist') ?? []].flat(), { runs, reason }],
  }));
}

/** `onDone` is told whether the runs are gone. */
export function RunActions({
  chosen: { runs },
  onDone,
}: {
  chosen: ChosenRuns;
  onDone(barred: boolean): void;
}): ReactNode {
  const [asking, setAsking] = useState<'name' | 'reason'>();
  const finish = async (text: string): Promise<void> => {
    await (asking === 'name' ? addToSet(text, runs) : addToBlacklist(runs, text));
    onDone(asking === 'reason');
  };
  if (asking)
    return (
      <div ref={(own) => own?.querySelector('input')?.focus()}>
        <Field
          label={asking === 'name' ? 'Name of the set' : 'Why are they left out?'}
          value=""
          placeholder="then Enter"
          needsEnter
          draftId={`${asking} of ${runs}`}
          onCommit={finish}
        />
      </div>
    );
  return (
    <>
      <button type="button" onClick={() => setAsking('name')}>
        Name…
      </button>
      <button type="button" onClick={() => setAsking('reason')}>
        Blacklist…
      </button>
      <ActionButton onClick={() => addToSet('filter', runs).then(() => onDone(false))}>
        Mark as filter
      </ActionButton>
    </>
  );
}

export const countRuns = (size: number): string =>
  `${size.toLocaleString('en')} ${size === 1 ? 'run' : 'runs'}`;
