import type { FastifyReply } from 'fastify';
import { ById, PlanRequest } from '../schemas/requests.js';
import { answers, KeptPlan, Plan, Trace } from '../schemas/responses.js';
import { type Api, checkStatement, sendJson, type Services, sourcesOf, withoutSources } from './services.js';

const tags = ['plans'];

/** Puts fields before those of an object that is already JSON. */
const prefixed = (fields: object, json: string): string => `${JSON.stringify(fields).slice(0, -1)},${json.slice(1)}`;

export async function planRoutes(api: Api, services: Services): Promise<void> {
  const { config, library, inline, pool } = services;

  async function plan(task: { request: PlanRequest; now: number; traceOnly?: boolean }, reply: FastifyReply) {
    checkStatement(task.request.sql, config);
    const sources = await sourcesOf(task.request, reply.request, services);
    const quick =
      'id' in sources.catalog && !sources.dataset
        ? await inline.plan(sources.catalog, task, reply.request.socket)
        : undefined;
    return quick ?? pool.run('plan', { ...task, request: withoutSources(task.request), sources }, reply.raw);
  }

  api.post('/plans', {
    schema: {
      tags,
      operationId: 'createPlan',
      summary: 'Plan a statement as MySQL would',
      body: PlanRequest,
      response: answers(200, Plan, 'The plan'),
    },
    async handler({ body, namespace }, reply) {
      const task = { request: body, now: Date.now() };
      const json = await plan(task, reply);
      return sendJson(reply, prefixed({ id: await library.keepPlan(namespace, task) }, json));
    },
  });

  api.get('/plans/:id', {
    schema: {
      tags,
      operationId: 'getPlan',
      summary: 'Get a plan again',
      params: ById,
      response: answers(200, KeptPlan, 'The plan, with the request that it answers'),
    },
    async handler({ params: { id }, namespace }, reply) {
      const kept = await library.plan(namespace, id);
      return sendJson(reply, prefixed({ id, request: kept.request }, await plan(kept, reply)));
    },
  });

  api.get('/plans/:id/trace', {
    schema: {
      tags,
      operationId: 'getTrace',
      summary: "Get a plan's optimizer trace",
      params: ById,
      response: answers(200, Trace, 'Every alternative that was weighed, with its cost'),
    },
    async handler({ params, namespace }, reply) {
      const kept = await library.plan(namespace, params.id);
      return sendJson(reply, await plan({ ...kept, traceOnly: true }, reply));
    },
  });
}
