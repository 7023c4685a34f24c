// How expressions print inside a plan: const tables as their values, and subqueries as they will be run.
import type { Column } from '../catalog/catalog.js';
import type { ColumnRef, Expr, Subquery } from '../expressions/expression.js';
import { printExpr, printSubqueryTest, type PrintStyle } from '../expressions/print.js';
import type { BlockPlan, QueryPlan, SubqueryPlan } from '../plan/plan.js';
import { firstBlockPlan } from '../plan/walk.js';
import { printQuery } from '../query/print.js';
import type { Query } from '../query/query.js';
import { quoteIdentifier, quoteIdentifierIfNeeded } from '../syntax/keywords.js';
import type { Value } from '../values/value.js';
import { numberOf } from './blocks.js';
import type { PlanIndex } from './plan-index.js';

export const MATERIALIZED_TABLE = '<materialized_subquery>';

function constantValue(index: PlanIndex, { relation, ordinal }: ColumnRef): Value | undefined {
  const access = index.step(relation)?.access;
  if (access?.kind !== 'const') return undefined;
  // A table that was found empty without a lookup was never read, and keeps its columns' names.
  if (access.missing) return access.index ? null : undefined;
  return access.row?.[ordinal];
}

const optimizedQuery = (plan: QueryPlan): Query =>
  plan.kind === 'block' ? plan.block : { ...plan.operation, operands: plan.operands.map(optimizedQuery) };

function inPredicate(node: Subquery, style: PrintStyle, test: (left: string) => string): string {
  const left = printExpr(node.args[0], style);
  return `<in_optimizer>(${left},${test(left)}${printSubqueryTest(node)})`;
}

export function treeStyle(index: PlanIndex): PrintStyle {
  const style: PrintStyle = {
    format: 'tree',
    constantValue: (column) => constantValue(index, column),
    override(expr) {
      const found = expr.kind === 'subquery' ? index.subquery(expr) : undefined;
      if (expr.kind !== 'subquery' || found?.strategy !== 'materialize') return undefined;
      return inPredicate(expr, style, (left) => `${left} in (select #${numberOf(found.plan)})`);
    },
  };
  return style;
}

export function jsonStyle(index: PlanIndex): PrintStyle {
  const style: PrintStyle = {
    format: 'json',
    constantValue: (column) => constantValue(index, column),
    query(query) {
      const found = index.subquery({ query });
      if (!found) return printQuery(query, style);
      const { strategy, plan } = found;
      const byLookup = strategy === 'unique-lookup' || strategy === 'index-lookup';
      return (byLookup && lookupText(firstBlockPlan(plan), strategy, style)) || printQuery(optimizedQuery(plan), style);
    },
    override(expr) {
      const found = expr.kind === 'subquery' ? index.subquery(expr) : undefined;
      if (expr.kind !== 'subquery' || found?.strategy !== 'materialize') return undefined;
      const probe = `in <temporary table> on <auto_distinct_key> where ${materializedMatch(expr, found, style)}`;
      const query = printQuery(optimizedQuery(found.plan), style);
      return inPredicate(
        expr,
        style,
        (left) => `${left} in ( <materialize> (${query} ), <primary_index_lookup>(${left} ${probe}))`,
      );
    },
  };
  return style;
}

function lookupText(
  { join, block }: BlockPlan,
  strategy: SubqueryPlan['strategy'],
  style: PrintStyle,
): string | undefined {
  const [{ access, table, condition, source }] = join.steps;
  if (access.kind !== 'lookup') return undefined;
  const name = source.kind === 'base' ? table.name : '<temporary table>';
  let text = `${printExpr(access.keys[0].value, style)} in ${name} on ${access.index.name}`;
  if (access.type === 'ref_or_null') text += ' checking NULL';
  if (condition) text += ` where ${printExpr(condition, style)}`;
  if (block.having) text += ` having ${printExpr(block.having, style)}`;
  return `${strategy === 'unique-lookup' ? '<primary_index_lookup>' : '<index_lookup>'}(${text})`;
}

/** Each column of a materialized IN subquery, with the part of IN's left operand that is looked up in it. */
export function materializedPairs({ args: [left] }: Subquery, { plan }: SubqueryPlan): [string, Expr][] {
  const operands = left.kind === 'row' ? left.args : [left];
  const { select } = firstBlockPlan(plan).block;
  return operands.map((operand, at) => [select[at].name, operand]);
}

export function materializedMatch(node: Subquery, subquery: SubqueryPlan, style: PrintStyle): string {
  const quote = style.format === 'tree' ? quoteIdentifierIfNeeded : quoteIdentifier;
  const equalities = materializedPairs(node, subquery).map(
    ([name, operand]) => `(${printExpr(operand, style)} = \`${MATERIALIZED_TABLE}\`.${quote(name)})`,
  );
  return `(${equalities.join(' and ')})`;
}

/** The hidden column of a functional key part goes by its expression. */
export const columnName = (column: Column, format: 'bare' | 'key-part'): string =>
  column.visibility === 'hidden' && column.generated ? printExpr(column.generated.expr, { format }) : column.name;
