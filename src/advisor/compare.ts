// Plans a workload on two sides, and judges each query by its work.
import type { Schema } from '../core/open.js';
import { queryCost } from '../core/plan-query.js';
import type { Resources, Scenario } from '../core/prepare.js';
import type { Dataset } from '../dataset/dataset.js';
import { InputError } from '../support/errors.js';
import { type Warning, Warnings } from '../support/warnings.js';
import { assess, type Assessment, guessesOf, openScenario } from './assess.js';
import { type PlanChange, planChanges } from './plan-changes.js';
import { amount, rounded, workChange } from './wording.js';
import { failureOf, type NamedQuery, nameQueries, type QueryFailure, type WorkloadQuery } from './workload.js';

export type { PlanChange };

const DEFAULT_TOLERANCE = 0.2;
/** A smaller difference, the work of ten rows, is never a regression or an improvement. */
const LEAST_DIFFERENCE = 1;

export interface ComparisonSide extends Scenario {
  readonly schema: Schema;
  readonly dataset?: Dataset;
}

export interface ComparisonRequest {
  readonly queries: readonly WorkloadQuery[];
  readonly before: ComparisonSide;
  readonly after: ComparisonSide;
  /** The share by which work must grow to be a regression. The default is 0.2. */
  readonly tolerance?: number;
}

export type Verdict = 'same' | 'improved' | 'regressed' | 'changed' | 'broken';

export interface QueryComparison {
  readonly name: string;
  readonly sql: string;
  readonly weight: number;
  readonly verdict: Verdict;
  /** The measure of work; null on a side where the query cannot be planned. */
  readonly costBefore: number | null;
  readonly costAfter: number | null;
  /** MySQL's `query_cost`. */
  readonly queryCostBefore: number | null;
  readonly queryCostAfter: number | null;
  readonly changes: readonly PlanChange[];
  readonly errorBefore?: QueryFailure;
  readonly errorAfter?: QueryFailure;
}

export interface Comparison {
  readonly queries: readonly QueryComparison[];
  readonly summary: Readonly<Record<Verdict, number>>;
  /** The weighted work of the queries that plan on both sides. */
  readonly costBefore: number;
  readonly costAfter: number;
  readonly warnings: readonly Warning[];
}

interface Outcome {
  readonly assessment?: Assessment;
  readonly error?: QueryFailure;
}

export function compareQueries(request: ComparisonRequest, resources: Resources = {}): Comparison {
  const { tolerance = DEFAULT_TOLERANCE } = request;
  if (!(tolerance >= 0)) throw new InputError('tolerance must be 0 or more');
  const warnings = new Warnings();
  const shared = { ...resources, now: resources.now ?? Date.now() };
  const planBefore = plannerFor(request.before, shared, warnings);
  const planAfter = plannerFor(request.after, shared, warnings);
  const queries = nameQueries(request.queries).map((query) =>
    compareOutcomes(query, planBefore(query), planAfter(query), tolerance),
  );

  const summary = { same: 0, improved: 0, regressed: 0, changed: 0, broken: 0 };
  let [totalBefore, totalAfter] = [0, 0];
  for (const { verdict, weight, costBefore, costAfter } of queries) {
    summary[verdict]++;
    if (costBefore === null || costAfter === null) continue;
    totalBefore += weight * costBefore;
    totalAfter += weight * costAfter;
  }
  return {
    queries,
    summary,
    costBefore: rounded(totalBefore),
    costAfter: rounded(totalAfter),
    warnings: warnings.list(),
  };
}

function plannerFor(side: ComparisonSide, shared: Resources, warnings: Warnings): (query: NamedQuery) => Outcome {
  const { schema, dataset = shared.dataset, ...scenario } = side;
  const resources = { ...shared, dataset };
  for (const { code, message, errno } of openScenario(schema, scenario, resources).warnings.list())
    warnings.add(code, message, errno);
  return ({ sql, parameters }) => {
    try {
      const assessment = assess(schema, { ...scenario, sql, parameters }, resources);
      for (const { code, message } of guessesOf(assessment)) warnings.add(code, message);
      return { assessment };
    } catch (error) {
      return { error: failureOf(error) };
    }
  };
}

function compareOutcomes(query: NamedQuery, before: Outcome, after: Outcome, tolerance: number): QueryComparison {
  const workOf = ({ assessment }: Outcome) => (assessment ? rounded(assessment.work.total) : null);
  const queryCostOf = ({ assessment }: Outcome) => (assessment ? rounded(queryCost(assessment.plan.query)) : null);
  const { verdict, changes } =
    before.assessment && after.assessment
      ? judge(before.assessment, after.assessment, tolerance)
      : judgeFailure(before.error, after.error);
  return {
    name: query.name,
    sql: query.sql,
    weight: query.weight,
    verdict,
    costBefore: workOf(before),
    costAfter: workOf(after),
    queryCostBefore: queryCostOf(before),
    queryCostAfter: queryCostOf(after),
    changes,
    errorBefore: before.error,
    errorAfter: after.error,
  };
}

type Judgement = Pick<QueryComparison, 'verdict' | 'changes'>;

function judge(before: Assessment, after: Assessment, tolerance: number): Judgement {
  const changes = planChanges(before.plan, after.plan);
  const [from, to] = [rounded(before.work.total), rounded(after.work.total)];
  const exceeds = (a: number, b: number): boolean => a - b > Math.max(LEAST_DIFFERENCE, tolerance * b);
  const neutral = changes.length > 0 ? 'changed' : 'same';
  const verdict = exceeds(to, from) ? 'regressed' : exceeds(from, to) ? 'improved' : neutral;
  if (verdict !== 'same' && amount(from) !== amount(to)) {
    const message = `Work goes from ${amount(from)} to ${amount(to)}: ${workChange(from, to)}`;
    changes.push({ kind: 'cost', before: String(from), after: String(to), message });
  }
  return { verdict, changes };
}

function judgeFailure(before: QueryFailure | undefined, after: QueryFailure | undefined): Judgement {
  const message = after
    ? `${before ? 'It plans on neither side' : 'It no longer plans'}: ${after.message}`
    : 'It plans now';
  return {
    verdict: after ? 'broken' : 'improved',
    changes: [{ kind: 'error', before: before?.message ?? 'none', after: after?.message ?? 'none', message }],
  };
}
