/** What the routes have in common. */

import type { Query } from '@ermine-ams/core';
import { QUERY_OPTIONS, type QueryOption } from '@ermine-ams/core/internal/catalogue';
import type { FastifyReply } from 'fastify';
import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { z } from 'zod';
import type { Session } from '../session.ts';

export type Routes = FastifyPluginAsyncZod<{ session: Session }>;

export const shortText = z
  .string()
  .max(4096)
  .regex(/^[^\0]*$/);
/** A selection of scattered runs is long. */
export const selectionText = z.string().max(200_000);
export const named = z.object({ name: z.string().regex(/^[a-z][a-z0-9-]{0,63}$/) });

const scalar = z.union([shortText, z.number(), z.boolean()]);
const MOST_ITEMS = 10_000;

/** The library checks a choice, since its refusal names the choices. */
function routeSchemaOf({ kind, about }: QueryOption): z.ZodType {
  if (kind.isLong) return selectionText.describe(about);
  if (kind.choices) return shortText.describe(`${about}: ${kind.expected}`);
  const isBounded = (value: unknown): boolean =>
    z.array(scalar).max(MOST_ITEMS).safeParse([value].flat()).success;
  return kind.schema(z).refine(isBounded, 'It is too long.').describe(about);
}

/** The product or plot checks which options it takes, and names one that is misspelt. */
export const querySchema = z
  .object(
    Object.fromEntries(
      Object.entries(QUERY_OPTIONS).map(([name, option]) => [name, routeSchemaOf(option)]),
    ),
  )
  .partial()
  .catchall(z.union([scalar, z.array(scalar).max(MOST_ITEMS)]))
  .describe('The options of "ermine export" or "ermine plot", in camel case.');

export const asQuery = (checked: object | undefined): Query => ({ ...checked });

export function sendJson(reply: FastifyReply, json: string): FastifyReply {
  return reply.type('application/json; charset=utf-8').send(json);
}

/** Fires when the page has moved on. */
export function whileWanted(reply: FastifyReply): AbortSignal {
  const controller = new AbortController();
  if (reply.raw.destroyed) controller.abort();
  reply.raw.once('close', () => controller.abort());
  return controller.signal;
}

export const textsByName = z.record(shortText, shortText).optional();
