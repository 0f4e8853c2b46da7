/** Warnings beside the numbers that they concern: the gravest first, each once on a page. */
import type { Notice } from '@ermine-ams/core';
import type { Notes } from '@ermine-ams/core/internal';
import { foldNotices, inWords, noticesOf } from '@ermine-ams/core/internal/notices';
import type { ReactNode } from 'react';
import { NoticeText } from './NoticeText.tsx';
import { useFirstMention } from './use-first-mention.ts';

const itemOf = (notice: Notice): ReactNode => (
  <li key={inWords(notice)} className={notice.severity}>
    <NoticeText notice={notice} />
  </li>
);

export function Warnings({ notes = {} }: { notes?: Partial<Notes> }): ReactNode {
  const skipped = (notes.skipped ?? []).map(
    ({ path, reason }): Notice => ({
      code: 'skipped',
      severity: 'error',
      text: `Skipped ${path}: ${reason}.`,
    }),
  );
  const all = [...skipped, ...noticesOf(notes)];
  const [ref, isFirst] = useFirstMention(all.map(inWords));
  if (all.length === 0) return null;
  const folds = foldNotices(all.filter((notice) => isFirst(inWords(notice))));
  const above = all.filter((notice) => notice.severity !== 'note' && !isFirst(inWords(notice)));
  return (
    <div ref={ref} className="warnings">
      <ul>
        {folds.flatMap(({ shown, folded }) => [
          ...shown.map(itemOf),
          folded.length > 0 && (
            <li key={folded[0].code} className={folded[0].severity}>
              <details>
                <summary>{folded.length} more like these</summary>
                <ul>{folded.map(itemOf)}</ul>
              </details>
            </li>
          ),
        ])}
      </ul>
      {above.length > 0 && (
        <small className="warned" title={above.map(({ text }) => text).join('\n')}>
          {above.length === 1 ? 'A warning above holds' : `${above.length} warnings above hold`}{' '}
          here too.
        </small>
      )}
    </div>
  );
}
