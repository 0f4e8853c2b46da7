/**
 * What has been typed and is not saved yet. A draft outlives its page, a reload and the browser,
 * until it is saved or discarded.
 */
import type { Trouble } from './client.ts';
import { createStore } from './store.ts';

export interface Draft {
  /** What it is of, for a reader on another page. */
  label: string;
  /** The view in which it was typed. */
  address: string;
  value?: unknown;
  /** What the file held when the typing began. */
  was?: unknown;
  /** Why it could not be saved. */
  problem?: Trouble;
}

export const drafts = createStore<Record<string, Draft>>({});
/** The drafts whose control is on the page, once for each, and those that are being saved. */
export const attended = createStore<string[]>([]);

let prefix = '';

function keep(id: string, draft: Draft | undefined): void {
  try {
    if (draft) localStorage.setItem(prefix + id, JSON.stringify(draft));
    else localStorage.removeItem(prefix + id);
  } catch {
    // The browser's storage is full, so the draft lasts only as long as the page.
    addEventListener('beforeunload', (event) => drafts.get()[id] && event.preventDefault());
  }
}

/** Undefined drops it. One that is not `lasting` goes with a reload. */
export function setDraft(id: string, draft: Draft | undefined, lasting = true): void {
  const { [id]: _, ...others } = drafts.get();
  drafts.set(draft ? { ...others, [id]: draft } : others);
  if (lasting) keep(id, draft);
}

/** Until the returned function is called, nothing else needs to tell the user of this draft. */
export function attend(id: string): () => void {
  attended.set([...attended.get(), id]);
  return () => attended.set(attended.get().toSpliced(attended.get().indexOf(id), 1));
}

/** Takes up the drafts that were left in this project. */
export function restoreDrafts(folder: string): void {
  prefix = `ermine-draft ${JSON.stringify(folder)} `;
  const kept = Object.entries(localStorage).filter(([key]) => key.startsWith(prefix));
  drafts.set(
    Object.fromEntries(kept.map(([key, text]) => [key.slice(prefix.length), JSON.parse(text)])),
  );
  // A draft that another tab has saved or discarded is done with here too, if it was the same.
  addEventListener('storage', ({ key, oldValue, newValue }) => {
    const id = key?.slice(prefix.length) ?? '';
    if (newValue === null && oldValue === JSON.stringify(drafts.get()[id]))
      setDraft(id, undefined, false);
  });
}
