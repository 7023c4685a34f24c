import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventually, findProgram, stopChild } from '../../load-tests/support/process.js';
import { temporaryFolder } from '../../load-tests/support/service.js';
import { Api, expectProblem, QUERY, SCHEMA } from './support/api.js';
import { expectBoundedPlans, expectLargeItem } from './support/store-rules.js';

const program = findProgram('redis-server');
if (!program) console.warn('Skipping the replica tests: redis-server is not installed');

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

describe.skipIf(!program)('two replicas on one Redis', () => {
  const folder = temporaryFolder();
  let port: number;
  let redis: ChildProcess;
  let replicas: Api[];

  async function startRedis(): Promise<void> {
    const flags = ['--bind', '127.0.0.1', '--port', String(port), '--dir', folder, '--appendonly', 'yes'];
    const child = (redis = spawn(program!, flags, { stdio: ['ignore', 'pipe', 'inherit'] }));
    let output = '';
    child.stdout.on('data', (chunk) => (output += chunk));
    await eventually(() => expect(output).toContain('Ready to accept connections'));
  }

  const startReplica = () => Api.start(`--redis-url=redis://127.0.0.1:${port}`, '--max-plan-bytes=10KiB');

  const untilReady = (api: Api) => eventually(async () => expect((await api.get('/readyz')).status).toBe(200));

  beforeAll(async () => {
    port = await freePort();
    await startRedis();
    replicas = await Promise.all([startReplica(), startReplica()]);
  });

  afterAll(() => stopChild(redis, 'SIGKILL'));

  test('share catalogs, datasets, plans and traces', async () => {
    const [one, other] = replicas;
    const library = await one.library();
    const { body: plan } = await other.post('/v1/plans', { ...library, sql: QUERY, trace: true });
    expect((await one.get(`/v1/plans/${plan.id}/trace`)).body).toEqual(plan.trace);
    expect((await other.post('/v1/executions', { ...library, sql: QUERY })).body.rows).toHaveLength(2);
    expect(await other.library()).toEqual(library);
  });

  test("see each other's deletions at once", async () => {
    const [one, other] = replicas;
    const catalog = await one.catalog({ schema: SCHEMA });
    expect((await other.post('/v1/plans', { catalog, sql: QUERY })).status).toBe(200);
    await one.delete(`/v1/catalogs/${catalog}`);
    expectProblem(await other.post('/v1/plans', { catalog, sql: QUERY }), 404, 'no catalog');
  });

  test('drop the oldest plans', () => expectBoundedPlans(replicas[0]));

  test('store a large item whole', () => expectLargeItem(replicas[0]));

  test('answer 503 while Redis is down, and recover', async () => {
    const catalog = await replicas[0].catalog();
    await stopChild(redis, 'SIGTERM');
    const all = [...replicas, await startReplica()];
    for (const api of all) {
      const answer = await api.post('/v1/plans', { catalog, sql: QUERY });
      expectProblem(answer, 503, 'Redis');
      expect(answer.headers.get('retry-after')).toBe('1');
      expectProblem(await api.get('/readyz'), 503, 'Redis');
      expect((await api.get('/healthz')).status).toBe(200);
      expect((await api.get('/metrics')).body).toContain('dryplan_store_up 0');
    }
    await startRedis();
    for (const api of all) {
      await untilReady(api);
      expect((await api.post('/v1/plans', { catalog, sql: QUERY })).status).toBe(200);
    }
  });
});
