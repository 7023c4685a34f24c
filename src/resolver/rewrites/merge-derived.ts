/**
 * Puts a derived table's own tables in its place. Columns that nobody uses vanish with it, subqueries and all.
 *
 *     SELECT x FROM (SELECT a + 1 AS x, b FROM t WHERE b > 0) d   →   SELECT a + 1 FROM t WHERE b > 0
 */
import { wrap } from '../../expressions/build.js';
import type { Expr, RelationColumn } from '../../expressions/expression.js';
import { hasSubquery, isDeterministic, someExpr } from '../../expressions/properties.js';
import type { Block, Query } from '../../query/query.js';
import {
  blockExpressions,
  childQueries,
  isCacheable,
  isGrouped,
  referencesOf,
  someFromItem,
} from '../../query/walk.js';
import { LimitError } from '../../support/errors.js';
import type { Derived } from '../derived.js';
import { MAX_TABLES } from '../outline/survey.js';
import type { Resolution } from '../resolution.js';
import type { BlockScope } from '../scope.js';
import type { Leaf } from '../tables.js';
import { innerNest } from './from-items.js';

/** Each level of `SELECT a + a AS a FROM (…)` doubles the expression that the name stands for. */
const MAX_SUBSTITUTED_NODES = 1_000_000;

function canMerge(scope: BlockScope, { view, cte }: Derived, block: Block): boolean {
  if (block.relations.length === 0 || isGrouped(block) || block.having || block.distinct || block.limit) return false;
  if (block.windows.length > 0 || view?.algorithm === 'temptable') return false;
  if (cte && cte.references > 1 && !isCacheable(block)) return false;
  if (scope.fixedOrder && someFromItem(block.from, ({ join }) => join === 'semi' || join === 'anti')) return false;
  const unresolved = scope.tableCount - scope.tablesSeen;
  return scope.relations.length + block.relations.length + unresolved <= MAX_TABLES;
}

const isStatementConstant = (expr: Expr): boolean =>
  referencesOf([expr]).columns.length === 0 &&
  isDeterministic(expr) &&
  !someExpr(expr, (node) => node.kind === 'subquery' && !isCacheable(node.query));

export function shouldMerge(scope: BlockScope, derived: Derived, block: Block): boolean {
  const { resolution } = scope;
  const hinted = resolution.hints.tableSwitch(scope.number, derived.alias, 'merge');
  if (!canMerge(scope, derived, block)) return false;
  if (derived.view?.algorithm === 'merge') return true;
  if (hinted !== undefined) return hinted;
  if (!resolution.settings.optimizer_switch.derived_merge || resolution.assignsVariables) return false;
  // Materializing is what lets a write read its own target.
  if (!derived.view && resolution.command !== 'select' && scope.isSubquery) return false;
  return block.select.every(({ expr }) => !hasSubquery(expr) || isStatementConstant(expr));
}

const sizeOf = (expr: Expr): number =>
  expr.args.reduce((size, arg) => size + sizeOf(arg), expr.kind === 'subquery' ? sizeOfQuery(expr.query) : 1);

function sizeOfQuery(query: Query): number {
  const own = query.kind === 'block' ? blockExpressions(query).reduce((size, expr) => size + sizeOf(expr), 1) : 1;
  return query.kind === 'block' ? own : childQueries(query).reduce((size, child) => size + sizeOfQuery(child), own);
}

function charged(resolution: Resolution, expr: Expr): Expr {
  const size = resolution.mergedExpressions.get(expr) ?? sizeOf(expr);
  resolution.mergedExpressions.set(expr, size);
  resolution.substitutedSize += size;
  if (resolution.substitutedSize <= MAX_SUBSTITUTED_NODES) return expr;
  throw new LimitError(
    'size',
    `With its derived tables merged, the statement has more than ${MAX_SUBSTITUTED_NODES} expressions`,
  );
}

export function mergeDerived(
  scope: BlockScope,
  derived: Derived,
  block: Block,
  columns: readonly RelationColumn[],
  outerJoined: boolean,
): Leaf {
  const { resolution } = scope;
  scope.relations.push(...block.relations);
  scope.mergedOrder = block.orderBy;
  const column = (ordinal: number): Expr => {
    const { expr } = block.select[ordinal];
    if (expr.kind === 'column' && (!outerJoined || block.relations.includes(expr.relation))) {
      return { ...expr, merged: true, nullable: expr.nullable || outerJoined };
    }
    // The first table is never outer-joined within the derived table, so its row tells whether there was a match.
    return charged(resolution, outerJoined ? wrap('outer-joined', expr, { relation: block.relations[0] }) : expr);
  };
  const { alias, view } = derived;
  return {
    item: innerNest(block.from, block.where),
    names: {
      kind: 'source',
      alias,
      database: view && resolution.catalog.database,
      columns,
      relations: block.relations,
      updatable: view !== undefined,
      column,
    },
  };
}

/** A merged table's ORDER BY survives only where the parent merely passes its rows on. */
export function adoptOrdering(scope: BlockScope, block: Block): Block {
  if (scope.mergedOrder.length === 0) return block;
  const { command } = scope.resolution;
  const isOrderable =
    command === 'select' || (command !== 'insert' && command !== 'replace' && block.relations.length === 1);
  const passesRowsOn = scope.tableCount === 1 && !isGrouped(block) && !block.distinct && block.orderBy.length === 0;
  if (isOrderable && passesRowsOn && !scope.place.operand) return { ...block, orderBy: scope.mergedOrder };
  scope.trace?.item({ transformations_to_derived_table: ['removed_ordering'] });
  return block;
}
