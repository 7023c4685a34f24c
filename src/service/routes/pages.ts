// The workbench and the API reference. Neither loads anything from another host.
import { existsSync } from 'node:fs';
import fastifyStatic from '@fastify/static';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';

function restrictPages(app: FastifyInstance, extra: { styles?: string; images?: string } = {}): void {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' ${extra.styles ?? ''}`,
    `img-src 'self' ${extra.images ?? ''}`,
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  const headers = {
    'content-security-policy': policy.map((directive) => directive.trim()).join('; '),
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
  };
  app.addHook('onRequest', async (_request, reply) => {
    reply.headers(headers);
  });
}

export async function referenceRoutes(app: FastifyInstance): Promise<void> {
  restrictPages(app, { styles: "'unsafe-inline'", images: 'data:' });
  app.get('/openapi.json', { schema: { hide: true } }, async () => app.swagger());
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    theme: { title: 'dryplan API' },
    uiConfig: { layout: 'BaseLayout' },
  });
}

export async function workbenchRoutes(app: FastifyInstance, { webFolder }: { webFolder: string }): Promise<void> {
  restrictPages(app);
  if (existsSync(webFolder)) await app.register(fastifyStatic, { root: webFolder, decorateReply: false });
  else app.get('/', { schema: { hide: true } }, (_request, reply) => reply.redirect('/docs'));
}
