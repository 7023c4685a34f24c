// A user's program. The test generates its types from the served OpenAPI document, then compiles and runs it.
import createClient from 'openapi-fetch';
import type { paths } from './dryplan-api.mjs';

function dataOf<Data>({ data, error }: { data?: Data; error?: { detail: string } }): Data {
  if (data === undefined) throw new Error(error?.detail);
  return data;
}

export async function tour(baseUrl: string, schema: string, dump: string, sql: string) {
  const client = createClient<paths>({ baseUrl });
  const { id: catalog } = dataOf(await client.POST('/v1/catalogs', { body: { schema } }));
  const { id: dataset } = dataOf(
    await client.POST('/v1/catalogs/{id}/datasets', {
      params: { path: { id: catalog } },
      headers: { 'content-type': 'application/sql' },
      body: dump,
      bodySerializer: (body) => body,
    }),
  );
  const plan = dataOf(await client.POST('/v1/plans', { body: { catalog, sql, explain: ['traditional'] } }));
  const trace = dataOf(await client.GET('/v1/plans/{id}/trace', { params: { path: { id: plan.id } } }));
  const { rows } = dataOf(await client.POST('/v1/executions', { body: { catalog, dataset, sql } }));
  const { error } = await client.POST('/v1/plans', { body: { catalog, sql: 'SELEC' } });
  const { response } = await client.DELETE('/v1/catalogs/{id}', { params: { path: { id: catalog } } });
  return {
    key: plan.explain.traditional?.[0].key,
    traced: trace.steps.length > 0,
    rows,
    errno: error?.errno,
    deleted: response.status,
  };
}
