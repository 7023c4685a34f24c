import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FastifyInstance } from 'fastify';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { commandFolder, temporaryFolder } from '../../../load-tests/support/service.js';
import { createApp } from '../../../src/service/app.js';
import { readConfig } from '../../../src/service/config.js';

/** The service in this process and not listening, for `inject`. It is closed when the test ends. */
export async function openApp(
  flags: Parameters<typeof readConfig>[0] = {},
  webFolder = temporaryFolder(),
): Promise<FastifyInstance> {
  const app = await createApp(readConfig({ dataDir: temporaryFolder(), ...flags }), {
    log: pino({ level: 'silent' }),
    workerFile: pathToFileURL(join(commandFolder(), 'worker.js')),
    webFolder,
  });
  onTestFinished(() => app.close());
  return app;
}
