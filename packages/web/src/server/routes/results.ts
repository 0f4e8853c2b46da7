/**
 * Products, plots and runs. They are asked for by POST, since a selection can be longer than a URL.
 */
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { CallOptions } from '../lane.ts';
import {
  asQuery,
  named,
  querySchema,
  type Routes,
  selectionText,
  sendJson,
  shortText,
  whileWanted,
} from './route-parts.ts';

const body = z.strictObject({ query: querySchema.optional() });

const most = z
  .strictObject({ rows: z.int().min(0), columns: z.int().min(0) })
  .describe('Give only the start of the table.');

const working = (name: string, reply: FastifyReply): CallOptions => ({
  signal: whileWanted(reply),
  label: `Working out ${name}`,
});

export const resultRoutes: Routes = async (app, { session }) => {
  app.get(
    '/api/catalogue',
    { schema: { summary: 'The products, plots, formats and settings' } },
    () => session.catalogue,
  );

  app.post(
    '/api/products/:name',
    {
      schema: {
        summary: 'A product, as a table',
        params: named,
        body: body.extend({ most: most.optional() }),
      },
    },
    async ({ params: { name }, body: asked }, reply) => {
      const query = await session.reachable(asQuery(asked.query));
      const options = working(name, reply);
      const [lane, epoch] = await session.laneFor(name);
      return sendJson(
        reply,
        await lane.json('tableStart', [epoch, name, query, asked.most], options),
      );
    },
  );

  app.post(
    '/api/figures/:name',
    { schema: { summary: 'A plot, as data', params: named, body } },
    async ({ params: { name }, body: asked }, reply) => {
      const query = await session.reachable(asQuery(asked.query));
      const options = working(name, reply);
      const [lane, epoch] = await session.laneFor(name);
      return sendJson(reply, await lane.json('figure', [epoch, name, query], options));
    },
  );

  app.post(
    '/api/fit',
    {
      schema: {
        summary: 'The fit of one nominal mass, with the present ion list',
        body: z.strictObject({
          mass: z.int().min(1).max(10_000),
          points: z
            .array(z.int().min(0))
            .min(1)
            .max(48)
            .describe('Rows of the product "runs", which are averaged.'),
          spectrum: z.enum(['ominusc', 'open', 'closed']).optional(),
        }),
      },
    },
    async ({ body: request }, reply) =>
      sendJson(
        reply,
        await session.lanes.fit.json('fit', [await session.calibrated(), request], {
          signal: whileWanted(reply),
        }),
      ),
  );

  app.post(
    '/api/fit/start',
    {
      schema: {
        summary: 'An ambient run of a selection, and a mass that it has recorded',
        body: z.strictObject({ runs: selectionText.optional() }),
      },
    },
    async (request) =>
      session.lanes.fit.call('fitStart', [await session.calibrated(), request.body.runs]),
  );

  app.get('/api/checklist', { schema: { summary: 'How far the project has come' } }, async () =>
    session.lanes.main.call('checklist', [await session.fitted()], { label: 'Checking' }),
  );

  app.get(
    '/api/series',
    { schema: { summary: 'The names of the outside series and of the logged parameters' } },
    async () => session.lanes.main.call('seriesNames', [await session.fitted()]),
  );

  app.get(
    '/api/ions/:name',
    { schema: { summary: "An ion's m/z", params: z.object({ name: shortText }) } },
    async ({ params }) => ({
      mz: await session.lanes.files.call('ionMz', [params.name]),
    }),
  );

  app.get('/api/runs', { schema: { summary: "Each run's number and end" } }, async (_, reply) =>
    sendJson(reply, await session.lanes.main.json('runs', [await session.fitted()])),
  );

  app.get(
    '/api/parameters',
    { schema: { summary: 'The names of the logged parameters' } },
    async () => session.lanes.main.call('parameters', [await session.fitted()]),
  );

  app.post(
    '/api/selection',
    {
      schema: {
        summary: 'The runs that a selection means',
        body: z.strictObject({ runs: selectionText.optional() }),
      },
    },
    async (request, reply) =>
      sendJson(
        reply,
        await session.lanes.main.json('select', [await session.fitted(), request.body.runs]),
      ),
  );
};
