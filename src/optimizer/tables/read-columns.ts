import type { Expr, Like, Relation } from '../../expressions/expression.js';
import type { Query, ResolvedStatement } from '../../query/query.js';
import { blockExpressions, tablesOf } from '../../query/walk.js';

/** By ordinal, how many leading characters of a column the statement needs: Infinity for all, a hole for none. */
export type ColumnNeeds = readonly (number | undefined)[];

/** The columns that a statement reads of each relation, which decide what an index covers and how wide rows are. */
export function readColumnsOf(statement: ResolvedStatement): ReadonlyMap<Relation, ColumnNeeds> {
  const needs = new Map<Relation, (number | undefined)[]>();

  function note(expr: Expr, characters: number): void {
    if (expr.kind !== 'column') return visit(expr);
    let columns = needs.get(expr.relation);
    if (!columns) needs.set(expr.relation, (columns = []));
    columns[expr.ordinal] = Math.max(columns[expr.ordinal] ?? 0, characters);
  }

  function visit(expr: Expr): void {
    if (expr.kind === 'column') return note(expr, Infinity);
    if (expr.kind === 'like' && expr.args[1].kind === 'literal') return note(expr.args[0], testedPrefix(expr));
    if (expr.kind === 'subquery') visitQuery(expr.query);
    for (const arg of expr.args) visit(arg);
  }

  function visitQuery(query: Query): void {
    if (query.kind === 'set') {
      query.operands.forEach(visitQuery);
      for (const key of query.orderBy) visit(key.expr);
      return;
    }
    blockExpressions(query).forEach(visit);
    for (const { source } of tablesOf(query.from)) {
      if (source.kind === 'derived') visitQuery(source.query);
      if (source.kind === 'json-table') visit(source.document);
    }
  }

  visitQuery(statement.query);
  for (const { value } of statement.assignments) visit(value);
  return needs;
}

/** `LIKE 'abc%'` looks at three characters only. */
function testedPrefix({ args: [, pattern, escape] }: Like): number {
  const text = pattern.kind === 'literal' && !escape ? pattern.value : null;
  return typeof text === 'string' && /^[^%\\]*%$/.test(text) ? text.length - 1 : Infinity;
}
