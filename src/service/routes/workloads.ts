import { AdviceRequest, ComparisonRequest, type Scenario } from '../schemas/requests.js';
import { Advice, answers, Comparison } from '../schemas/responses.js';
import { type Api, checkStatement, sendJson, type Services, sourcesOf, withoutSources } from './services.js';

const tags = ['workloads'];

export async function workloadRoutes(api: Api, services: Services): Promise<void> {
  const { config, pool } = services;

  api.post('/comparisons', {
    schema: {
      tags,
      operationId: 'compare',
      summary: 'Compare the plans of a workload before and after a change',
      body: ComparisonRequest,
      response: answers(200, Comparison, 'What changed for each query'),
    },
    async handler(request, reply) {
      const { body } = request;
      for (const { sql } of body.queries) checkStatement(sql, config);
      const sideOf = async (side: Scenario) => ({
        scenario: withoutSources(side),
        sources: await sourcesOf(side, request, services),
      });
      const task = { ...body, before: await sideOf(body.before), after: await sideOf(body.after) };
      return sendJson(reply, await pool.run('compare', task, reply.raw));
    },
  });

  api.post('/advice', {
    schema: {
      tags,
      operationId: 'advise',
      summary: 'Propose indexes for a workload',
      body: AdviceRequest,
      response: answers(200, Advice, 'Indexes to create and to drop'),
    },
    async handler(request, reply) {
      const { body } = request;
      for (const { sql } of body.queries) checkStatement(sql, config);
      const sources = await sourcesOf(body, request, services);
      return sendJson(reply, await pool.run('advise', { request: withoutSources(body), sources }, reply.raw));
    },
  });
}
