import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../../load-tests/support/process.js';
import { startService, temporaryFolder } from '../../load-tests/support/service.js';
import { Api, expectProblem, QUERY } from './support/api.js';
import { openApp } from './support/app.js';

const RED = 'secret-of-the-red-team';
const RED_NEXT = 'next-secret-of-the-red-team';
const BLUE = 'secret-of-the-blue-team';
const SLOW = 'secret-of-a-slow-client';

describe('with keys', () => {
  let api: Api;

  beforeAll(async () => {
    const file = join(temporaryFolder(), 'keys');
    writeFileSync(file, `# Rotated monthly\r\nred:${RED_NEXT}\r\nslow:${SLOW}:1\r\n`);
    api = new Api(await startService(['--api-keys-file', file], { DRYPLAN_API_KEYS: `red:${RED},blue:${BLUE}` }));
  });

  test('the API needs one, and probes and documentation do not', async () => {
    for (const client of [api, api.withKey(RED.slice(1)), api.withKey(`red:${RED}`)]) {
      const answer = await client.get('/v1/catalogs');
      expectProblem(answer, 401, 'Bearer');
      expect(answer.headers.get('www-authenticate')).toBe('Bearer');
    }
    expectProblem(await api.get('/%761/catalogs'), 401, 'Bearer');
    for (const path of ['/healthz', '/readyz', '/metrics', '/openapi.json', '/docs']) {
      expect((await api.get(path)).status).toBe(200);
    }
  });

  test('each name has its own namespace', async () => {
    const [red, blue] = [api.withKey(RED), api.withKey(BLUE)];
    const { catalog, dataset } = await red.library();
    const { body: plan } = await red.post('/v1/plans', { catalog, dataset, sql: QUERY });
    for (const path of [`/v1/catalogs/${catalog}`, `/v1/datasets/${dataset}`, `/v1/plans/${plan.id}`]) {
      expectProblem(await blue.get(path), 404, 'There is no');
      expect((await api.withKey(RED_NEXT).get(path)).status).toBe(200);
    }
    expect((await blue.get('/v1/catalogs')).body.catalogs).toEqual([]);

    expect(await blue.catalog()).toBe(catalog);
    expectProblem(await blue.post('/v1/executions', { catalog, dataset, sql: QUERY }), 404, 'no dataset');
    await blue.delete(`/v1/catalogs/${catalog}`);
    expect((await red.post('/v1/executions', { catalog, dataset, sql: QUERY })).status).toBe(200);
  });

  test('each key has its own rate', async () => {
    const burst = (secret: string) =>
      Promise.all(Array.from({ length: 30 }, () => api.withKey(secret).get('/v1/datasets')));
    const refused = (await burst(SLOW)).filter(({ status }) => status !== 200);
    expectProblem(refused[0], 429, '1 requests a second');
    expect(refused[0].headers.get('retry-after')).toBe('1');
    expect((await burst(BLUE)).every(({ status }) => status === 200)).toBe(true);
    await eventually(async () => expect((await api.withKey(SLOW).get('/v1/datasets')).status).toBe(200));
  });

  test('the log names the key and never holds its secret', async () => {
    await api.withKey(RED).get('/v1/datasets');
    await eventually(() => expect(api.service.output()).toContain('"namespace":"red"'));
    expect(api.service.output()).not.toContain('secret-of');
  });

  test('a weak or repeated secret is refused', async () => {
    await expect(openApp({ apiKeys: 'red:short' })).rejects.toThrow('16 characters');
    await expect(openApp({ apiKeys: `red:${RED},blue:${RED}` })).rejects.toThrow('earlier one');
  });
});

describe('without keys', () => {
  async function statuses(flags: Parameters<typeof openApp>[0], requests: Record<string, string>[]): Promise<number[]> {
    const app = await openApp(flags);
    const answers = await Promise.all(requests.map((headers) => app.inject({ url: '/v1/catalogs', headers })));
    return answers.map(({ statusCode }) => statusCode);
  }

  test('the service stays on loopback unless it is told otherwise', async () => {
    await expect(openApp({ host: '0.0.0.0' })).rejects.toThrow('--allow-unauthenticated');
    const hosts = [{ host: '192.0.2.7:8080' }, { host: 'other.example' }];
    expect(await statuses({ host: '0.0.0.0', allowUnauthenticated: true }, hosts)).toEqual([200, 403]);
  });

  test('foreign hosts are refused', async () => {
    const ours = ['localhost:8080', '127.0.0.1', '[::1]:8080', 'Plans.example:8080'].map((host) => ({ host }));
    const foreign = ['other.example', '127.0.0.1.other.example', '192.0.2.7'].map((host) => ({ host }));
    const found = await statuses({ allowedHosts: 'plans.example' }, [...ours, ...foreign]);
    expect(found).toEqual([200, 200, 200, 200, 403, 403, 403]);
  });

  test('pages from other origins are refused', async () => {
    const origins = ['http://localhost:8080', 'http://localhost:3000', 'https://other.example', 'null'];
    const requests = origins.map((origin) => ({ host: 'localhost:8080', origin }));
    expect(await statuses({}, requests)).toEqual([200, 403, 403, 403]);
  });
});
