/** Asks the server, with the token of the page's URL. */
import type { Notice } from '@ermine-ams/core';

export const TOKEN = new URLSearchParams(location.search).get('token') ?? '';
/** The fields that hold series, which JSON carries as lists with null for a missing value. */
const SERIES = new Set([
  'x',
  'y',
  'values',
  'errors',
  'xErrors',
  'shades',
  'times',
  'low',
  'high',
  'numbers',
]);

/** Why something did not work: in words, or as notices if the library refused. */
export type Trouble = string | Notice[];

export class Refused extends Error {
  readonly status: number;
  readonly notices?: Notice[];

  constructor(status: number, message: string, notices?: Notice[]) {
    super(message);
    this.status = status;
    this.notices = notices;
  }
}

/** The server did not answer, or the work was cancelled. */
export const isPassing = (error: unknown): boolean =>
  error instanceof Refused && [0, 409].includes(error.status);

interface Asking {
  method?: 'GET' | 'POST' | 'PATCH';
  body?: unknown;
  signal?: AbortSignal;
}

async function send(
  path: string,
  { body, signal, method = body ? 'POST' : 'GET' }: Asking,
): Promise<Response> {
  const isFile = body instanceof Blob;
  const headers = {
    authorization: `Bearer ${TOKEN}`,
    'ermine-refusals': 'quiet',
    ...(body ? { 'content-type': isFile ? 'application/octet-stream' : 'application/json' } : {}),
  };
  const response = await fetch(`api/${path}`, {
    method,
    headers,
    signal,
    body: isFile ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Refused(
      0,
      'The server does not answer. Start it again with "ermine serve", and open the URL that it prints.',
    );
  });
  // The server's refusals come as status 200 here, or the browser would log each as an error of the
  // page.
  const status = Number(response.headers.get('ermine-status') ?? response.status);
  if (status < 400) return response;
  const { message, notices } = await response.json();
  throw new Refused(status, message, notices);
}

function reviveSeries(value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  const fields = value as Record<string, unknown>;
  for (const key in fields) {
    const own = fields[key];
    if (!Array.isArray(own) || typeof own[0] === 'string')
      reviveSeries(Array.isArray(own) ? null : own);
    else if (SERIES.has(key) && fields.kind !== 'text')
      fields[key] = new Float64Array(own.map((number) => number ?? Number.NaN));
    else if (typeof own[0] === 'object') reviveSeries(own);
  }
}

export async function ask<T>(path: string, asking: Asking = {}): Promise<T> {
  const answer = await (await send(path, asking)).json();
  // A file's settings are the user's own, whatever their names.
  if (!/^(files|catalogue|printed)\b/.test(path)) reviveSeries(answer);
  return answer;
}

export function saveBlob(blob: Blob, name: string): void {
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(blob),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Returns what the server warns of. */
export async function download(path: string, body: object, name?: string): Promise<string[]> {
  const response = await send(path, { body });
  saveBlob(
    await response.blob(),
    name ??
      /filename="(.*)"/.exec(response.headers.get('content-disposition') ?? '')?.[1] ??
      'ermine',
  );
  return JSON.parse(decodeURIComponent(response.headers.get('ermine-warnings') ?? '[]'));
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

export const troubleOf = (error: unknown): Trouble =>
  (error instanceof Refused && error.notices) || messageOf(error);
