// What must hold of either store.
import { expect } from 'vitest';
import { readMetric } from '../../../load-tests/support/client.js';
import { eventually } from '../../../load-tests/support/process.js';
import { type Api, expectProblem, SCHEMA } from './api.js';

/** For a service with `--max-plan-bytes=10KiB`. */
export async function expectBoundedPlans(api: Api): Promise<void> {
  const catalog = await api.catalog();
  const ids: string[] = [];
  while (ids.length < 20)
    ids.push((await api.post('/v1/plans', { catalog, sql: `SELECT '${'x'.repeat(1000)}'` })).body.id);
  await eventually(async () => expectProblem(await api.get(`/v1/plans/${ids[0]}`), 404, 'no plan'));
  expect((await api.get(`/v1/plans/${ids.at(-1)}`)).status).toBe(200);
  expect(await readMetric(api.service.url, 'dryplan_store_plan_bytes')).toBeLessThanOrEqual(10_240);
}

/** The item takes several chunks, is posted twice at once, and counts once. */
export async function expectLargeItem(api: Api): Promise<void> {
  const stored = () => readMetric(api.service.url, 'dryplan_store_bytes');
  const before = await stored();
  const schema = `-- ${Array.from({ length: 1_300_000 }, (_, at) => at)}\n${SCHEMA}`;
  const [id] = await Promise.all([api.catalog({ schema }), api.catalog({ schema })]);
  expect((await api.get(`/v1/catalogs/${id}`)).body.schema === schema).toBe(true);
  expect(((await stored()) - before) / schema.length).toBeCloseTo(1);
  await api.delete(`/v1/catalogs/${id}`);
  expect(await stored()).toBe(before);
}
