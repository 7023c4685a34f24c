import type { Schema } from '../core/open.js';
import { type PreparedQuery, prepareQuery, type QueryRequest, type Resources, type Scenario } from '../core/prepare.js';
import type { TableStep } from '../plan/plan.js';
import { blockPlansOf, stepsOf } from '../plan/walk.js';
import type { Warnings } from '../support/warnings.js';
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
export function keepGuesses({ warnings }: PreparedQuery, into: Warnings): void {
  for (const { code, message } of warnings.list()) if (code === 'guessed-statistics') into.add(code, message);
}
