/**
 * Moves the parts of WHERE that concern one materialized derived table into it, so that fewer rows are stored.
 *
 *     FROM (SELECT k, COUNT(*) AS n FROM t GROUP BY k) d WHERE d.k < 5 AND d.n > 1
 *       →   FROM (SELECT k, COUNT(*) AS n FROM t WHERE k < 5 GROUP BY k HAVING COUNT(*) > 1) d
 */
import { and } from '../../expressions/build.js';
import type { Expr, Relation } from '../../expressions/expression.js';
import { hasAggregate, isDeterministic, isLiteralConstant, someExpr } from '../../expressions/properties.js';
import { conjuncts, sameExpr, transform } from '../../expressions/walk.js';
import { printExprForTrace, printTableForTrace } from '../../query/print.js';
import type { Block, DerivedSource, FromItem, Query, TableRef } from '../../query/query.js';
import { mapList, updated } from '../../query/transform.js';
import { blocksOf, hasLimit, isGrouped, isInjected, referencesOf } from '../../query/walk.js';
import type { TraceList } from '../../trace/trace.js';
import { classOf, collationOf, isMemberType, isTemporal } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Resolution } from '../resolution.js';
import { allOf } from './from-items.js';

const isImmovable = (node: Expr): boolean => node.kind === 'subquery' || (node.kind === 'call' && node.name === '@@');

const printed = (conditions: readonly Expr[]): string | null =>
  conditions.length > 0 ? printExprForTrace(and(conditions)) : null;

function comparesAlike(a: SqlType, b: SqlType): boolean {
  if (classOf(a) !== 'string' || classOf(b) !== 'string') return classOf(a) === classOf(b);
  return collationOf(a) === collationOf(b) && isTemporal(a) === isTemporal(b) && isMemberType(a) === isMemberType(b);
}

function accepts(resolution: Resolution, { relation }: TableRef, { query, cte, singleRow }: DerivedSource): boolean {
  const hinted = resolution.hints.tableSwitch(
    resolution.originOf(relation).block,
    relation.alias,
    'derived_condition_pushdown',
  );
  if (!(hinted ?? resolution.settings.optimizer_switch.derived_condition_pushdown)) return false;
  if (cte && (cte.recursive || resolution.sharedCtes.has(cte.id))) return false;
  return !singleRow && !hasLimit(query) && blocksOf(query).every((block) => !block.values);
}

function isPushable(predicate: Expr, relation: Relation, query: Query): boolean {
  if (isLiteralConstant(predicate) || hasAggregate(predicate) || someExpr(predicate, isImmovable)) return false;
  if (query.kind === 'set' && !isDeterministic(predicate)) return false;
  const { columns } = referencesOf([predicate]);
  const isSubstitutable = (expr: Expr, type: SqlType): boolean =>
    (expr.type.kind === 'null' || comparesAlike(expr.type, type)) &&
    isDeterministic(expr) &&
    !someExpr(expr, isImmovable);
  return columns.every(
    ({ relation: own, ordinal, type }) =>
      own === relation && blocksOf(query).every((block) => isSubstitutable(block.select[ordinal].expr, type)),
  );
}

class Pushdown {
  /** The conditions that a window keeps outside. */
  readonly refused = new Set<Expr>();

  constructor(
    private readonly relation: Relation,
    private readonly conditions: readonly Expr[],
    private readonly trace: TraceList | undefined,
  ) {}

  into(query: Query): Query {
    if (query.kind === 'set') return { ...query, operands: query.operands.map((operand) => this.into(operand)) };
    const where: Expr[] = [];
    const having: Expr[] = [];
    for (const condition of this.conditions) {
      const passesWindows = query.windows.every(({ partitionBy }) =>
        this.usesOnly(
          condition,
          query,
          partitionBy.map((key) => key.expr),
        ),
      );
      const passesGroups =
        !isGrouped(query) ||
        (!query.rollup && query.groupBy.length > 0 && this.usesOnly(condition, query, query.groupBy));
      if (passesWindows) (passesGroups ? where : having).push(condition);
      else this.refused.add(condition);
    }
    this.trace?.item({
      query_block: query.number,
      pushed_having_condition: printed(having),
      pushed_where_condition: printed(where),
      remaining_condition: printed([...this.refused]),
    });
    const inside = (condition: Expr): Expr =>
      transform(condition, (node) =>
        node.kind === 'column' && node.relation === this.relation ? query.select[node.ordinal].expr : undefined,
      );
    return { ...query, where: allOf(query.where, where.map(inside)), having: allOf(query.having, having.map(inside)) };
  }

  private usesOnly(condition: Expr, block: Block, keys: readonly Expr[]): boolean {
    const { columns } = referencesOf([condition]);
    return (
      isDeterministic(condition) &&
      columns.every(({ ordinal }) => keys.some((key) => sameExpr(key, block.select[ordinal].expr)))
    );
  }
}

export function pushConditionsDown(resolution: Resolution, block: Block, trace: TraceList | undefined): Block {
  let remaining = conjuncts(block.where);
  const push = (item: FromItem): FromItem => {
    if (item.join === 'left' || item.join === 'anti' || remaining.length === 0) return item;
    if (item.kind === 'nest') return updated(item, { items: mapList(item.items, push) });
    const { source, relation } = item;
    if (source.kind !== 'derived' || !accepts(resolution, item, source)) return item;
    const original = remaining;
    const pushed = original.filter(
      (conjunct) => !isInjected(conjunct, block) && isPushable(conjunct, relation, source.query),
    );
    const kept = original.filter((conjunct) => !pushed.includes(conjunct));
    const step = trace?.item()?.object('condition_pushdown_to_derived', {
      table: printTableForTrace(item),
      original_condition: printed(original),
      condition_to_push: printed(pushed),
      remaining_condition: printed(kept),
    });
    if (pushed.length === 0) return item;
    const pushdown = new Pushdown(relation, pushed, step?.list('pushdown_to_query_blocks'));
    const query = pushdown.into(source.query);
    remaining = [...kept, ...pushdown.refused];
    return { ...item, source: { ...source, query } };
  };
  const from = mapList(block.from, push);
  return from === block.from ? block : { ...block, from, where: allOf(remaining) };
}
