// Chooses the rewrite for an EXISTS, IN, ANY or ALL that stays a subquery.
import { comparison, not, truthTest } from '../../expressions/build.js';
import type { Expr, Subquery } from '../../expressions/expression.js';
import type { SubqueryUse } from '../../expressions/scope.js';
import type { Block, Query } from '../../query/query.js';
import { outerReferences } from '../../query/walk.js';
import type { BlockScope } from '../scope.js';
import { convertAnyToExtreme } from './convert-any-to-extreme.js';
import { convertInToExists } from './convert-in-to-exists.js';

/** `SELECT e`, with nothing else: it always gives that one row. */
export const isBareExpression = (query: Query): query is Block =>
  query.kind === 'block' &&
  query.relations.length === 0 &&
  !(query.where || query.having || query.aggregated || query.rollup || query.values) &&
  (!query.limit || (query.limit.count > 0 && query.limit.offset === 0)) &&
  query.windows.length === 0 &&
  outerReferences(query).aggregates.length === 0;

/** EXISTS needs only the first row. */
function limitedToOneRow(query: Query): Query {
  const { limit } = query;
  return {
    ...query,
    limit: limit ? { ...limit, count: Math.min(limit.count, 1) } : { count: 1, offset: 0, implied: true },
  };
}

export function rewriteSubqueryPredicate(scope: BlockScope, use: SubqueryUse, predicate: Subquery): Expr {
  const { query, operator = '=', test } = predicate;
  if (predicate.form === 'exists') return { ...predicate, query: limitedToOneRow(query) };
  if (isBareExpression(query) && query.select.length === 1) {
    const compared = comparison(operator, predicate.args[0], query.select[0].expr);
    if (test === 'not' || use.all) return not(compared);
    return test ? truthTest(compared, test) : compared;
  }
  scope.resolution.derivingStopped = true;
  const extreme = convertAnyToExtreme(scope, use, predicate);
  if (extreme) return extreme;
  const probing = convertInToExists(scope, predicate, use.offset);
  return use.all ? not(probing) : probing;
}
