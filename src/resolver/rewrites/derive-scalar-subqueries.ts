/**
 * With `subquery_to_derived`, outer-joins scalar subqueries as derived tables, grouped by what correlated them.
 *
 *     SELECT (SELECT MAX(v) FROM u WHERE u.k = t.k) FROM t
 *       →   SELECT d.m FROM t LEFT JOIN (SELECT MAX(v) AS m, k FROM u GROUP BY k) d ON d.k = t.k
 */
import { and, call, column, comparison, integerLiteral } from '../../expressions/build.js';
import type { Expr, Subquery } from '../../expressions/expression.js';
import { someExpr } from '../../expressions/properties.js';
import { conjuncts, forEachExpr, sameExpr, transform } from '../../expressions/walk.js';
import { printBlockForTrace, printExprForTrace } from '../../query/print.js';
import type { Block, FromItem, Query, SelectItem, TableRef } from '../../query/query.js';
import { mapBlock, mapList, mapOutputs, updated } from '../../query/transform.js';
import {
  fromExpressions,
  isCacheable,
  isCorrelated,
  isGrouped,
  outerReferences,
  someFromItem,
} from '../../query/walk.js';
import { newAggregate } from '../grouping/aggregates.js';
import { MAX_TABLES } from '../outline/survey.js';
import type { BlockScope } from '../scope.js';
import { convertCandidates } from './convert-candidates.js';
import { asPair, type Pair } from './decorrelate.js';
import { allOf, EMPTY_BLOCK, innerNest } from './from-items.js';
import { isNullTolerant } from './null-rejection.js';
import { joinedTo, syntheticTable } from './synthetic-table.js';

const ZERO = integerLiteral(0);

/** A subquery made ready to be joined. */
interface Derivation {
  readonly query: Query;
  /** Each outer expression, with the position of the select item that must equal it. */
  readonly keys: readonly { readonly outer: Expr; readonly ordinal: number }[];
  /** It is a COUNT, so a missing group means 0. */
  readonly counts?: boolean;
  /** Its last item counts the rows of the group, of which there must be only one. */
  readonly checksCount?: boolean;
}

const isScalar = (node: Expr): node is Subquery =>
  node.kind === 'subquery' && node.form === 'scalar' && node.type.kind !== 'row';

function scalarSubqueries(roots: readonly (Expr | undefined)[]): Subquery[] {
  const found = new Set<Subquery>();
  for (const root of roots) {
    if (root) forEachExpr(root, (node) => void (isScalar(node) && isCacheable(node.query) && found.add(node)));
  }
  return [...found];
}

const aggregatesAllRows = (query: Query): boolean =>
  query.kind === 'block' && query.aggregated && query.groupBy.length === 0;

/** Rewrites an OR whose branches all have the same correlating equality as that equality AND the rest. */
function factored(conjunct: Expr, block: Block): readonly Expr[] {
  if (conjunct.kind !== 'or') return [conjunct];
  const branches = conjunct.args.map((branch) => conjuncts(branch));
  const common = branches[0].find(
    (part) =>
      asPair(part, block.relations) && branches.every((branch) => branch.some((other) => sameExpr(other, part))),
  );
  if (!common) return [conjunct];
  return [
    common,
    { ...conjunct, args: branches.map((branch) => and(branch.filter((part) => !sameExpr(part, common)))) },
  ];
}

function correlatedDerivation(scope: BlockScope, block: Block): Derivation | undefined {
  if (block.limit || block.windows.length > 0 || block.rollup || (block.where && someExpr(block.where, isScalar)))
    return undefined;
  const pairs: Pair[] = [];
  const rest = conjuncts(block.where)
    .flatMap((conjunct) => factored(conjunct, block))
    .filter((conjunct) => {
      const pair = asPair(conjunct, block.relations);
      return !(pair?.inner.kind === 'column' && pairs.push(pair));
    });
  const uncorrelated = { ...block, where: allOf(rest) };
  const [item] = block.select;
  const counts =
    aggregatesAllRows(block) && item.expr.kind === 'aggregate' && item.expr.name === 'count' && !block.having;
  // Grouping gives no row where the subquery gave one for no input, so that row's value must have been NULL.
  const givesValueForNone = (node: Expr): boolean =>
    node.kind === 'call' ? isNullTolerant(node) : node.kind !== 'literal' && node.kind !== 'column' && !node.nullable;
  if (isCorrelated(uncorrelated) || (aggregatesAllRows(block) && !counts && someExpr(item.expr, givesValueForNone)))
    return undefined;

  const groupBy = [...block.groupBy];
  for (const { inner } of pairs) if (!groupBy.some((grouped) => sameExpr(grouped, inner))) groupBy.push(inner);
  if (block.groupBy.length > 0 ? groupBy.length > pairs.length : block.distinct || (block.having && !block.aggregated))
    return undefined;
  const checksCount = !isGrouped(block);
  const needsAnyValue = checksCount && !groupBy.some((grouped) => sameExpr(grouped, item.expr));
  const select: SelectItem[] = [needsAnyValue ? { ...item, expr: call('any_value', [item.expr]) } : item];
  const keys = pairs.map(({ outer, inner }) => {
    const ordinal = select.findIndex(({ expr }) => sameExpr(expr, inner));
    return { outer, ordinal: ordinal >= 0 ? ordinal : select.push(itemFor(inner)) - 1 };
  });
  if (checksCount)
    select.push({
      expr: newAggregate(scope.resolution, block.number, 'count', [ZERO]),
      name: 'COUNT(0)',
      aliased: false,
    });
  return {
    query: { ...uncorrelated, select, groupBy, aggregated: block.aggregated || checksCount },
    keys,
    counts,
    checksCount,
  };
}

const itemFor = (expr: Expr): SelectItem => ({
  expr,
  name: expr.kind === 'column' ? expr.relation.columns[expr.ordinal].name : printExprForTrace(expr).replaceAll('`', ''),
  aliased: false,
});

function derivationOf(scope: BlockScope, parent: Block, { query }: Subquery, inOn: boolean): Derivation | undefined {
  const { columns, aggregates } = outerReferences(query);
  if (aggregates.length > 0 || columns.some(({ relation }) => !parent.relations.includes(relation))) return undefined;
  if (columns.length === 0) return { query, keys: [] };
  return query.kind === 'block' && !inOn ? correlatedDerivation(scope, query) : undefined;
}

/** Joins the table just before the item whose ON has the subquery. */
function joinedBefore(items: readonly FromItem[], subquery: Subquery, table: TableRef): readonly FromItem[] {
  const position = items.findIndex(({ on }) => on && someExpr(on, (node) => node === subquery));
  if (position > 0) return [innerNest([innerNest(items.slice(0, position)), table]), ...items.slice(position)];
  const [first, ...rest] = items;
  if (position === 0) return [{ ...innerNest([{ ...first, on: undefined }, table]), on: first.on }, ...rest];
  return mapList(items, (item) =>
    item.kind === 'nest' ? updated(item, { items: joinedBefore(item.items, subquery, table) }) : item,
  );
}

function derive(scope: BlockScope, parent: Block, subquery: Subquery, inOn: boolean): Block {
  const derivation = parent.relations.length < MAX_TABLES ? derivationOf(scope, parent, subquery, inOn) : undefined;
  if (!derivation) return parent;
  const { query, keys, counts, checksCount } = derivation;
  const table = syntheticTable(scope, parent.number, query, keys.length === 0 && !aggregatesAllRows(query));
  const columnAt = (ordinal: number): Expr => column(table.relation, ordinal, true);
  const conditions: Expr[] = keys.map(({ outer, ordinal }) => comparison('=', columnAt(ordinal), outer));
  if (checksCount)
    conditions.push(
      call('reject_if', [comparison('>', columnAt(table.relation.columns.length - 1), integerLiteral(1))]),
    );
  const on = and(conditions);
  const joined = inOn
    ? {
        ...parent,
        from: joinedBefore(parent.from, subquery, { ...table, join: 'left', on }),
        relations: [...parent.relations, table.relation],
      }
    : joinedTo(parent, table, 'left', on);
  const value = counts ? call('coalesce', [columnAt(0), ZERO]) : columnAt(0);
  const block = mapBlock(joined, (root) => transform(root, (node) => (node === subquery ? value : undefined)));
  scope.trace?.item({
    transformation: {
      'select#': subquery.query.number,
      from: 'scalar subquery',
      to: 'derived table',
      expanded_query: printBlockForTrace(block, scope.isSubquery),
    },
  });
  return block;
}

/** Moves the aggregation into a derived table, whose one row is there to join to even when no rows were read. */
function withAggregationInside(scope: BlockScope, block: Block): Block {
  const { resolution } = scope;
  const number = resolution.newBlockNumber();
  resolution.scopes[number] = scope;
  const select: SelectItem[] = [];
  const isMoved = (node: Expr): boolean =>
    node.kind === 'aggregate'
      ? node.block === block.number
      : node.kind === 'column' && block.relations.includes(node.relation);
  const moved = (root: Expr): Expr =>
    transform(root, (node) => (node.kind === 'aggregate' && isMoved(node) ? { ...node, block: number } : undefined));
  const ordinals = new Map<Expr, number>();
  const outputs = { ...block, having: undefined };
  mapOutputs(outputs, (root) =>
    transform(root, (node) =>
      isMoved(node) && ordinals.set(node, select.push(itemFor(moved(node))) - 1) ? node : undefined,
    ),
  );
  if (select.length === 0) select.push(itemFor(ZERO));
  const inner = {
    ...convertCandidates(scope, block),
    number,
    select,
    having: block.having && moved(block.having),
    distinct: false,
    windows: [],
    limit: undefined,
  };
  scope.candidates.length = 0;
  const table = syntheticTable(scope, block.number, inner);
  const { select: items, distinct, windows, limit, options } = block;
  const outer = {
    ...EMPTY_BLOCK,
    number: block.number,
    select: items,
    distinct,
    windows,
    limit,
    options,
    from: [table],
    relations: [table.relation],
  };
  return mapOutputs(outer, (root) =>
    transform(root, (node) => (ordinals.has(node) ? column(table.relation, ordinals.get(node) ?? 0) : undefined)),
  );
}

export function deriveScalarSubqueries(scope: BlockScope, written: Block): Block {
  const { settings, derivingStopped, assignsVariables } = scope.resolution;
  if (
    !settings.optimizer_switch.subquery_to_derived ||
    derivingStopped ||
    assignsVariables ||
    written.relations.length === 0
  )
    return written;
  const isOneGroup = aggregatesAllRows(written);
  if (isOneGroup && scalarSubqueries([written.having]).length > 0) return written;
  let block = written;
  for (const subquery of scalarSubqueries(fromExpressions(block.from))) {
    if (someFromItem(block.from, ({ on }) => on !== undefined && someExpr(on, (node) => node === subquery)))
      block = derive(scope, block, subquery, true);
  }
  for (const subquery of scalarSubqueries([block.where])) block = derive(scope, block, subquery, false);
  const outputs = [...block.select.map((item) => item.expr), block.having];
  if (block.rollup || scalarSubqueries(outputs).length === 0) return block;
  if (isOneGroup) {
    const usesBlock = (node: Expr): boolean => node.kind === 'subquery' && isCorrelated(node.query);
    if (outputs.some((root) => root && someExpr(root, usesBlock))) return block;
    block = withAggregationInside(scope, block);
  }
  for (const subquery of scalarSubqueries(outputs)) block = derive(scope, block, subquery, false);
  return block;
}
