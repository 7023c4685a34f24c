import { z } from 'zod';
import { Problem } from '../problems.js';
import { answers, Health } from '../schemas/responses.js';
import type { Api, Services } from './services.js';

const common = { tags: ['operations'], security: [] };
const OK = { status: 'ok' };

export async function operationRoutes(app: Api, { store, library, pool, metrics }: Services): Promise<void> {
  let draining = false;
  app.addHook('preClose', async () => {
    draining = true;
  });

  app.get('/healthz', {
    schema: { ...common, operationId: 'health', summary: 'Is it alive?', response: answers(200, Health, 'It is') },
    handler: async () => OK,
  });

  app.get('/readyz', {
    schema: {
      ...common,
      operationId: 'readiness',
      summary: 'Can it take requests?',
      response: answers(200, Health, 'The store answers'),
    },
    async handler() {
      if (draining) throw new Problem('unavailable', 'The service is shutting down');
      await store.usage();
      return OK;
    },
  });

  app.get('/metrics', {
    schema: {
      ...common,
      operationId: 'metrics',
      summary: 'Metrics for Prometheus',
      response: { 200: { description: 'The text format', content: { 'text/plain': { schema: z.string() } } } },
    },
    async handler(_request, reply) {
      const usage = await store.usage().catch(() => undefined);
      reply.type(metrics.contentType);
      return metrics.scrape({ ...pool.load, cachedBytes: library.cachedBytes, usage });
    },
  });
}
