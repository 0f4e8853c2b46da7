/** Files to save. A thread writes each to a scratch folder, from which it is streamed. */
import { createReadStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Epoch } from '@ermine-ams/core/internal';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Refusal } from '../refusal.ts';
import {
  asQuery,
  named,
  querySchema,
  type Routes,
  selectionText,
  sendJson,
  shortText,
  textsByName,
  whileWanted,
} from './route-parts.ts';

const exportBody = z.strictObject({
  query: querySchema.optional(),
  format: shortText.default('csv'),
  withErrors: z.boolean().optional(),
  metadata: textsByName,
});
const figure = z
  .looseObject({ panels: z.unknown() })
  .describe('A figure, as under "figures" in the recipe.');

function warnIn(reply: FastifyReply, warnings: string[]): void {
  reply.header('ermine-warnings', encodeURIComponent(JSON.stringify(warnings)));
}

export const downloadRoutes: Routes = async (app, { session }) => {
  const send = async (
    reply: FastifyReply,
    name: string,
    write: (epoch: Epoch, path: string) => Promise<unknown>,
  ): Promise<FastifyReply> => {
    // What is saved must not be even a moment out of date.
    await session.watched.inTurn(() => session.watched.look());
    const folder = await mkdtemp(join(tmpdir(), 'ermine-download-'));
    const tidy = (): Promise<void> => rm(folder, { recursive: true, force: true });
    try {
      await write(await session.fitted(), join(folder, name));
    } catch (error) {
      await tidy();
      throw error;
    }
    return reply
      .type('application/octet-stream')
      .header('content-disposition', `attachment; filename="${name}"`)
      .send(createReadStream(join(folder, name)).once('close', tidy));
  };

  const extensionOf = async (format: string): Promise<string> => {
    const { formats } = await session.catalogue;
    const extension = formats.find((known) => known.name === format)?.extension;
    if (extension) return extension;
    throw new Refusal(400, `The formats are ${formats.map((known) => known.name).join(', ')}.`);
  };

  const requireFilesOf = async ({ panels }: z.output<typeof figure>): Promise<void> => {
    for (const panel of [panels].flat()) {
      const query = Object(Object(panel).query);
      const paths = await session.lanes.files.call('panelPaths', [session.folder, query]);
      for (const path of Object.values(paths)) await session.reach.require(path);
    }
  };

  app.post(
    '/api/products/:name/preview',
    { schema: { summary: 'The start of that file', params: named, body: exportBody } },
    async ({ params: { name }, body: { query: asked, ...options } }, reply) => {
      const query = await session.reachable(asQuery(asked));
      await extensionOf(options.format);
      const how = { label: `Working out ${name}`, signal: whileWanted(reply) };
      const [lane, epoch] = await session.laneFor(name);
      return sendJson(reply, await lane.json('preview', [epoch, name, query, options], how));
    },
  );

  app.get(
    '/api/printed',
    { schema: { summary: 'The usual figures of a paper, as the recipe would hold them' } },
    async () => session.lanes.main.call('usualFigures', [await session.fitted()]),
  );

  app.post(
    '/api/printed',
    {
      schema: { summary: 'A figure at its printed size, as SVG', body: z.strictObject({ figure }) },
    },
    async ({ body }, reply) => {
      await requireFilesOf(body.figure);
      const how = { label: 'Drawing the figure', signal: whileWanted(reply) };
      return session.lanes.slow.call('printed', [await session.fitted(), body.figure], how);
    },
  );

  app.post(
    '/api/printed/file',
    {
      schema: {
        summary: 'That figure as a file, as "ermine plot" writes it',
        body: z.strictObject({ figure, format: z.enum(['svg', 'pdf', 'png']) }),
      },
    },
    async ({ body }, reply) => {
      await requireFilesOf(body.figure);
      return send(reply, `figure.${body.format}`, (epoch, path) =>
        session.lanes.slow.call('printed', [epoch, body.figure, path], { label: 'Drawing' }),
      );
    },
  );

  app.post(
    '/api/publish',
    { schema: { summary: 'Write the folder "paper" in the project, as "ermine publish" does' } },
    async () => {
      await session.watched.inTurn(() => session.watched.look());
      await session.fitted();
      return session.lanes.slow.call('publish', [], { label: 'Publishing' });
    },
  );

  app.post(
    '/api/products/:name/file',
    {
      schema: {
        summary: 'A product as a file, as "ermine export" writes it',
        params: named,
        description:
          'The header "ermine-warnings" says what the file lacks, as a URL-encoded JSON list.',
        body: exportBody,
      },
    },
    async ({ params: { name }, body: { query: asked, ...options } }, reply) => {
      const query = await session.reachable(asQuery(asked));
      const extension = await extensionOf(options.format);
      // A plain species.csv could be saved over the project's own table.
      return send(reply, `ermine-${name}.${extension}`, async (epoch, path) => {
        const label = `Writing ${name}`;
        const warnings = await session.lanes.slow.call(
          'writeProduct',
          [epoch, name, query, path, options],
          { label },
        );
        warnIn(reply, warnings);
      });
    },
  );

  app.post(
    '/api/submission',
    {
      schema: {
        summary: 'The files of "ermine submission" in a zip file, with "ermine-warnings"',
        body: z.strictObject({
          runs: selectionText.optional(),
          species: shortText.optional(),
          highestMz: z.number().optional(),
          metadata: textsByName,
        }),
      },
    },
    ({ body }, reply) =>
      send(reply, 'submission.zip', async (_, path) => {
        const how = { label: 'Writing the submission' };
        warnIn(reply, await session.lanes.slow.call('submission', [path, body], how));
      }),
  );

  app.post(
    '/api/report',
    {
      schema: {
        summary: 'The report, as "ermine report" writes it',
        body: z.strictObject({ runs: selectionText.optional() }),
      },
    },
    ({ body }, reply) =>
      send(reply, 'report.html', (epoch, path) =>
        session.lanes.slow.call('writeReport', [epoch, body, path], {
          label: 'Writing the report',
        }),
      ),
  );
};
