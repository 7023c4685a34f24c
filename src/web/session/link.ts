// A link names a plan that the service keeps. The id is in the fragment, which reaches no log and no other site.
import { getRequest, getSchemaSource } from '../api/client.js';
import type { Call } from '../api/http.js';
import { fromScenario } from '../what-if/scenario.js';
import { type Inputs, writeOptions } from './inputs.js';

export const linkTo = (plan: string): string => new URL(`#${new URLSearchParams({ plan })}`, location.href).href;

export const linkedPlan = (): string | undefined =>
  new URLSearchParams(location.hash.slice(1)).get('plan') || undefined;

export async function inputsOfPlan(call: Call, plan: string): Promise<Inputs> {
  const request = await getRequest(call, plan);
  const { catalog, dataset, sql } = request;
  const {
    schema,
    statistics = '',
    database,
  } = typeof catalog === 'string' ? await getSchemaSource(call, catalog) : catalog;
  return {
    sql,
    schema,
    statistics: typeof statistics === 'string' ? statistics : JSON.stringify(statistics, null, 2),
    database: database || undefined,
    options: writeOptions(request),
    data: dataset === undefined ? undefined : { kind: 'stored', id: dataset },
    whatIf: fromScenario(request),
  };
}
