import type { Index } from '../catalog/catalog.js';
import type { Query } from '../query/query.js';
import type { Access } from './access.js';
import type { Operator } from './operator.js';
import type { BlockLayout, BlockPlan, DerivedRows, JoinSequence, QueryPlan, TableStep } from './plan.js';

/** The operators of the same block that feed this one, in the order that FORMAT=TREE prints them. */
export function inputsOf(operator: Operator): readonly Operator[] {
  switch (operator.kind) {
    case 'read': {
      const from = operator.materialize?.from;
      return from && 'input' in from ? [from.input] : [];
    }
    case 'single-row':
    case 'zero-rows':
    case 'values':
    case 'count-rows':
    case 'combine':
      return [];
    case 'nested-loop':
    case 'batched-key-join':
      return [operator.outer, operator.inner];
    case 'hash-join':
      return [operator.probe, operator.build];
    default:
      return [operator.input];
  }
}

/** A join's steps, followed by those inside its materialized semijoins. */
export function stepsOf(join: JoinSequence): readonly TableStep[] {
  let steps = join.steps;
  for (const { source } of join.steps) if (source.kind === 'semijoin') steps = steps.concat(stepsOf(source.join));
  return steps;
}

/** A block's derived tables, read or not. References to one CTE each have an entry. */
export function derivedTablesOf(block: BlockLayout): readonly DerivedRows[] {
  if (block.message) return block.unreadDerived;
  const derived: DerivedRows[] = [];
  for (const { source } of stepsOf(block.join)) if (source.kind === 'derived') derived.push(source);
  return derived;
}

/** The plans directly inside a plan: operands, derived tables and subqueries. */
export function nestedPlans(plan: QueryPlan): QueryPlan[] {
  const sources = plan.kind === 'set' ? plan.operands : derivedTablesOf(plan).map((derived) => derived.plan);
  return [...sources, ...plan.subqueries.map((subquery) => subquery.plan)];
}

/** Every block of a plan at any depth, once each, parents first. */
export function blockPlansOf(plan: QueryPlan): BlockPlan[] {
  const plans = new Set([plan]);
  for (const parent of plans) for (const nested of nestedPlans(parent)) plans.add(nested);
  return [...plans].filter((found) => found.kind === 'block');
}

/** The leftmost block of a plan. */
export function firstBlockPlan(plan: QueryPlan): BlockPlan {
  return plan.kind === 'block' ? plan : firstBlockPlan(plan.operands[0]);
}

/** The number that a query goes by in EXPLAIN, which is that of its leftmost block. */
export function selectNumber(query: Query): number {
  return query.kind === 'block' ? query.number : selectNumber(query.operands[0]);
}

/** The indexes that an access reads, the primary key last where it only filters or is read apart. */
export function indexesOf(access: Access): readonly Index[] {
  switch (access.kind) {
    case 'table-scan':
    case 'dynamic-range':
      return [];
    case 'const':
      return access.index ? [access.index] : [];
    case 'intersection':
      return [...access.scans, ...(access.clusteredFilter ? [access.clusteredFilter] : [])].map((scan) => scan.index);
    case 'union':
    case 'sort-union':
      return access.branches.flatMap(indexesOf);
    default:
      return [access.index];
  }
}
