// What a statement's conditions say about each column, and whether an index could act on it.
import type { ColumnRef, ComparisonOperator, Expr, Relation } from '../expressions/expression.js';
import { isDeterministic, unwrap } from '../expressions/properties.js';
import { forEachExpr, sameColumn } from '../expressions/walk.js';
import type { Block, Query } from '../query/query.js';
import { childQueries, fromExpressions } from '../query/walk.js';
import { asReadBy, indexMismatch } from '../ranges/index-compatibility.js';

export type Obstacle = 'type' | 'collation' | 'function' | 'wildcard' | 'row';

export interface Predicate {
  readonly condition: Expr;
  readonly column: ColumnRef;
  /** The column, or the expression that wraps it. */
  readonly operand: Expr;
  /** What it is compared with. For a list, the first item that stands in an index's way, if one does. */
  readonly value?: Expr;
  readonly kind: 'equality' | 'list' | 'range';
  /** The table that the value comes from. */
  readonly partner?: Relation;
  /** It is a branch of an OR. */
  readonly optional: boolean;
  readonly obstacle?: Obstacle;
}

export function columnsIn(expr: Expr): ColumnRef[] {
  const columns: ColumnRef[] = [];
  forEachExpr(expr, (node) => {
    if (node.kind === 'column') columns.push(node);
  });
  return columns;
}

interface Test {
  readonly operand: Expr;
  readonly values: readonly Expr[];
  readonly kind: Predicate['kind'];
  readonly obstacle?: Obstacle;
}

function comparisonTests(operator: ComparisonOperator, left: Expr, right: Expr): Test[] {
  if (operator === '<>') return [];
  const kind = operator === '=' || operator === '<=>' ? 'equality' : 'range';
  if (left.kind === 'row' && right.kind === 'row') {
    const pairs = left.args.map((item, at) => comparisonTests(operator, item, right.args[at]));
    return kind === 'equality' ? pairs.flat() : pairs[0].map((test) => ({ ...test, obstacle: 'row' }));
  }
  return [
    { operand: left, values: [right], kind },
    { operand: right, values: [left], kind },
  ];
}

function testsOf(condition: Expr): Test[] {
  const [operand, ...values] = condition.args;
  switch (condition.kind) {
    case 'comparison':
      return comparisonTests(condition.operator, operand, values[0]);
    case 'in-list':
      if (condition.negated) return [];
      if (operand.kind !== 'row') return [{ operand, values, kind: 'list' }];
      return operand.args.map((item) => ({ operand: item, values: [], kind: 'list' }));
    case 'between':
      return [{ operand, values, kind: 'range' }];
    case 'is-null':
      return [{ operand, values, kind: condition.negated ? 'range' : 'equality' }];
    case 'like': {
      const pattern = unwrap(values[0]);
      const isOpen = pattern.kind === 'literal' && /^[%_]/.test(String(pattern.value));
      const obstacle = unwrap(operand).type.kind !== 'string' ? 'type' : isOpen ? 'wildcard' : undefined;
      return [{ operand, values: [pattern], kind: 'range', obstacle }];
    }
    default:
      return [];
  }
}

/** `BINARY name`, `name COLLATE …` or a conversion to another character set. */
function changesCollation(operand: Expr): boolean {
  if (operand.kind !== 'call' || !['cast', 'collate', 'convert'].includes(operand.name)) return false;
  const [inner] = operand.args;
  const [from, to] = [inner.type, operand.type];
  return inner.kind === 'column' && from.kind === 'string' && to.kind === 'string' && from.collation !== to.collation;
}

function predicateOf(condition: Expr, test: Test, optional: boolean): Predicate[] {
  const { values, kind } = test;
  const operand = unwrap(test.operand);
  const [column, ...others] = columnsIn(operand);
  if (!column || !others.every((other) => sameColumn(other, column)) || !isDeterministic(condition)) return [];
  const sources = values.flatMap(columnsIn);
  if (sources.some(({ relation }) => relation === column.relation)) return [];
  const common = { condition, column, operand, kind, optional, partner: sources.at(0)?.relation };
  if (operand.kind !== 'column')
    return [{ ...common, value: values[0], obstacle: changesCollation(operand) ? 'collation' : 'function' }];
  const mismatch = (value: Expr) => indexMismatch(column, asReadBy(column, value), kind === 'range' ? '<' : '=');
  const misfit = values.find(mismatch);
  return [{ ...common, value: misfit ?? values[0], obstacle: test.obstacle ?? (misfit && mismatch(misfit)) }];
}

function predicatesIn(expr: Expr, optional: boolean): Predicate[] {
  const condition = unwrap(expr);
  if (condition.kind === 'and' || condition.kind === 'or' || condition.kind === 'guard')
    return condition.args.flatMap((arg) => predicatesIn(arg, optional || condition.kind === 'or'));
  return testsOf(condition).flatMap((test) => predicateOf(condition, test, optional));
}

/** Every block of a query, at any depth. */
export function allBlocks(query: Query): Block[] {
  const queries = new Set([query]);
  for (const parent of queries) for (const child of childQueries(parent)) queries.add(child);
  return [...queries].filter((found) => found.kind === 'block');
}

/** From the WHERE and ON clauses of every block, each for the tables of its own block. */
export function predicatesByTable(query: Query): Map<Relation, Predicate[]> {
  return new Map(
    allBlocks(query).flatMap(({ from, where, relations }) => {
      const predicates = fromExpressions(from, where ? [where] : []).flatMap((condition) =>
        predicatesIn(condition, false),
      );
      return relations.map((relation) => [relation, predicates.filter(({ column }) => column.relation === relation)]);
    }),
  );
}
