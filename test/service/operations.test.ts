import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { eventually, findProgram } from '../../load-tests/support/process.js';
import { temporaryFolder } from '../../load-tests/support/service.js';
import { flagOf, SETTING_NAMES } from '../../src/service/config.js';
import { PROBLEMS } from '../../src/service/problems.js';
import { Api, QUERY } from './support/api.js';
import { openApp } from './support/app.js';

const promtool = findProgram('promtool');
if (!promtool) console.warn('Skipping the check of the metrics: promtool is not installed');

let api: Api;
let catalog: string;

beforeAll(async () => {
  api = await Api.start();
  catalog = await api.catalog();
  await api.post('/v1/plans', { catalog, sql: QUERY });
  await api.post('/v1/plans', { catalog, sql: 'SELECT private_name FROM books' });
  await api.get(`/v1/catalogs/${catalog}`);
  await api.get('/v1/unheard-of');
});

test('metrics count routes, phases, access types and errors, and no label comes from a request', async () => {
  const { body } = await api.get('/metrics');
  expect(body).toContain('dryplan_http_requests_total{route="/v1/catalogs/:id",method="GET",status="200"} 1');
  expect(body).toContain('dryplan_phase_duration_seconds_count{phase="plan"} 1');
  expect(body).toContain('dryplan_access_types_total{type="ref"} 1');
  expect(body).toContain('dryplan_errors_total{code="sql-error"} 1');
  expect(body).toContain('nodejs_eventloop_lag_p99_seconds');
  expect(body).not.toMatch(new RegExp(`${catalog}|unheard-of`));
});

test.skipIf(!promtool)('promtool accepts the metrics', async () => {
  const { body: input } = await api.get('/metrics');
  const { status, stderr } = spawnSync(promtool!, ['check', 'metrics'], { input, encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});

test('the log has the request id and trace context, and no SQL', async () => {
  const [traceId, parentSpanId] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7'];
  const { headers } = await api.get('/v1/catalogs', { traceparent: `00-${traceId}-${parentSpanId}-01` });
  await eventually(() => expect(api.service.output()).toContain(traceId));
  const lines = api.service.output().trim().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toContainEqual(
    expect.objectContaining({ traceId, parentSpanId, reqId: headers.get('x-request-id'), status: 200 }),
  );
  expect(api.service.output()).not.toMatch(/SELECT|private_name/);
});

test('SQL is logged on request', async () => {
  const logging = await Api.start('--log-sql');
  await logging.post('/v1/plans', { catalog: { schema: '' }, sql: 'SELECT 42' });
  await eventually(() => expect(logging.service.output()).toContain('"sql":"SELECT 42"'));
});

test('a port that is taken is explained', async () => {
  await expect(Api.start(`--port=${new URL(api.service.url).port}`)).rejects.toThrow('error: Cannot listen on');
});

test('pages run only their own scripts', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'index.html'), '<title>workbench</title>');
  const app = await openApp({}, folder);
  for (const [url, title] of [
    ['/', 'workbench'],
    ['/docs', 'dryplan API'],
  ]) {
    const { body, headers } = await app.inject(url);
    expect(body).toContain(`<title>${title}</title>`);
    expect(body).not.toMatch(/https?:/);
    expect(headers['content-security-policy']).toContain("default-src 'none'; script-src 'self';");
  }
  expect((await app.inject('/missing.js')).json()).toMatchObject({ status: 404, title: 'Not found' });
});

test('every setting and problem is documented', () => {
  const page = (name: string) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8');
  expect(SETTING_NAMES.map(flagOf).filter((flag) => !page('operations').includes(`\`${flag}\``))).toEqual([]);
  expect(Object.keys(PROBLEMS).filter((code) => !page('api').includes(`\`${code}\``))).toEqual([]);
});
