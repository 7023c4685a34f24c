import { checkSize } from '../problems.js';
import { ById, CatalogSource } from '../schemas/requests.js';
import { answers, Catalog, CatalogDetails, CatalogList, DELETED } from '../schemas/responses.js';
import { type Api, sendJson, type Services } from './services.js';

const tags = ['catalogs'];

export async function catalogRoutes(api: Api, { config, library, pool }: Services): Promise<void> {
  api.post('/catalogs', {
    schema: {
      tags,
      operationId: 'createCatalog',
      summary: 'Store a schema with its statistics',
      body: CatalogSource,
      response: answers(201, Catalog, 'The catalog. Its id is a hash of its content'),
    },
    async handler({ body, namespace }, reply) {
      checkSize('The schema', body.schema, config, 'maxSchemaBytes');
      const { item, json } = await pool.run('createCatalog', body, reply.raw);
      await library.add(namespace, item);
      return sendJson(reply.code(201).header('location', `/v1/catalogs/${item.id}`), json);
    },
  });

  api.get('/catalogs', {
    schema: {
      tags,
      operationId: 'listCatalogs',
      summary: 'List the stored catalogs',
      response: answers(200, CatalogList, 'The oldest first'),
    },
    async handler({ namespace }) {
      const stored = await library.list(namespace, 'catalog');
      return { catalogs: stored.map(({ summary, ...rest }) => ({ ...rest, database: summary.database })) };
    },
  });

  api.get('/catalogs/:id', {
    schema: {
      tags,
      operationId: 'getCatalog',
      summary: 'Get a catalog',
      params: ById,
      response: answers(200, CatalogDetails, 'The catalog, with its script and statistics'),
    },
    async handler({ params, namespace }, reply) {
      const item = await library.item(namespace, 'catalog', params.id);
      return sendJson(reply, await pool.run('describeCatalog', item, reply.raw));
    },
  });

  api.delete('/catalogs/:id', {
    schema: {
      tags,
      operationId: 'deleteCatalog',
      summary: 'Delete a catalog and its datasets',
      params: ById,
      response: DELETED,
    },
    async handler({ params, namespace }, reply) {
      await library.remove(namespace, 'catalog', params.id);
      return reply.code(204).send();
    },
  });
}
