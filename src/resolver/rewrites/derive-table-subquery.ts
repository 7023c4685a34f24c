/**
 * With `subquery_to_derived`, joins an IN or EXISTS subquery as a derived table of distinct rows.
 *
 *     FROM t WHERE p OR x IN (SELECT a FROM u)
 *       →   FROM t LEFT JOIN (SELECT DISTINCT a FROM u) d ON x = d.a WHERE p OR d.a IS NOT NULL
 */
import { and, column, comparison, integerLiteral, isNull, TRUE } from '../../expressions/build.js';
import type { Expr, Subquery } from '../../expressions/expression.js';
import type { Block } from '../../query/query.js';
import { isGrouped, outerColumns } from '../../query/walk.js';
import { SqlError } from '../../support/errors.js';
import type { BlockScope } from '../scope.js';
import type { Candidate } from '../subqueries.js';
import { ownPairs } from './convert-to-semijoin.js';
import { decorrelate } from './decorrelate.js';
import { selectsEveryGroup } from './remove-redundant-clauses.js';
import { joinedTo, syntheticTable } from './synthetic-table.js';

/** `test` is what stands for the predicate in `joined`. */
export function deriveTableSubquery(
  scope: BlockScope,
  parent: Block,
  predicate: Subquery,
  { block: subquery, negated, use }: Candidate,
): { joined: Block; test: Expr } {
  const isPlain = !isGrouped(subquery) && !subquery.having && subquery.windows.length === 0;
  // Where only unmatched rows are kept, it does no harm that an inequality matches several.
  const { block, pairs: found } = isPlain
    ? decorrelate(subquery, negated && use.conjunct)
    : { block: subquery, pairs: [] };
  const pairs = [...ownPairs(predicate, subquery), ...found];
  const constants = predicate.form === 'exists' ? [integerLiteral(1)] : [];
  const exprs = [...constants, ...pairs.map((pair) => pair.inner)];
  const selecting = {
    ...block,
    select: exprs.map((expr, i) => ({ expr, name: `Name_exp_${i + 1}`, aliased: true })),
    limit: undefined,
  };
  const query = { ...selecting, distinct: !selectsEveryGroup(selecting) };
  if (outerColumns(query).some(({ relation }) => parent.relations.includes(relation))) {
    throw new SqlError(
      3973,
      'With subquery_to_derived on, this subquery may depend on its parent only through equalities',
      use.offset,
    );
  }
  scope.trace?.item({
    transformation: { 'select#': query.number, from: 'IN (SELECT)', to: 'joined derived table', chosen: true },
  });
  const table = syntheticTable(scope, parent.number, query);
  const isInner = use.conjunct && !negated;
  const columnAt = (ordinal: number): Expr => column(table.relation, ordinal, isInner ? undefined : true);
  const on = and(pairs.map(({ outer, operator }, i) => comparison(operator, outer, columnAt(constants.length + i))));
  return {
    joined: joinedTo(parent, table, isInner ? 'inner' : 'left', on),
    test: isInner ? TRUE : isNull(columnAt(0), !negated),
  };
}
