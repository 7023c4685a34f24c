import type { Schema } from '../core/open.js';
import { type PreparedQuery, prepareQuery, type QueryRequest, type Resources, type Scenario } from '../core/prepare.js';
import type { TableStep } from '../plan/plan.js';
import { blockPlansOf, indexesOf, stepsOf } from '../plan/walk.js';
import type { Warning } from '../support/warnings.js';
import { Selectivity } from './work/selectivity.js';
import { measureWork, type Work } from './work/work.js';

/** A plan with its measure of work. */
export interface Assessment extends PreparedQuery {
  readonly work: Work;
  readonly selectivity: Selectivity;
}

export function assess(schema: Schema, request: QueryRequest, resources: Resources): Assessment {
  resources.budget?.checkTime();
  const prepared = prepareQuery(schema, request, resources);
  const selectivity = new Selectivity(prepared, { document: schema.statistics, dataset: resources.dataset });
  return { ...prepared, selectivity, work: measureWork(prepared.plan, selectivity) };
}

/** The catalog and statistics under a scenario. A fault in the scenario shows here, before any query takes the blame. */
export const openScenario = (schema: Schema, scenario: Scenario, resources: Resources): PreparedQuery =>
  prepareQuery(schema, { ...scenario, sql: 'SELECT 1' }, resources);

/** A scenario with further DDL. The line break ends any comment that its own DDL ends in. */
export const withDdl = <T extends Scenario>(scenario: T, statements: readonly string[]): T => ({
  ...scenario,
  whatIf: [...(scenario.whatIf ? [scenario.whatIf] : []), ...statements].join('\n;'),
});

/** The steps that read a table of the catalog. */
export const baseSteps = ({ plan }: PreparedQuery): TableStep[] =>
  blockPlansOf(plan.query).flatMap(({ join }) => stepsOf(join).filter((step) => step.source.kind === 'base'));

/** Of a query's warnings, those about guessed statistics bear on the whole workload. */
export const guessesOf = ({ warnings }: PreparedQuery): Warning[] =>
  warnings.list().filter(({ code }) => code === 'guessed-statistics');

/**
 * An index can also change a plan merely by changing an estimate, which is luck and no reason to build it.
 * A table with no step left had its MIN or MAX read from the index while planning.
 */
export function readsIndex(prepared: PreparedQuery, table: string, index: string): boolean {
  const steps = baseSteps(prepared).filter((step) => step.table.name === table);
  const reads = ({ access, possibleKeys }: TableStep): boolean =>
    access.kind === 'dynamic-range'
      ? possibleKeys.includes(index)
      : indexesOf(access).some(({ name }) => name === index);
  return steps.length === 0 || steps.some(reads);
}
