import swagger from '@fastify/swagger';
import type { FastifyInstance } from 'fastify';
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod';
import manifest from '../../package.json' with { type: 'json' };

const file = { type: 'string', format: 'binary' } as const;

/** A dataset is read as a stream of bytes, so its route has no schema to describe it. */
const DATASET_BODY = {
  required: true,
  description: 'Any of these may be gzipped',
  content: {
    'application/sql': { schema: { type: 'string', description: 'INSERT statements, or a whole dump' } },
    'application/json': {
      schema: {
        type: 'object',
        required: ['tables'],
        properties: {
          tables: {
            type: 'object',
            additionalProperties: { type: 'array', items: { type: 'object', additionalProperties: true } },
          },
        },
      },
    },
    'text/csv': { schema: { type: 'string', description: 'The rows of the table that the parameter `table` names' } },
    'multipart/form-data': {
      schema: { type: 'object', description: 'A CSV file for each table', additionalProperties: file },
    },
  },
};

interface Document {
  paths: Record<string, Record<string, object>>;
  components: { schemas: Record<string, unknown> };
}

/** Each schema is registered in an input and an output form, and most are used in only one. */
function keepUsedSchemas(document: Document): void {
  const all = document.components.schemas;
  const used = new Map<string, unknown>();
  const visit = (part: unknown): void => {
    for (const [, name] of JSON.stringify(part).matchAll(/"#\/components\/schemas\/(\w+)"/g)) {
      if (used.has(name)) continue;
      used.set(name, all[name]);
      visit(all[name]);
    }
  };
  visit(document.paths);
  document.components.schemas = Object.fromEntries(used);
}

/** Collects the routes that are added after it. The document is made when it is first asked for. */
export async function describeRoutes(app: FastifyInstance): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'dryplan',
        version: manifest.version,
        description: manifest.description,
        license: { name: manifest.license, identifier: manifest.license },
      },
      components: { securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } } },
      security: [{}, { apiKey: [] }],
    },
    transform: jsonSchemaTransform,
    transformObject(source) {
      const generated = jsonSchemaTransformObject(source);
      const document = generated as Document;
      Object.assign(document.paths['/v1/catalogs/{id}/datasets'].post, { requestBody: DATASET_BODY });
      keepUsedSchemas(document);
      return generated;
    },
  });
}
