import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { open } from 'lmdb';
import { expect, test } from 'vitest';
import { eventually } from '../../load-tests/support/process.js';
import { temporaryFolder } from '../../load-tests/support/service.js';
import { Api, expectProblem, QUERY, SCHEMA, STATISTICS } from './support/api.js';
import { expectBoundedPlans, expectLargeItem } from './support/store-rules.js';

test('whatever got a 201 survives kill -9, and so does a deletion', async () => {
  const flag = `--data-dir=${temporaryFolder()}`;
  const first = await Api.start(flag);
  const deleted = await first.catalog({ schema: SCHEMA });
  await first.delete(`/v1/catalogs/${deleted}`);
  const library = await first.library();
  const acknowledged: string[] = [];
  // The process dies amid other writes, the moment that the tenth is answered.
  await Promise.allSettled(
    Array.from({ length: 30 }, async (_, at) => {
      const id = await first.catalog({ schema: SCHEMA, database: `db${at}` });
      if (acknowledged.push(id) === 10) await first.service.stop('SIGKILL');
    }),
  );
  expect(first.service.child.signalCode).toBe('SIGKILL');

  const second = await Api.start(flag);
  for (const id of acknowledged) expect((await second.get(`/v1/catalogs/${id}`)).status).toBe(200);
  expect((await second.post('/v1/executions', { ...library, sql: QUERY })).body.rows).toHaveLength(2);
  expectProblem(await second.get(`/v1/catalogs/${deleted}`), 404, 'no catalog');
});

test('plans survive a restart, until their time is up', async () => {
  const flag = `--data-dir=${temporaryFolder()}`;
  const first = await Api.start(flag);
  const { body: plan } = await first.post('/v1/plans', { catalog: await first.catalog(), sql: QUERY });
  await first.service.stop();
  const second = await Api.start(flag);
  expect((await second.get(`/v1/plans/${plan.id}`)).body).toMatchObject(plan);
  await second.service.stop();
  const third = await Api.start(flag, '--plan-retention=1ms');
  await eventually(async () => expectProblem(await third.get(`/v1/plans/${plan.id}`), 404, 'no plan'));
});

test('the oldest plans make room', async () => expectBoundedPlans(await Api.start('--max-plan-bytes=10KiB')));

test('a large item is stored whole', async () => expectLargeItem(await Api.start()));

test('a data directory in format 1 can still be read', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'store.mdb'), gunzipSync(readFileSync(new URL('format-1.mdb.gz', import.meta.url))));
  const api = await Api.start(`--data-dir=${folder}`, '--plan-retention=36500d');
  const [{ id: dataset, catalog }] = (await api.get('/v1/datasets')).body.datasets;
  expect((await api.get(`/v1/catalogs/${catalog}`)).body).toMatchObject({ schema: SCHEMA, statistics: STATISTICS });
  const { body } = await api.post('/v1/executions', {
    catalog,
    dataset,
    sql: "SELECT * FROM authors WHERE name < 'C'",
  });
  expect(body.rows).toEqual([[1, 'Brontë', '1816-04-21']]);
  expect((await api.get('/v1/plans/01a2971d93daca462427a9966070a257')).body.request).toEqual({ catalog, sql: QUERY });
});

test('a data directory in a later format is refused', async () => {
  const folder = temporaryFolder();
  const root = open({ path: join(folder, 'store.mdb') });
  await root.openDB('figures', { encoding: 'json' }).put('format', 2);
  await root.close();
  await expect(Api.start(`--data-dir=${folder}`)).rejects.toThrow('is in format 2, and this release reads format 1');
});
