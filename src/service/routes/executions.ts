import { DEFAULT_MAX_ROWS } from '../../core/execute-query.js';
import { Problem } from '../problems.js';
import { ExecutionRequest } from '../schemas/requests.js';
import { answers, Execution } from '../schemas/responses.js';
import { type Api, checkStatement, sendJson, type Services, sourcesOf, withoutSources } from './services.js';

export async function executionRoutes(api: Api, services: Services): Promise<void> {
  const { config, library, pool } = services;

  api.post('/executions', {
    schema: {
      tags: ['executions'],
      operationId: 'execute',
      summary: 'Run the chosen plan on a dataset',
      body: ExecutionRequest,
      response: answers(200, Execution, 'The rows, and the plan that gave them'),
    },
    async handler(request, reply) {
      const { dataset: datasetId, maxRows = Math.min(DEFAULT_MAX_ROWS, config.maxRows), ...query } = request.body;
      checkStatement(query.sql, config);
      if (maxRows > config.maxRows) {
        const detail = `The field 'maxRows' is past the limit of ${config.maxRows} (--max-rows)`;
        throw new Problem('limit-exceeded', detail, { limit: 'size' });
      }
      const { catalog } = await sourcesOf(query, request, services);
      const dataset = await library.item(request.namespace, 'dataset', datasetId);
      const task = { catalog, dataset, request: { ...withoutSources(query), maxRows } };
      return sendJson(reply, await pool.run('execute', task, reply.raw));
    },
  });
}
