/** The Fastify application: the guard, the routes, and the files of the page. */

import { readFile } from 'node:fs/promises';
import swagger from '@fastify/swagger';
import Fastify, { type FastifyError, type FastifyInstance } from 'fastify';
import { jsonSchemaTransform, validatorCompiler } from 'fastify-type-provider-zod';
import { guard } from './guard.ts';
import { Refusal } from './refusal.ts';
import { downloadRoutes } from './routes/downloads.ts';
import { editingRoutes } from './routes/editing.ts';
import { outsideRoutes } from './routes/outside.ts';
import { resultRoutes } from './routes/results.ts';
import { startingRoutes } from './routes/starting.ts';
import type { Session } from './session.ts';

const MOST_BODY_BYTES = 16e6;
const ASSETS = {
  'app.js': 'text/javascript',
  'editor.js': 'text/javascript',
  'app.css': 'text/css',
};

const page = (token: string): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ermine</title>
<link rel="icon" href="data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Cpath d='M3 15V8M8 15V1M13 15V5' stroke='%231f9d3a' stroke-width='3'/%3E%3C/svg%3E">
<link rel="stylesheet" href="app.css?token=${token}">
<script type="module" src="app.js?token=${token}"></script>
</head>
<body><div id="app"></div></body>
</html>
`;

export async function buildApp(
  session: Session,
  host: string,
  token: string,
): Promise<FastifyInstance> {
  const app = Fastify({
    bodyLimit: MOST_BODY_BYTES,
    forceCloseConnections: true,
    exposeHeadRoutes: false,
  });
  app.setValidatorCompiler(validatorCompiler);
  guard(app, host, token);
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const status = error instanceof Refusal ? error.status : (error.statusCode ?? 500);
    if (status >= 500) console.error(error);
    // A browser logs every status from 400 as an error of the page, though a refused edit is none.
    const isOfPage = request.headers['ermine-refusals'] === 'quiet';
    if (isOfPage && [400, 403, 404, 409, 422].includes(status))
      reply.status(200).header('ermine-status', status);
    else reply.status(status);
    reply.send({
      message:
        status < 500
          ? error.message
          : `This is a fault in ermine. Please report it: ${error.message}`,
      // Only the pages ask for quiet refusals, and only they need more than the message.
      notices: isOfPage && error instanceof Refusal ? error.notices : undefined,
    });
  });
  const { version } = JSON.parse(
    await readFile(new URL('../../package.json', import.meta.url), 'utf8'),
  );
  await app.register(swagger, {
    transform: jsonSchemaTransform,
    openapi: {
      info: {
        title: 'ermine',
        version,
        description: 'A refusal has a status from 400 and a JSON body with "message".',
      },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
  });
  app.get('/', { schema: { hide: true } }, (_, reply) =>
    reply.type('text/html; charset=utf-8').send(page(token)),
  );
  for (const [name, type] of Object.entries(ASSETS))
    app.get(`/${name}`, { schema: { hide: true } }, async (_, reply) =>
      reply
        .type(`${type}; charset=utf-8`)
        .send(await readFile(new URL(`../app/${name}`, import.meta.url))),
    );
  app.get('/api/openapi.json', { schema: { summary: 'This description' } }, () => app.swagger());
  for (const routes of [startingRoutes, resultRoutes, editingRoutes, downloadRoutes, outsideRoutes])
    await app.register(routes, { session });
  return app;
}
