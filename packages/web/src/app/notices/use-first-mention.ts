/** Many cards of a page rest on the same runs, and would each say the same. Only the first does. */
import { type RefObject, useLayoutEffect, useRef } from 'react';
import { createStore, useStore } from '../api/store.ts';

interface Mention {
  element: Element;
  texts: string[];
}

const mentions = createStore<Mention[]>([]);

/** Whether a text stands nowhere before the element that gets the returned ref. */
export function useFirstMention(
  texts: string[],
): [RefObject<HTMLDivElement | null>, (text: string) => boolean] {
  const ref = useRef<HTMLDivElement>(null);
  const key = JSON.stringify(texts);
  useLayoutEffect(() => {
    if (ref.current === null) return;
    const mention = { element: ref.current, texts: JSON.parse(key) };
    mentions.set([...mentions.get(), mention]);
    return () => mentions.set(mentions.get().filter((other) => other !== mention));
  }, [key]);
  const isBefore = ({ element }: Mention): boolean =>
    Boolean(
      (ref.current?.compareDocumentPosition(element) ?? 0) & Node.DOCUMENT_POSITION_PRECEDING,
    );
  const said = useStore(mentions, (all) => all)
    .filter(isBefore)
    .flatMap((mention) => mention.texts);
  return [ref, (text) => !said.includes(text)];
}
