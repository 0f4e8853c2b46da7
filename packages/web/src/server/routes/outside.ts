/** Files from other programs: tables that are dropped onto the page, and Igor's experiments. */
import { z } from 'zod';
import {
  asQuery,
  querySchema,
  type Routes,
  sendJson,
  shortText,
  textsByName,
} from './route-parts.ts';

const MOST_TABLE_BYTES = 200e6;

export const outsideRoutes: Routes = async (app, { session }) => {
  const { lanes, reach } = session;
  app.addContentTypeParser('application/octet-stream', { parseAs: 'buffer' }, (_, bytes, done) =>
    done(null, bytes),
  );

  app.post(
    '/api/tables',
    {
      bodyLimit: MOST_TABLE_BYTES,
      schema: {
        summary: 'Copy the bytes of the body into the project, never over another file',
        querystring: z.object({ name: shortText.max(200) }),
      },
    },
    async ({ query, body }) => {
      const bytes = body instanceof Uint8Array ? body : new Uint8Array();
      const inputs: [string, string, Uint8Array] = [session.folder, query.name, bytes];
      return { name: await lanes.files.call('keepTable', inputs, { writes: true }) };
    },
  );

  app.get(
    '/api/text',
    { schema: { summary: 'The text of a table', querystring: z.object({ path: shortText }) } },
    async ({ query }) => ({
      text: await lanes.files.call('textOfFile', [await reach.require(query.path)]),
    }),
  );

  app.post(
    '/api/import',
    {
      schema: {
        summary: 'Bring over a Squirrel or Pika experiment, as "ermine import" does',
        body: z.strictObject({
          files: z.array(shortText).min(1).max(1000),
          dryRun: z.boolean().optional(),
          use: z.boolean().optional(),
          waves: textsByName,
          widthAs: shortText.optional(),
        }),
      },
    },
    async ({ body: { files, ...options } }) => {
      const paths = await Promise.all(files.map((path) => reach.require(path)));
      await session.fitted();
      const how = { label: 'Importing', writes: !options.dryRun };
      const work = (): Promise<unknown> => lanes.slow.call('importIgor', [paths, options], how);
      return options.dryRun ? work() : session.change('import from Igor', work);
    },
  );

  app.post(
    '/api/comparison',
    {
      schema: {
        summary: 'What "ermine compare" or "ermine replay" gives for a table, with its plot',
        body: z.strictObject({
          file: shortText,
          replay: z.boolean().default(false),
          of: shortText.optional(),
          pairs: textsByName,
          zone: shortText.optional(),
          dateOrder: z.enum(['dmy', 'mdy']).optional(),
          query: querySchema.optional(),
        }),
      },
    },
    async ({ body: { file, replay, query, ...rest } }, reply) => {
      const path = await reach.require(file);
      const options = { ...rest, query: await session.reachable(asQuery(query)) };
      await session.fitted();
      return sendJson(
        reply,
        await lanes.slow.json('compare', [path, replay, options], { label: 'Comparing' }),
      );
    },
  );
};
