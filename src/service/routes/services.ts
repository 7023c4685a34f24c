import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FastifyInstance, FastifyReply, FastifyRequest, FastifyBaseLogger, RawServerDefault } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { Config } from '../config.js';
import type { BodyReader } from '../http/bodies.js';
import type { InlinePlanner } from '../jobs/inline-planner.js';
import type { Sources } from '../jobs/opened.js';
import type { WorkerPool } from '../jobs/pool.js';
import type { Metrics } from '../metrics.js';
import { checkSize } from '../problems.js';
import type { Scenario } from '../schemas/requests.js';
import type { Library } from '../storage/library.js';
import type { Store } from '../storage/store.js';

export type Api = FastifyInstance<
  RawServerDefault,
  IncomingMessage,
  ServerResponse,
  FastifyBaseLogger,
  ZodTypeProvider
>;

/** What the routes work with. */
export interface Services {
  readonly config: Config;
  readonly store: Store;
  readonly library: Library;
  readonly bodies: BodyReader;
  readonly pool: WorkerPool;
  readonly inline: InlinePlanner;
  readonly metrics: Metrics;
}

export const sendJson = (reply: FastifyReply, json: string): FastifyReply =>
  reply.type('application/json; charset=utf-8').send(json);

/** Checks a scenario against the limits, and fetches the catalog and dataset that it names. */
export async function sourcesOf(
  { catalog, dataset, whatIf }: Scenario,
  { namespace }: FastifyRequest,
  { library, config }: Services,
): Promise<Sources> {
  checkSize('The what-if', whatIf, config, 'maxSqlBytes');
  if (typeof catalog !== 'string') checkSize('The schema', catalog.schema, config, 'maxSchemaBytes');
  return {
    catalog: typeof catalog === 'string' ? await library.item(namespace, 'catalog', catalog) : catalog,
    dataset: dataset === undefined ? undefined : await library.item(namespace, 'dataset', dataset),
  };
}

export const checkStatement = (sql: string, config: Config): void =>
  checkSize('The statement', sql, config, 'maxSqlBytes');

/** The request as the core takes it. Its catalog and dataset reach a worker as `Sources`. */
export const withoutSources = <Request extends Scenario>({ catalog: _catalog, dataset: _dataset, ...rest }: Request) =>
  rest;
