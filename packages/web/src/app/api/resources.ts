/**
 * Answers of the server that components show. Each is asked for once, and again when the project
 * changes.
 */
import type { Query, Table } from '@ermine-ams/core';
import type {
  ChosenRuns,
  FigureQuery,
  FileView,
  MadeFigure,
  Notes,
  RunList,
} from '@ermine-ams/core/internal';
import { QueryClient, skipToken, useQuery } from '@tanstack/react-query';
import pLimit from 'p-limit';
import { useEffect, useRef } from 'react';
import type { Catalogue } from '../../server/answers.ts';
import { ask, isPassing, type Trouble, troubleOf } from './client.ts';
import { serverState } from './server-state.ts';
import { useStore } from './store.ts';

export interface Resource<T> {
  data?: T;
  problem?: Trouble;
  /** `data`, if there is any, is of an earlier query or state of the project. */
  isLoading: boolean;
  /** Given if the problem may pass. */
  retry?(): void;
}

interface Answer<T> extends Pick<Resource<T>, 'data' | 'problem'> {
  /** The state of the project that it is for. */
  version: string;
  mayPass?: boolean;
}

const client = new QueryClient({
  defaultOptions: {
    // The server is on this computer or behind a tunnel, so it answers with no network too.
    queries: {
      networkMode: 'always',
      staleTime: Infinity,
      gcTime: 60_000,
      structuralSharing: false,
    },
  },
});

/** A browser keeps six connections, and edits and steps must not wait behind plots. */
const inSlowTurn = pLimit(3);
const QUICK = /^(files|fit|catalogue|folder|ions)\b/;

const versionNow = (): string => `${serverState.get()?.version} ${serverState.get()?.paused}`;

// A page that is opened again must not start from an answer that is out of date.
serverState.subscribe(() =>
  client.removeQueries({
    type: 'inactive',
    predicate: ({ state }) => (state.data as Answer<unknown>)?.version !== versionNow(),
  }),
);

function answerTo<T>(
  path: string,
  body: object | undefined,
  signal: AbortSignal,
): Promise<Answer<T>> {
  const load = (): Promise<Answer<T>> => {
    const version = versionNow();
    return ask<T>(path, { body, signal }).then(
      (data) => ({ version, data }),
      (error) => ({ version, problem: troubleOf(error), mayPass: isPassing(error) }),
    );
  };
  return QUICK.test(path) ? load() : inSlowTurn(load);
}

/** Without a path, nothing is asked. While a new query is answered, the last answer stays. */
export function useResource<T>(path: string | undefined, body?: object): Resource<T> {
  const version = useStore(serverState, versionNow);
  const {
    data: answer,
    isFetching,
    refetch,
  } = useQuery(
    {
      queryKey: [path, body],
      queryFn: path ? ({ signal }) => answerTo<T>(path, body, signal) : skipToken,
      refetchOnMount: ({ state }) => (state.data?.problem ? 'always' : false),
    },
    client,
  );
  const retry = (): void => void refetch({ cancelRefetch: false });
  const isOutdated = answer !== undefined && answer.version !== version;
  // An answer under way is waited for, or a project that changes every second would never show.
  useEffect(() => {
    if (isOutdated && !isFetching) retry();
  });
  const isLoading = Boolean(path) && (answer === undefined || isOutdated || isFetching);
  const last = useRef<T>(undefined);
  if (answer?.data !== undefined || !isLoading) last.current = answer?.data;
  return {
    data: last.current,
    problem: answer?.problem,
    isLoading,
    retry: answer?.mayPass ? retry : undefined,
  };
}

export const useTable = (product: string | undefined, query: Query = {}): Resource<Table> =>
  useResource(product && `products/${product}`, { query });

export const useFigure = (
  name: string | undefined,
  query: FigureQuery = {},
): Resource<MadeFigure & Notes> => useResource(name && `figures/${name}`, { query });

export const useFile = (name: string): Resource<FileView> => useResource(`files/${name}`);

/** Resolves once the components that show a file have it as it is now. */
export async function reloadFile(name: string): Promise<void> {
  await client.refetchQueries({ queryKey: [`files/${name}`], type: 'active' });
  // The cache tells its components in a task of its own.
  await new Promise((resolve) => setTimeout(resolve));
}

export const useCatalogue = (): Catalogue | undefined => useResource<Catalogue>('catalogue').data;

export const useRunList = (): RunList | undefined => useResource<RunList>('runs').data;

export const useChosenRuns = (runs: string | undefined): Resource<ChosenRuns> =>
  useResource('selection', { runs });

/** The names in species.csv. */
export function useSpeciesNames(): string[] {
  const table = useFile('species.csv').data?.table;
  return table?.rows.map(({ cells }) => cells[table.keyColumn]) ?? [];
}
