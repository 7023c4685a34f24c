import type { FastifyRequest } from 'fastify';
import { mediaTypeOf, movable } from '../http/bodies.js';
import type { Upload } from '../jobs/datasets.js';
import { Problem } from '../problems.js';
import { ById, LoadQuery } from '../schemas/requests.js';
import { answers, Dataset, DatasetList, DELETED, Statistics } from '../schemas/responses.js';
import { type Summary, summaryOf } from '../storage/library.js';
import { type Api, sendJson, type Services } from './services.js';

const tags = ['datasets'];

const FORMATS = new Map<string, Upload['format']>([
  ['application/sql', 'sql'],
  ['application/x-sql', 'sql'],
  ['text/plain', 'sql'],
  ['application/gzip', 'sql'],
  ['application/x-gzip', 'sql'],
  ['application/octet-stream', 'sql'],
  ['application/json', 'json'],
  ['text/csv', 'csv'],
  ['text/tab-separated-values', 'csv'],
  ['multipart/form-data', 'multipart'],
]);

function formatOf(request: FastifyRequest, named: LoadQuery['format']): Upload['format'] {
  const declared = FORMATS.get(mediaTypeOf(request));
  const format = declared === 'multipart' ? declared : (named ?? declared);
  if (format) return format;
  throw new Problem(
    'unsupported-media-type',
    'The content type must be application/sql, application/json, text/csv or multipart/form-data',
  );
}

const describe = (id: string, { catalog, tables, warnings }: Summary<'dataset'>): Dataset => ({
  id,
  catalog,
  tables,
  warnings,
});

export async function datasetRoutes(api: Api, { library, pool, bodies }: Services): Promise<void> {
  api.post('/catalogs/:id/datasets', {
    schema: {
      tags,
      operationId: 'createDataset',
      summary: "Load rows for a catalog's tables",
      params: ById,
      querystring: LoadQuery,
      response: answers(201, Dataset, 'The dataset. Its id is a hash of its catalog and rows'),
    },
    async handler(request, reply) {
      const { params, query: options, namespace, headers } = request;
      const format = formatOf(request, options.format);
      const catalog = await library.item(namespace, 'catalog', params.id);
      const body = await bodies.read(request, reply, 'maxDatasetBytes');
      const upload = { catalog, format, contentType: headers['content-type'] ?? '', body, options };
      const item = await pool.run('createDataset', upload, reply.raw, movable(body));
      await library.add(namespace, item);
      reply.code(201).header('location', `/v1/datasets/${item.id}`);
      return describe(item.id, summaryOf(item));
    },
  });

  api.get('/datasets', {
    schema: {
      tags,
      operationId: 'listDatasets',
      summary: 'List the stored datasets',
      response: answers(200, DatasetList, 'The oldest first'),
    },
    async handler({ namespace }) {
      const stored = await library.list(namespace, 'dataset');
      return { datasets: stored.map(({ summary, ...rest }) => ({ ...rest, catalog: summary.catalog })) };
    },
  });

  api.get('/datasets/:id', {
    schema: {
      tags,
      operationId: 'getDataset',
      summary: 'Get the row counts of a dataset',
      params: ById,
      response: answers(200, Dataset, 'The dataset'),
    },
    handler: async ({ params: { id }, namespace }) => describe(id, await library.summary(namespace, 'dataset', id)),
  });

  api.get('/datasets/:id/statistics', {
    schema: {
      tags,
      operationId: 'getDatasetStatistics',
      summary: 'Compute statistics from the rows',
      params: ById,
      response: answers(200, Statistics, 'The statistics document'),
    },
    async handler({ params, namespace }, reply) {
      const dataset = await library.item(namespace, 'dataset', params.id);
      const catalog = await library.item(namespace, 'catalog', summaryOf(dataset).catalog);
      return sendJson(reply, await pool.run('measureDataset', { catalog, dataset }, reply.raw));
    },
  });

  api.delete('/datasets/:id', {
    schema: { tags, operationId: 'deleteDataset', summary: 'Delete a dataset', params: ById, response: DELETED },
    async handler({ params, namespace }, reply) {
      await library.remove(namespace, 'dataset', params.id);
      return reply.code(204).send();
    },
  });
}
