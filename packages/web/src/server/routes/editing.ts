/** The project's files, and changes to them. */
import { z } from 'zod';
import {
  asQuery,
  named,
  querySchema,
  type Routes,
  selectionText,
  sendJson,
  shortText,
} from './route-parts.ts';

const file = z.object({
  file: z.enum([
    'ermine.yaml',
    'ions.csv',
    'frag.csv',
    'frag-hr.csv',
    'species.csv',
    'families.csv',
    'ofr.yaml',
  ]),
});
const row = z.int().min(0);
const line = shortText.regex(/^[^\n\r]*$/, 'expected one line');
const heading = line.regex(/\S/, 'expected a heading');

const change = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('set'),
    values: z
      .record(shortText, selectionText)
      .describe('By dotted key, written as for --set. "null" restores a default.'),
  }),
  z.strictObject({ kind: z.literal('text'), text: z.string() }),
  z.strictObject({ kind: z.literal('cell'), row, column: heading, text: line }),
  z.strictObject({ kind: z.literal('add-row'), cells: z.record(heading, line) }),
  z.strictObject({ kind: z.literal('remove-row'), row }),
  z.strictObject({ kind: z.literal('add-column'), column: heading }),
  z.strictObject({
    kind: z.literal('ions'),
    add: z.array(line).optional(),
    remove: z.array(line).optional(),
  }),
]);

export const editingRoutes: Routes = async (app, { session }) => {
  const { watched, lanes } = session;

  app.get(
    '/api/files/:file',
    { schema: { summary: 'A file of the project', params: file } },
    async ({ params }, reply) =>
      sendJson(
        reply,
        await lanes.files.json('viewFile', [params.file, watched.files[params.file]]),
      ),
  );

  app.post(
    '/api/files/:file/check',
    {
      schema: {
        summary: 'What is wrong with a text for a file, by itself. Nothing is written',
        params: file,
        body: z.strictObject({ text: z.string() }),
      },
    },
    async ({ params, body }) => ({
      problems: (await lanes.files.call('viewFile', [params.file, Buffer.from(body.text)]))
        .problems,
    }),
  );

  app.patch(
    '/api/files/:file',
    {
      schema: {
        summary:
          'Edit a file. Status 409 means that it is no longer as "base" says, and 422 that the edit is bad',
        params: file,
        body: z
          .strictObject({ base: shortText.optional(), change, label: shortText.optional() })
          .refine((body) => body.base !== undefined || body.change.kind === 'ions', {
            path: ['base'],
            message: 'only the adding and removing of ions needs none',
          }),
      },
    },
    ({ params, body }) =>
      session.edit(params.file, body.base, body.change, body.label ?? `edit ${params.file}`),
  );

  for (const way of ['undo', 'redo'] as const)
    app.post(
      `/api/${way}`,
      {
        schema: {
          summary: `${way === 'undo' ? 'Undo' : 'Redo'} the step that the state names`,
          body: z.strictObject({ id: z.int() }),
        },
      },
      async ({ body }) => {
        await watched.step(way, body.id);
        return session.state;
      },
    );

  app.post(
    '/api/products/:name/adopt',
    {
      schema: {
        summary: 'Write what a product proposes to the project',
        params: named,
        body: z.strictObject({ query: querySchema.optional() }),
      },
    },
    async ({ params: { name }, body }, reply) => {
      const query = await session.reachable(asQuery(body.query));
      const epoch = await session.fitted();
      const options = { label: `Applying ${name}`, writes: true };
      return sendJson(
        reply,
        await session.change(`apply ${name}`, () =>
          lanes.slow.json('adopt', [epoch, name, query], options),
        ),
      );
    },
  );
};
