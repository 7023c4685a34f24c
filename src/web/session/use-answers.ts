// Asks the service for everything that follows from the inputs. Each answer waits for those that it builds on.
import type { Advice } from '../../advisor/advise.js';
import type { QueryComparison } from '../../advisor/compare.js';
import type { ExecutionAnswer } from '../../core/execute-query.js';
import * as api from '../api/client.js';
import type { Call } from '../api/http.js';
import { type InputName, Problem } from '../api/problem.js';
import { changesAnything, toScenario } from '../what-if/scenario.js';
import { type Data, type Inputs, parseJson, readOptions } from './inputs.js';
import { type Remote, useRemote } from './use-remote.js';

/** A plan and, given a dataset, its run. */
export interface Side {
  readonly plan: Remote<api.Plan>;
  readonly run: Remote<ExecutionAnswer>;
}

export interface Answers {
  readonly catalog: Remote<api.Catalog>;
  readonly dataset: Remote<api.Dataset>;
  readonly current: Side;
  /** Absent while the what-if changes nothing. */
  readonly whatIf?: Side;
  readonly comparison: Remote<QueryComparison>;
  readonly advice: Remote<Advice>;
  /** Why there is no current plan. */
  readonly problem?: Problem;
  readonly pending: boolean;
}

/** A new `attempt` asks again for what has not changed, as after an outage. */
export function useAnswers(inputs: Inputs, key: string, attempt: number): Answers {
  const { sql, schema, statistics, database, options, data, whatIf } = inputs;
  const catalog = useRemote(key, (call) => openCatalog(call, inputs), [schema, statistics, database, attempt]);
  const catalogId = catalog.value?.id;
  const dataset = useRemote(key, catalogId && data ? (call) => openDataset(call, catalogId, data) : undefined, [
    catalogId,
    data,
  ]);
  const datasetId = dataset.value?.id;

  const isReady = catalogId !== undefined && (!data || datasetId !== undefined);
  const plan = useRemote(key, isReady ? (call) => planCurrent(call, inputs, catalogId, datasetId) : undefined, [
    catalogId,
    datasetId,
    sql,
    options,
  ]);
  const query = plan.value?.query;
  const advice = useRemote(key, query && ((call) => api.advise(call, query)), [query]);

  const isChanged = changesAnything(whatIf);
  const changedPlan = useRemote(
    key,
    query && isChanged ? (call) => api.createPlan(call, { ...query, ...toScenario(whatIf) }) : undefined,
    [query, whatIf],
  );
  const changed = changedPlan.value?.query;
  const comparison = useRemote(key, query && changed && ((call) => api.compare(call, query, changed)), [changed]);
  const current = { plan, run: useRun(key, query) };
  const other = { plan: changedPlan, run: useRun(key, changed) };

  return {
    catalog,
    dataset,
    current,
    whatIf: isChanged ? other : undefined,
    comparison,
    advice,
    problem: catalog.problem ?? dataset.problem ?? plan.problem,
    pending: [catalog, dataset, plan, changedPlan, comparison, current.run, other.run].some(({ pending }) => pending),
  };
}

function useRun(key: string, query: api.Query | undefined): Remote<ExecutionAnswer> {
  return useRemote(key, query?.dataset ? (call) => api.execute(call, query) : undefined, [query]);
}

/** MySQL's error numbers are about SQL. Any other refusal is about the document that went with it. */
const blaming = (sql: InputName, document: InputName) => (error: unknown) => {
  const problem = Problem.from(error);
  throw problem.blaming(problem.position ? sql : document);
};

async function openCatalog(call: Call, { schema, statistics: text, database }: Inputs): Promise<api.Catalog> {
  const statistics = text.trim() ? parseJson(text, 'statistics') : undefined;
  const failure = blaming('schema', statistics === undefined ? 'schema' : 'statistics');
  return api.createCatalog(call, { schema, statistics, database }).catch(failure);
}

function openDataset(call: Call, catalog: string, data: Data): Promise<api.Dataset> {
  const dataset = data.kind === 'files' ? api.createDataset(call, catalog, data.body) : api.getDataset(call, data.id);
  return dataset.catch(blaming('data', 'data'));
}

async function planCurrent(call: Call, { sql, options }: Inputs, catalog: string, dataset?: string): Promise<api.Plan> {
  const query = { ...readOptions(options), catalog, dataset, sql };
  return api.createPlan(call, query).catch(blaming('sql', options.trim() ? 'options' : 'sql'));
}
