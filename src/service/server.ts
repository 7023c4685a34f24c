// The service as a process: it listens, logs to standard output, and drains on a signal.
import { fileURLToPath } from 'node:url';
import type { FastifyInstance } from 'fastify';
import { destination, pino } from 'pino';
import { createApp } from './app.js';
import { type Config, ConfigError } from './config.js';

const IDLE_CHECK_MS = 50;

export async function serve(config: Config): Promise<void> {
  // Lines go out in batches. If nobody reads them they are dropped, and requests go on.
  const output = destination({ sync: false, minLength: 8192, maxLength: 2 ** 24, periodicFlush: 100 });
  const log = pino({ level: config.logLevel, timestamp: () => `,"time":"${new Date().toISOString()}"` }, output);
  // The build bundles this file into dist/cli, beside the worker.
  const app = await createApp(config, {
    log,
    workerFile: new URL('./worker.js', import.meta.url),
    webFolder: fileURLToPath(new URL('../web', import.meta.url)),
  });
  try {
    await app.listen({ host: config.host, port: config.port, listenTextResolver: (url) => `listening on ${url}` });
  } catch (error) {
    await app.close();
    throw new ConfigError(`Cannot listen on ${config.host}, port ${config.port}: ${(error as Error).message}`);
  }
  output.flush();

  // With the handlers gone, a second signal ends the process at once.
  const stop = (signal: NodeJS.Signals): void => {
    process.off('SIGTERM', stop).off('SIGINT', stop);
    log.info({ signal }, 'draining');
    void drain(app, config.drainTimeout).then(() => log.info('stopped'));
  };
  process.on('SIGTERM', stop).on('SIGINT', stop);
}

/** Takes no new connections, and closes each of the others as soon as it has its answer. */
async function drain(app: FastifyInstance, timeoutMs: number): Promise<void> {
  const deadline = performance.now() + timeoutMs;
  const closer = setInterval(() => {
    if (performance.now() < deadline) app.server.closeIdleConnections();
    else app.server.closeAllConnections();
  }, IDLE_CHECK_MS);
  await app.close();
  clearInterval(closer);
}
