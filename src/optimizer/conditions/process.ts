import type { Constants } from '../../expressions/constants.js';
import type { Expr } from '../../expressions/expression.js';
import { hasSubquery, isFalse, isTrue } from '../../expressions/properties.js';
import type { Block } from '../../query/query.js';
import { someFromItem } from '../../query/walk.js';
import type { TraceList } from '../../trace/trace.js';
import { propagateConstants } from './constant-propagation.js';
import { gatherEqualities } from './equality-sets.js';
import { traceText } from './trace-text.js';
import { removeTrivialConditions } from './trivial-conditions.js';

export interface ProcessedBlock {
  readonly block: Block;
  /** The clause that no row can satisfy. */
  readonly impossible?: 'where' | 'having';
}

/** Simplifies a block's WHERE, ON and HAVING conditions. A clause that always holds is removed. */
export function processConditions(original: Block, constants: Constants, trace?: TraceList): ProcessedBlock {
  let block = original;
  if (block.where || someFromItem(block.from, (item) => item.on !== undefined)) {
    const steps = openSteps(trace, 'WHERE', block.where);
    const gathered = gatherEqualities(block, constants);
    traceStep(steps, 'equality_propagation', block.where, gathered.where);
    const where = gathered.where && simplify(gathered.where, constants, steps);
    if (where !== block.where || gathered.from !== block.from) block = { ...block, where, from: gathered.from };
    if (isFalse(where)) return { block, impossible: 'where' };
  }
  if (block.having) {
    const having = simplify(block.having, constants, openSteps(trace, 'HAVING', block.having));
    if (having !== block.having) block = { ...block, having };
    if (isFalse(having)) return { block, impossible: 'having' };
  }
  return { block };
}

function simplify(condition: Expr, constants: Constants, steps: TraceList | undefined): Expr | undefined {
  const propagated = propagateConstants(condition);
  traceStep(steps, 'constant_propagation', condition, propagated);
  const result = removeTrivialConditions(propagated, constants);
  traceStep(steps, 'trivial_condition_removal', propagated, isTrue(result) || isFalse(result) ? undefined : result);
  return isTrue(result) ? undefined : result;
}

const openSteps = (trace: TraceList | undefined, clause: string, condition: Expr | undefined): TraceList | undefined =>
  trace
    ?.item()
    ?.object('condition_processing', { condition: clause, original_condition: traceText(condition) })
    ?.list('steps');

function traceStep(steps: TraceList | undefined, transformation: string, before?: Expr, after?: Expr): void {
  steps?.item({
    transformation,
    subselect_evaluation: before && hasSubquery(before) ? [] : undefined,
    resulting_condition: traceText(after),
  });
}
