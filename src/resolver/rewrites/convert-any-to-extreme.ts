/**
 * An inequality with ANY or ALL of an uncorrelated subquery needs only its least or greatest value.
 *
 *     x > ANY (SELECT a FROM t)   →   x > (SELECT MIN(a) FROM t)
 */
import { comparison, wrap } from '../../expressions/build.js';
import type { Expr, Subquery } from '../../expressions/expression.js';
import type { SubqueryUse } from '../../expressions/scope.js';
import type { Block, Query } from '../../query/query.js';
import { firstBlock, isCacheable, isCorrelated, isGrouped, resultColumns } from '../../query/walk.js';
import { newAggregate } from '../grouping/aggregates.js';
import type { BlockScope } from '../scope.js';

const isPlainBlock = (query: Query): query is Block =>
  query.kind === 'block' &&
  query.relations.length > 0 &&
  !isGrouped(query) &&
  !query.having &&
  query.windows.length === 0;

/** Undefined where the rewrite does not apply. */
export function convertAnyToExtreme(
  scope: BlockScope,
  { all = false, topLevel }: SubqueryUse,
  predicate: Subquery,
): Expr | undefined {
  const { query, operator, args } = predicate;
  if (operator !== '<' && operator !== '<=' && operator !== '>' && operator !== '>=') return undefined;
  const [{ type, nullable }] = resultColumns(query);
  if (isCorrelated(query) || !isCacheable(query) || (!topLevel && (nullable || args[0].nullable))) return undefined;

  const { resolution } = scope;
  const extreme = operator.startsWith('>') ? 'min' : 'max';
  let value: Subquery = { kind: 'subquery', type, nullable: true, args: [], form: extreme, query, nullMatters: all };
  // MIN and MAX skip NULLs, which ALL must not.
  if (isPlainBlock(query) && !(all && nullable)) {
    const [item] = query.select;
    const expr = newAggregate(resolution, query.number, extreme, [item.expr]);
    const select = [{ ...item, expr, aliased: false }];
    value = { ...value, type: expr.type, form: 'scalar', query: { ...query, select, aggregated: true } };
  }
  const { number } = firstBlock(query);
  const to = value.form === 'scalar' ? 'SELECT(MIN)' : 'MIN (SELECT)';
  resolution.scopes[number].trace?.item({
    transformation: { 'select#': number, from: '> ALL/ANY (SELECT)', to, chosen: true },
  });
  return wrap(all ? 'all' : 'any', comparison(operator, args[0], value));
}
