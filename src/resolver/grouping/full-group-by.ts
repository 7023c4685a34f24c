// The checks of sql_mode ONLY_FULL_GROUP_BY: no value may be picked at random from a group or from duplicates.
import type { ColumnRef, Expr } from '../../expressions/expression.js';
import { someExpr } from '../../expressions/properties.js';
import { conjuncts, sameExpr } from '../../expressions/walk.js';
import type { Block, Query } from '../../query/query.js';
import { blockExpressions, childQueries, isGrouped, isInjected, outerColumns } from '../../query/walk.js';
import { SqlError } from '../../support/errors.js';
import type { BlockScope } from '../scope.js';
import { Dependence } from './dependence.js';

/** The first of the block's columns that is used outside every subexpression that `isSettled` accepts. */
function unsettledColumn(root: Expr, block: Block, isSettled: (expr: Expr) => boolean): ColumnRef | undefined {
  const isLocal = (column: ColumnRef): boolean => block.relations.includes(column.relation);
  const seen = new Set<Query>();
  const firstOf = <T>(list: readonly T[], search: (item: T) => ColumnRef | undefined): ColumnRef | undefined =>
    list.reduce<ColumnRef | undefined>((found, item) => found ?? search(item), undefined);
  const inQuery = (query: Query): ColumnRef | undefined => {
    if (seen.has(query) || !outerColumns(query).some(isLocal)) return undefined;
    seen.add(query);
    return (
      firstOf(query.kind === 'block' ? blockExpressions(query) : [], inExpr) ?? firstOf(childQueries(query), inQuery)
    );
  };
  const inExpr = (expr: Expr): ColumnRef | undefined => {
    if ((expr.kind === 'call' && expr.name === 'any_value') || (expr.kind === 'wrapper' && expr.role === 'alias'))
      return undefined;
    if (isSettled(expr)) return undefined;
    if (expr.kind === 'column') return isLocal(expr) ? expr : undefined;
    return firstOf(expr.args, inExpr) ?? (expr.kind === 'subquery' ? inQuery(expr.query) : undefined);
  };
  return inExpr(root);
}

const describe = ({ relation, ordinal }: ColumnRef): string => `'${relation.alias}.${relation.columns[ordinal].name}'`;

function checkGrouped(scope: BlockScope, block: Block): void {
  const isGroupedOn = (expr: Expr): boolean => block.groupBy.some((grouped) => sameExpr(grouped, expr));
  let dependence: Dependence | undefined;
  const isSettled = (expr: Expr): boolean => {
    if (expr.kind === 'aggregate') return expr.block === block.number;
    if (expr.kind === 'wrapper' && expr.role === 'rollup') return true;
    const standsForColumn = expr.kind === 'column' || scope.resolution.mergedExpressions.has(expr);
    return (
      standsForColumn && (isGroupedOn(expr) || (dependence ??= new Dependence(scope.resolution, block)).isKnown(expr))
    );
  };
  const check = (expr: Expr, place: string, offset = scope.outline.offset): void => {
    const column = isGroupedOn(expr) ? undefined : unsettledColumn(expr, block, isSettled);
    if (!column) return;
    const fault = `${place} uses ${describe(column)}, which`;
    const remedy = 'aggregate it, group by it or wrap it in ANY_VALUE()';
    throw block.groupBy.length > 0
      ? new SqlError(1055, `${fault} GROUP BY does not determine: ${remedy}`, offset)
      : new SqlError(1140, `${fault} has no one value in a query that aggregates all rows: ${remedy}`, offset);
  };
  block.select.forEach(({ expr }, i) => check(expr, `Select item ${i + 1}`, scope.selectOffsets[i]));
  block.orderBy.forEach(({ expr }, i) => check(expr, `ORDER BY item ${i + 1}`, scope.outline.orderBy[i]?.expr.offset));
  for (const conjunct of conjuncts(block.having)) {
    if (!isInjected(conjunct, block)) check(conjunct, 'HAVING', scope.written?.having?.offset);
  }
  for (const { partitionBy, orderBy } of block.windows)
    for (const { expr } of [...partitionBy, ...orderBy]) check(expr, 'A window');
}

function checkDistinct(scope: BlockScope, block: Block): void {
  const isSelected = (expr: Expr): boolean => block.select.some((item) => sameExpr(item.expr, expr));
  block.orderBy.forEach(({ expr }, i) => {
    if (isSelected(expr)) return;
    const offset = scope.outline.orderBy[i]?.expr.offset;
    const fault = `With DISTINCT, ORDER BY item ${i + 1} cannot use`;
    if (someExpr(expr, (node) => node.kind === 'aggregate' && node.block === block.number && !isSelected(node))) {
      throw new SqlError(3066, `${fault} an aggregate that is not selected`, offset);
    }
    const column = unsettledColumn(expr, block, isSelected);
    if (column) throw new SqlError(3065, `${fault} ${describe(column)}, which is not selected`, offset);
  });
}

export function checkFullGroupBy(scope: BlockScope, block: Block): void {
  if (!scope.sqlMode.has('ONLY_FULL_GROUP_BY')) return;
  if (block.distinct) checkDistinct(scope, block);
  if (isGrouped(block)) checkGrouped(scope, block);
}
