// Drops the items of an ORDER BY or GROUP BY that cannot change the order.
import type { Constants } from '../../expressions/constants.js';
import type { Expr } from '../../expressions/expression.js';
import { hasSubquery, unwrap } from '../../expressions/properties.js';
import { sameExpr } from '../../expressions/walk.js';
import { BitSet, type TableSet } from '../../support/bit-set.js';
import type { TraceObject } from '../../trace/trace.js';
import { classOf, collationOf, isTemporal } from '../../values/type-info.js';
import { traceText } from '../conditions/trace-text.js';
import type { Refinement } from '../refinement/step.js';
import { NON_TABLES } from '../tables/join-table.js';
import type { OrderKey } from './index-order.js';

export interface SimplifiedList {
  readonly keys: readonly OrderKey[];
  /** What remains uses only the first table. */
  readonly simple: boolean;
}

const tracedList = (keys: readonly OrderKey[]): string =>
  keys.map(({ expr, descending }) => `${traceText(expr)}${descending ? ' desc' : ''}`).join(',');

/** Under ROLLUP every item counts, so none is dropped. */
export function simplifyList(refinement: Refinement, list: readonly OrderKey[], trace?: TraceObject): SimplifiedList {
  const { graph, constants, main } = refinement;
  const { rollup, select } = graph.block;
  const first = main.steps[0].table;
  const items = trace?.set({ original_clause: tracedList(list) }).list('items');
  const kept: OrderKey[] = [];
  let simple = !first.outerJoin && !(rollup && graph.outerJoins.length > 0);

  for (const key of list) {
    const { expr } = key;
    const needs = graph.needs(expr);
    let cause: string | undefined;
    if (needs.isEmpty) cause = 'uses_only_constant_tables';
    else if (kept.some((earlier) => sameExpr(earlier.expr, expr))) cause = 'duplicate_item';
    else if (needs.intersects(NON_TABLES) || (hasSubquery(expr) && select.some((item) => item.expr === unwrap(expr))))
      simple = false;
    else if (graph.where && constantIn(graph.where, expr, constants)) cause = 'equals_constant_in_where';
    else if (!needs.has(first.number) && followsFrom(refinement, needs, kept)) cause = 'eq_ref_to_preceding_items';
    else if (!needs.equals(first.bit)) simple = false;
    items?.item({ item: traceText(expr), ...(cause && { [cause]: true }) });
    if (!cause || rollup) kept.push(key);
  }
  simple ||= kept.length === 0;
  trace?.set({ resulting_clause_is_simple: simple, resulting_clause: tracedList(kept) });
  return { keys: kept, simple };
}

/** The constant that `condition` forces `item` to equal, in a way that leaves it only one value. */
export function constantIn(condition: Expr, item: Expr, constants: Constants): Expr | undefined {
  if (condition.kind === 'and') return condition.args.map((term) => constantIn(term, item, constants)).find(Boolean);
  if (condition.kind === 'or') {
    const [first, ...rest] = condition.args.map((branch) => constantIn(branch, item, constants));
    return first && rest.every((other) => other && sameExpr(first, other)) ? first : undefined;
  }
  if (condition.kind === 'equality-set') {
    return condition.columns.some((column) => sameExpr(column, item)) ? condition.constant : undefined;
  }
  if (condition.kind !== 'comparison' || (condition.operator !== '=' && condition.operator !== '<=>')) return undefined;
  const [left, right] = condition.args;
  const value = sameExpr(left, item) ? right : sameExpr(right, item) ? left : undefined;
  if (!value || !constants.isConstant(value)) return undefined;
  const { comparedAs } = condition;
  const sameCollation = comparedAs.kind !== 'string' || comparedAs.collation === collationOf(item.type);
  return sameCollation && (classOf(value.type) === classOf(item.type) || isTemporal(item.type)) ? value : undefined;
}

/** Whether the tables have one row for each value of the earlier items. */
function followsFrom(refinement: Refinement, tables: TableSet, earlier: readonly OrderKey[]): boolean {
  const { graph, main } = refinement;
  const steps = main.steps.filter(({ table }) => tables.has(table.number));
  if (!BitSet.from(steps.map(({ table }) => table)).equals(tables)) return false;
  return steps.every(({ access, table }) => {
    if (access.kind !== 'lookup' || (access.type !== 'eq_ref' && access.type !== 'const') || table.outerJoin)
      return false;
    return access.keys.every(
      ({ value, constant }) =>
        constant ||
        earlier.some(({ expr }) => sameExpr(expr, value)) ||
        followsFrom(refinement, graph.needs(value), earlier),
    );
  });
}
