// What is done once, for the blocks that survive merging and semijoin conversion.
import type { Block, Query } from '../query/query.js';
import { transformQuery } from '../query/transform.js';
import type { TraceList } from '../trace/trace.js';
import { checkFullGroupBy } from './grouping/full-group-by.js';
import { resolveJoinOrderHints } from './hints/join-order.js';
import type { Resolution } from './resolution.js';
import { pushConditionsDown } from './rewrites/push-conditions-down.js';
import { simplifyJoins } from './rewrites/simplify-joins.js';

export function finishQuery(resolution: Resolution, query: Query, trace: TraceList | undefined): Query {
  const finishBlock = (block: Block): Block => {
    if (block.values) return block;
    const scope = resolution.scopes[block.number];
    const simplified = simplifyJoins(block, scope.isSubquery && !resolution.derivedBlocks.has(block.number), trace);
    checkFullGroupBy(scope, simplified);
    return resolveJoinOrderHints(resolution, simplified);
  };
  const isLone = query.kind === 'block' && resolution.survey.numbering.count === 1;
  const finished = isLone ? finishBlock(query) : transformQuery(query, { leave: finishBlock });
  resolution.hints.warnOfUnused();
  if (!resolution.hasMaterialized || resolution.assignsVariables) return finished;
  return transformQuery(finished, { enter: (block) => pushConditionsDown(resolution, block, trace) });
}
