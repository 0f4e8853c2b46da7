/** A notice, whole, with its cure as a button. */
import type { Notice } from '@ermine-ams/core';
import { inWords, placedText } from '@ermine-ams/core/internal/notices';
import type { ReactNode } from 'react';
import { editRecipe } from '../api/edits.ts';
import { inBrief, type Mapping } from '../api/plain-values.ts';
import { useCatalogue } from '../api/resources.ts';
import { useAction } from '../api/use-action.ts';
import { schemaAt } from '../view/gui-terms.ts';
import { setParams } from '../view/url.ts';
import { Said } from './Said.tsx';

/** It is one step, which can be undone. */
function SettingCure({ set }: { set: Mapping }): ReactNode {
  const settings = useCatalogue()?.settings;
  const changes = Object.entries(set).map(([name, value]) => {
    const { title = name, choices } = schemaAt(settings, name) ?? { title: name.split('.').at(-1) };
    const shown = typeof value === 'boolean' ? (value ? 'on' : 'off') : inBrief(value);
    return `“${title}” to ${choices?.[shown] ?? shown}`;
  });
  const label = `Set ${changes.join(' and ')}`;
  const action = useAction(label);
  return (
    <>
      <button
        type="button"
        aria-busy={action.isBusy}
        onClick={() => action.run(() => editRecipe(label, () => set))}
      >
        {label}
      </button>{' '}
      {[action.problem ?? []].flat().map((problem) => (
        <b key={String(problem)} role="alert">
          <Said text={typeof problem === 'string' ? problem : placedText(problem)} />
        </b>
      ))}
    </>
  );
}

export function NoticeText({ notice }: { notice: Notice }): ReactNode {
  const { when, set, options } = notice.cure ?? {};
  const runs = options?.runs;
  if (set === undefined && runs === undefined) return <Said text={inWords(notice)} />;
  return (
    <>
      <Said text={placedText(notice)} /> {when && `${when}: `}
      {set ? (
        <SettingCure set={set} />
      ) : (
        <button type="button" onClick={() => setParams({ runs: String(runs) })}>
          Select “{runs}”
        </button>
      )}
    </>
  );
}
