import { useEffect, useRef, useState } from 'react';
import { type Trouble, troubleOf } from './client.ts';
import { setDraft } from './drafts.ts';
import { afterEdits } from './edits.ts';
import { refreshState } from './server-state.ts';

export interface Action {
  /** Resolves to whether it worked. */
  run(work: () => Promise<unknown>): Promise<boolean>;
  isBusy: boolean;
  problem?: Trouble;
  clear(): void;
}

/**
 * Something that the user asks for, and that may be refused. A refusal that comes after the user
 * has moved on stays on every page, under `label`, until it is dismissed.
 */
export function useAction(label: string): Action {
  const [state, setState] = useState<Pick<Action, 'isBusy' | 'problem'>>({ isBusy: false });
  const isShown = useRef(true);
  useEffect(
    () => () => {
      isShown.current = false;
    },
    [],
  );
  return {
    ...state,
    clear: () => setState({ isBusy: false }),
    async run(work) {
      const address = location.hash;
      setState({ isBusy: true });
      // The click may have ended the typing of a setting that the work rests on.
      await afterEdits();
      const problem = await work().then(() => undefined, troubleOf);
      await refreshState();
      setState({ isBusy: false, problem });
      if (problem && !isShown.current) setDraft(`action ${label}`, { label, address, problem });
      return problem === undefined;
    },
  };
}
