import { expect, test } from 'vitest';
import { readMetric } from '../../load-tests/support/client.js';
import { eventually } from '../../load-tests/support/process.js';
import { Api, ENDLESS, expectProblem, QUERY } from './support/api.js';

const metric = (api: Api, series: string): Promise<number> => readMetric(api.service.url, `dryplan_${series}`);

const untilMetric = (api: Api, series: string, value: number): Promise<void> =>
  eventually(async () => expect(await metric(api, series)).toBe(value));

/** Constants are evaluated without a look at the time, so only ending the worker stops this. */
const UNINTERRUPTIBLE = `SELECT 1 FROM books WHERE id IN (${Array.from(
  { length: 5000 },
  (_, at) => `CRC32(REPEAT('ab', ${3_000_000 + at}))`,
)})`;

/** Plans until the main thread has opened the catalog and made a plan of its own. */
const untilPlannedInline = (api: Api, catalog: string): Promise<void> =>
  eventually(async () => {
    await api.post('/v1/plans', { catalog, sql: QUERY });
    expect(await metric(api, 'jobs_total{thread="main"}')).toBeGreaterThan(0);
  });

test('with the workers busy, small plans are still made, and the queue is bounded', async () => {
  const api = await Api.start('--workers=1', '--max-queue=1', '--execution-timeout=10m', '--inline-time=5s');
  const { catalog, dataset } = await api.library();
  await untilPlannedInline(api, catalog);
  const leaving = new AbortController();
  const endless = () => api.post('/v1/executions', { catalog, dataset, sql: ENDLESS }, leaving.signal).catch(() => {});
  const abandoned = [endless(), endless()];
  await untilMetric(api, 'workers_busy', 1);
  await untilMetric(api, 'queue_length', 1);

  const refused = await api.post('/v1/executions', { catalog, dataset, sql: QUERY });
  expectProblem(refused, 503, '--max-queue');
  expect(refused.headers.get('retry-after')).toBe('1');
  await eventually(async () => expect((await api.post('/v1/plans', { catalog, sql: QUERY })).status).toBe(200));

  leaving.abort();
  await Promise.all(abandoned);
  await untilMetric(api, 'workers_busy', 0);
  await untilMetric(api, 'queue_length', 0);
  expect((await api.post('/v1/executions', { catalog, dataset, sql: QUERY })).body.rows).toHaveLength(2);
});

test('a plan that outlasts its moment on the main thread is finished by a worker', async () => {
  const api = await Api.start('--inline-time=1ms');
  const catalog = await api.catalog();
  await untilPlannedInline(api, catalog);
  const before = await metric(api, 'jobs_total{thread="worker"}');
  const sql = `SELECT 1 FROM ${Array.from({ length: 9 }, (_, at) => `books b${at}`)}`;
  const { status } = await api.post('/v1/plans', { catalog, sql, settings: { optimizer_prune_level: 0 } });
  expect(status).toBe(200);
  expect(await metric(api, 'jobs_total{thread="worker"}')).toBe(before + 1);
});

test('work stops at its deadline, and a worker that does not stop is replaced', async () => {
  const api = await Api.start('--workers=1', '--execution-timeout=300ms', '--plan-timeout=2s');
  const { catalog, dataset } = await api.library();
  const execution = await api.post('/v1/executions', { catalog, dataset, sql: ENDLESS });
  expectProblem(execution, 422, '0.3 s (--execution-timeout)', { limit: 'time' });
  expectProblem(await api.post('/v1/plans', { catalog, sql: UNINTERRUPTIBLE }), 422, '--plan-timeout', {
    limit: 'time',
  });
  expect(await metric(api, 'workers_replaced_total{reason="deadline"}')).toBeGreaterThan(0);
  expect((await api.post('/v1/plans', { catalog, dataset, sql: QUERY })).status).toBe(200);
});

test('a worker that runs out of memory is replaced', async () => {
  const api = await Api.start('--workers=1', '--worker-memory=48MiB');
  const schema = Array.from({ length: 100_000 }, (_, at) => `CREATE TABLE t${at} (a INT KEY, b INT, c INT, KEY (b));`);
  expectProblem(await api.post('/v1/catalogs', { schema: schema.join('') }), 422, '--worker-memory', {
    limit: 'memory',
  });
  await api.catalog();
});

test('SIGTERM lets requests finish', async () => {
  const api = await Api.start('--execution-timeout=3s');
  const library = await api.library();
  const running = api.post('/v1/executions', { ...library, sql: ENDLESS });
  await untilMetric(api, 'workers_busy', 1);
  const stopped = api.service.stop('SIGTERM');
  expectProblem(await running, 422, '--execution-timeout');
  await stopped;
  expect(api.service.child.exitCode).toBe(0);
  expect(api.service.output()).toContain('"msg":"stopped"');
});

test('draining has an end', async () => {
  const api = await Api.start('--execution-timeout=10m', '--drain-timeout=200ms');
  const running = api.post('/v1/executions', { ...(await api.library()), sql: ENDLESS }).catch(() => 'cut off');
  await untilMetric(api, 'workers_busy', 1);
  await api.service.stop('SIGTERM');
  expect(await running).toBe('cut off');
  expect(api.service.child.exitCode).toBe(0);
});
