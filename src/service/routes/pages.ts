// The workbench and the API reference. Neither loads anything from another host.
import { existsSync } from 'node:fs';
import fastifyStatic from '@fastify/static';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  // CodeMirror and Swagger UI both write their styles into the page.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "font-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export async function pageRoutes(app: FastifyInstance, { webFolder }: { webFolder: string }): Promise<void> {
  app.addHook('onRequest', async (_request, reply) => {
    reply.headers({
      'content-security-policy': POLICY,
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
    });
  });
  app.get('/openapi.json', { schema: { hide: true } }, async () => app.swagger());
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    theme: { title: 'dryplan API' },
    uiConfig: { layout: 'BaseLayout' },
  });
  if (existsSync(webFolder)) await app.register(fastifyStatic, { root: webFolder, decorateReply: false });
  else app.get('/', { schema: { hide: true } }, (_request, reply) => reply.redirect('/docs'));
}
