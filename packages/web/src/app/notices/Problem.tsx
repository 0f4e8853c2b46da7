/** Why something did not work, at the place that it concerns. */
import type { Notice } from '@ermine-ams/core';
import { inWords } from '@ermine-ams/core/internal/notices';
import type { ReactNode } from 'react';
import type { Trouble } from '../api/client.ts';
import { NoticeText } from './NoticeText.tsx';
import { useFirstMention } from './use-first-mention.ts';

interface Props {
  text?: Trouble;
  /** Given for the refusal of an edit, which is always shown beside its field. */
  id?: string;
  retry?(): void;
}

const MOST_SHOWN = 20;

const noticesIn = (trouble: Trouble = []): Notice[] =>
  typeof trouble !== 'string'
    ? trouble
    : trouble
      ? [{ code: 'refused', severity: 'error', text: trouble }]
      : [];

export function Problem({ text, id, retry }: Props): ReactNode {
  const notices = noticesIn(text);
  const words = notices.map(inWords).join('\n');
  const [ref, isFirst] = useFirstMention(words && !id ? [words] : []);
  if (!words) return null;
  if (!id && !isFirst(words))
    return (
      <div ref={ref} className="caption repeated">
        This cannot be shown either, for the reason above.
      </div>
    );
  return (
    <div ref={ref} className="problem" role="alert" id={id}>
      {notices.slice(0, MOST_SHOWN).map((notice) => (
        <div key={inWords(notice)}>
          <NoticeText notice={notice} />
        </div>
      ))}
      {notices.length > MOST_SHOWN && <div>… and {notices.length - MOST_SHOWN} more.</div>}
      {retry && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}
