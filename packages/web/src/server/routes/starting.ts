/** Finding raw files, and running. */

import { readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { DemoOptions } from '@ermine-ams/core';
import { z } from 'zod';
import type { Listing } from '../answers.ts';
import { Refusal } from '../refusal.ts';
import { type Routes, sendJson, shortText } from './route-parts.ts';

const querystring = z.object({
  path: shortText.describe('A relative path starts at the project.'),
});

export const startingRoutes: Routes = async (app, { session }) => {
  const { reach, lanes, watched } = session;

  app.get(
    '/api/state',
    { schema: { summary: 'What is going on, and whether anything has changed' } },
    async () => {
      await session.catalogue;
      return session.state;
    },
  );

  app.get(
    '/api/folder',
    { schema: { summary: 'What a folder holds', querystring } },
    async ({ query }): Promise<Listing> => {
      const path = await reach.require(query.path);
      const inside = await readdir(path, { withFileTypes: true }).catch(({ code }) => {
        if (path === session.folder || code === 'ENOTDIR') return [];
        throw new Refusal(
          404,
          `The folder ${path} cannot be read. Check that it exists, and who may use it.`,
        );
      });
      const entries = inside
        .filter(({ name }) => !name.startsWith('.'))
        .map(async (entry) => {
          const own = join(path, entry.name);
          const target = entry.isSymbolicLink() ? await stat(own).catch(() => entry) : entry;
          return { name: entry.name, path: own, isFolder: target.isDirectory() };
        });
      return {
        path,
        parent:
          dirname(path) !== path && (await reach.holds(dirname(path))) ? dirname(path) : undefined,
        portable: await lanes.files.call('portablePath', [session.folder, path]),
        entries: (await Promise.all(entries)).sort((a, b) => a.name.localeCompare(b.name)),
      };
    },
  );

  app.get(
    '/api/inspection',
    { schema: { summary: 'What "ermine inspect" finds at a path', querystring } },
    async ({ query }, reply) => {
      const path = await reach.require(query.path);
      return sendJson(
        reply,
        await lanes.slow.json('survey', [path, watched.isProject], {
          label: 'Inspecting raw files',
        }),
      );
    },
  );

  app.post(
    '/api/demo',
    {
      schema: {
        summary: 'Fill an empty project with a simulated campaign',
        querystring: z.object({
          days: z.coerce.number().optional(),
          kind: shortText.optional().describe('As for "ermine demo".'),
        }),
      },
    },
    async ({ query }) => {
      await session.change('make the demo', () =>
        lanes.slow.call('createDemo', [query as DemoOptions], {
          label: 'Simulating the demo',
          writes: true,
        }),
      );
      return session.state;
    },
  );

  app.post(
    '/api/run',
    { schema: { summary: 'Fit what is out of date, as "ermine run" does' } },
    async (_, reply) => sendJson(reply, await session.run()),
  );

  app.post('/api/cancel', { schema: { summary: 'Stop the work that is under way' } }, async () => {
    await session.cancel();
    return session.state;
  });
};
