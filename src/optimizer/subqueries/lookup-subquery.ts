import { conjuncts } from '../../expressions/walk.js';
import type { SubqueryPlan } from '../../plan/plan.js';
import { isGrouped, isInjected } from '../../query/walk.js';
import type { Refinement } from '../refinement/step.js';

/** An IN subquery that is one lookup by IN's left operand is EXPLAIN's `unique_subquery` or `index_subquery`. */
export function lookupStrategy({ graph, main }: Refinement): SubqueryPlan['strategy'] | undefined {
  const { block } = graph;
  const [{ access }] = main.steps;
  if (graph.tables.length > 1 || graph.isSetOperand || isGrouped(block) || access.kind !== 'lookup') return undefined;
  const [{ value }] = access.keys;
  if (value.kind !== 'wrapper' || value.role !== 'cache') return undefined;
  if (access.type === 'ref_or_null') {
    return block.having && conjuncts(block.having).every((term) => isInjected(term, block))
      ? 'index-lookup'
      : undefined;
  }
  if (block.having || access.type === 'const') return undefined;
  return access.type === 'eq_ref' ? 'unique-lookup' : 'index-lookup';
}
