import Fastify, { type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import type { Config } from './config.js';
import { readApiKeys, requireApiKey } from './http/api-keys.js';
import { BodyReader, leaveBodiesUnread, parseJsonBodies } from './http/bodies.js';
import { COMPILERS } from './http/compilers.js';
import { problemSender, refuseMalformed } from './http/errors.js';
import { recordRequests, REQUEST_LOGGING } from './http/logging.js';
import { refuseStrangers } from './http/origins.js';
import { InlinePlanner } from './jobs/inline-planner.js';
import { WorkerPool } from './jobs/pool.js';
import { Metrics } from './metrics.js';
import { describeRoutes } from './openapi.js';
import { Problem } from './problems.js';
import { catalogRoutes } from './routes/catalogs.js';
import { datasetRoutes } from './routes/datasets.js';
import { executionRoutes } from './routes/executions.js';
import { operationRoutes } from './routes/operations.js';
import { referenceRoutes, workbenchRoutes } from './routes/pages.js';
import { planRoutes } from './routes/plans.js';
import type { Services } from './routes/services.js';
import { workloadRoutes } from './routes/workloads.js';
import { Library } from './storage/library.js';
import type { Store } from './storage/store.js';

/** Where the service finds its built parts, and where it logs. */
export interface Surroundings {
  readonly log: Logger;
  readonly workerFile: URL;
  readonly webFolder: string;
}

const RESOURCES = [catalogRoutes, datasetRoutes, planRoutes, executionRoutes, workloadRoutes];
/** For a request to arrive in full. */
const RECEIVE_TIMEOUT_MS = 600_000;

/** The whole service, not yet listening. Closing it ends its workers and closes its store. */
export async function createApp(
  config: Config,
  { log, workerFile, webFolder }: Surroundings,
): Promise<FastifyInstance> {
  const keys = readApiKeys(config);
  const metrics = new Metrics();
  const app = createServer(log, metrics);
  recordRequests(app, config, metrics);
  if (keys.length === 0) refuseStrangers(app, config);

  const store = await openStore(config, log);
  const pool = new WorkerPool(workerFile, config, metrics, log);
  app.addHook('onClose', async () => {
    await pool.close();
    await store.close();
  });
  const services: Services = {
    config,
    metrics,
    store,
    pool,
    library: new Library(store, config),
    inline: new InlinePlanner(config, metrics),
    bodies: new BodyReader(config),
  };

  await describeRoutes(app);
  await app.register(
    async (api) => {
      requireApiKey(api, keys);
      parseJsonBodies(api, services.bodies, pool);
      for (const routes of RESOURCES) await api.register(routes, services);
    },
    { prefix: '/v1' },
  );
  await app.register(operationRoutes, services);
  await app.register(referenceRoutes);
  await app.register(workbenchRoutes, { webFolder });
  return app;
}

function createServer(log: FastifyBaseLogger, metrics: Metrics): FastifyInstance {
  const sendProblem = problemSender(metrics);
  const app = Fastify({
    ...REQUEST_LOGGING,
    loggerInstance: log,
    requestTimeout: RECEIVE_TIMEOUT_MS,
    return503OnClosing: false,
    frameworkErrors: sendProblem,
    clientErrorHandler: refuseMalformed,
    schemaController: { compilersFactory: COMPILERS },
  });
  leaveBodiesUnread(app);
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler(({ method, url }) => {
    throw new Problem('not-found', `There is no route ${method} ${url.split('?', 1)[0]}; /docs lists them`);
  });
  return app;
}

/** Only the driver that is used gets loaded. */
async function openStore(config: Config, log: Logger): Promise<Store> {
  return config.redisUrl
    ? (await import('./storage/redis-store.js')).openRedisStore(config, log)
    : (await import('./storage/lmdb-store.js')).openLmdbStore(config, log);
}
