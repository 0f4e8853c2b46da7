/**
 * What the server is doing, and whether the project has changed. Asking again and again needs no
 * connection to stay open.
 */

import type { State } from '../../server/answers.ts';
import { ask, messageOf } from './client.ts';
import { restoreDrafts } from './drafts.ts';
import { createStore, useStore } from './store.ts';

const PAUSE_MS = 350;

export const serverState = createStore<State | undefined>(undefined);
/** Why the server cannot be reached, if it cannot. */
export const connectionProblem = createStore<string | undefined>(undefined);

const countOf = (state?: State): number => Number(state?.version.split('.')[1] ?? 0);

/** An answer that was overtaken by a newer one is dropped. */
export function takeState(state: State): void {
  if (
    countOf(state) >= countOf(serverState.get()) &&
    JSON.stringify(state) !== JSON.stringify(serverState.get())
  )
    serverState.set(state);
}

export async function refreshState(): Promise<void> {
  try {
    const state = await ask<State>('state');
    if (serverState.get() === undefined) restoreDrafts(state.folder);
    takeState(state);
    connectionProblem.set(undefined);
  } catch (error) {
    connectionProblem.set(messageOf(error));
  }
}

export async function followServer(): Promise<void> {
  await refreshState();
  setTimeout(followServer, connectionProblem.get() ? 3000 : PAUSE_MS);
}

export function useServerState<Part>(pick: (state: State) => Part): Part {
  // Nothing is drawn before the first state has come.
  return useStore(serverState, (state) => pick(state as State));
}
