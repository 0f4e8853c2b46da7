/** The one way from typing to the project, for every field, cell, form and text editor. */
import { useEffect, useId, useRef, useState } from 'react';
import { type Trouble, troubleOf } from './client.ts';
import { attend, type Draft, drafts, setDraft } from './drafts.ts';
import { Conflict, isSame } from './plain-values.ts';
import { useStore } from './store.ts';

export interface EditOptions<T> {
  /** Names what is edited, and not where it stands. Without one, the draft goes with the page. */
  id?: string;
  label: string;
  saved: T;
  /** `was` is what was shown when the typing began. If it rejects, the draft stays. */
  save(value: T, was: T): unknown;
}

export interface Edit<T> {
  /** The draft, or else what is saved. */
  value: T;
  isDrafted: boolean;
  isBusy: boolean;
  problem?: Trouble;
  change(value: T): void;
  /** Changes the draft, and saves it if `isFinal`. */
  set(value: T, isFinal?: boolean): void;
  /** Saves the draft, and resolves to whether it worked. */
  commit(): Promise<boolean>;
  /** As `commit`, but a draft that was refused is not tried again. */
  leave(): Promise<boolean>;
  discard(): void;
}

export function useEdit<T>({ id: given, label, saved, save }: EditOptions<T>): Edit<T> {
  const passingId = useId();
  const id = given ?? passingId;
  const draft: Draft | undefined = useStore(drafts, (all) => all[id]);
  const [isBusy, setBusy] = useState(false);
  const saving = useRef<Promise<boolean>>(undefined);
  const latest = (): Draft | undefined => drafts.get()[id];
  const put = (next: Draft | undefined): void => setDraft(id, next, given !== undefined);
  useEffect(() => {
    const release = attend(id);
    return () => {
      if (given === undefined) setDraft(id, undefined, false);
      release();
    };
  }, [id, given]);
  const send = async (sent: Draft): Promise<boolean> => {
    const release = attend(id);
    setBusy(true);
    try {
      await save(sent.value as T, sent.was as T);
      const now = latest();
      put(now && now !== sent ? { ...now, was: sent.value } : undefined);
      return true;
    } catch (error) {
      const now = latest();
      // The user is told what stands there, so a second try replaces it. What has been typed since
      // has not met the other change yet, and meets it at that try.
      const rebased = error instanceof Conflict &&
        now === sent && { was: error.theirs, value: error.mine };
      if (now) put({ ...now, ...rebased, problem: troubleOf(error) });
      return false;
    } finally {
      setBusy(false);
      release();
    }
  };
  const commit = async (): Promise<boolean> => {
    if (saving.current) return (await saving.current) && commit();
    const sent = latest();
    if (sent && isSame(sent.value, sent.was)) put(undefined);
    else if (sent) {
      saving.current = send(sent).finally(() => {
        saving.current = undefined;
      });
      return saving.current;
    }
    return true;
  };
  const change = (value: T): void =>
    put({ label, address: location.hash, was: (latest() ?? { was: saved }).was, value });
  return {
    value: draft ? (draft.value as T) : saved,
    isDrafted: draft !== undefined,
    isBusy,
    problem: draft?.problem,
    change,
    set(value, isFinal) {
      change(value);
      if (isFinal) commit();
    },
    commit,
    leave: async () => !latest()?.problem && commit(),
    discard: () => put(undefined),
  };
}
