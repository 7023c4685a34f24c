import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readConfig } from '../../src/service/config.js';
import { Api, expectProblem, QUERY, SCHEMA } from './support/api.js';

describe('settings', () => {
  test('a flag wins over its variable, and that over the default', () => {
    const config = readConfig(
      { port: '1' },
      { DRYPLAN_PORT: '2', DRYPLAN_PLAN_TIMEOUT: '1.5m', DRYPLAN_LOG_SQL: 'yes' },
    );
    expect(config).toMatchObject({ port: 1, planTimeout: 90_000, logSql: true, maxSqlBytes: 2 ** 20 });
  });

  test('a bad value names its flag and variable', () => {
    expect(() => readConfig({ planTimeout: '10' })).toThrow('--plan-timeout (DRYPLAN_PLAN_TIMEOUT) must be a time');
  });
});

test('the default limits are above what people bring, and a refusal names its limit', async () => {
  const api = await Api.start();
  const catalog = await api.catalog();
  const plan = (sql: string) => api.post('/v1/plans', { catalog, sql });
  const nested = (depth: number) => `SELECT ${'('.repeat(depth)}1${')'.repeat(depth)}`;
  const joined = (count: number) =>
    `SELECT STRAIGHT_JOIN 1 FROM ${Array.from({ length: count }, (_, at) => `books b${at}`)}`;

  expect(
    (await plan(`SELECT * FROM books WHERE id IN (${Array.from({ length: 100_000 }, (_, at) => at)})`)).status,
  ).toBe(200);
  expectProblem(await plan(`SELECT '${'x'.repeat(2 ** 20)}'`), 413, '1 MiB (--max-sql-bytes)', { limit: 'size' });
  expect((await plan(nested(190))).status).toBe(200);
  expectProblem(await plan(nested(100_000)), 422, '200', { limit: 'nesting' });
  expect((await plan(joined(61))).status).toBe(200);
  expectProblem(await plan(joined(62)), 422, '61', { errno: 1116 });
  expectProblem(
    await api.post('/v1/catalogs', { schema: ' '.repeat(2 ** 24 + 1) }),
    413,
    '16 MiB (--max-schema-bytes)',
  );

  const queries = Array(10).fill({ sql: QUERY, parameters: Array(30_000).fill(1) });
  expectProblem(await api.post('/v1/advice', { catalog, queries }), 413, '250000 values');
  const deepJson = `{"schema":"","statistics":${'['.repeat(30_000)}${']'.repeat(30_000)}}`;
  expectProblem(await api.upload('/v1/catalogs', 'application/json', deepJson), 422, 'nests', { limit: 'nesting' });
});

test('limits can be lowered', async () => {
  const sizes = ['--max-dataset-bytes=100KiB', '--max-body-bytes=100KiB', '--max-stored-bytes=20KiB'];
  const api = await Api.start(...sizes, '--max-rows=2', '--max-nesting=10', '--query-memory=1MiB');
  const { catalog, dataset } = await api.library();
  const datasets = `/v1/catalogs/${catalog}/datasets`;
  const blank = ' '.repeat(5_000_000);
  const execute = (fields: object) => api.post('/v1/executions', { catalog, dataset, sql: QUERY, ...fields });

  expectProblem(await api.upload(datasets, 'application/sql', blank), 413, '100 KiB (--max-dataset-bytes)');
  expectProblem(await api.upload(datasets, 'application/sql', gzipSync(blank)), 413, '--max-dataset-bytes');
  expectProblem(await api.post('/v1/catalogs', { schema: blank }), 413, '--max-body-bytes');
  const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' };
  expectProblem(await api.send('/v1/plans', { method: 'POST', headers, body: gzipSync(blank) }), 413, 'unpacked');

  expectProblem(await execute({ maxRows: 3 }), 422, '--max-rows');
  expect((await execute({ sql: 'SELECT * FROM books' })).body.truncated).toBe(true);
  expectProblem(await execute({ sql: `SELECT ${'('.repeat(12)}1${')'.repeat(12)}` }), 422, '10', { limit: 'nesting' });
  const tables = Array.from({ length: 14 }, (_, at) => `books b${at}`);
  expectProblem(await execute({ sql: `SELECT COUNT(DISTINCT RAND()) FROM ${tables}` }), 422, /./, { limit: 'memory' });

  const padded = (mark: string) => ({ schema: `${SCHEMA} -- ${mark.repeat(12_000)}` });
  const first = await api.catalog(padded('a'));
  expectProblem(await api.post('/v1/catalogs', padded('b')), 507, '20 KiB (--max-stored-bytes)');
  expect(await api.catalog(padded('a'))).toBe(first);
  await api.delete(`/v1/catalogs/${first}`);
  await api.catalog(padded('b'));
});
