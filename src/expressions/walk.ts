// Walks and rewrites over expressions. None of them enters a subquery's query.
import { Decimal } from '../values/decimal.js';
import { comparedAs, comparedAsForAll } from './comparison-type.js';
import type { ColumnRef, EqualitySet, Expr, Literal, Subquery } from './expression.js';
import { unwrap } from './properties.js';

export { someExpr } from './properties.js';

/** Visits parents before their operands. Returning false skips a node's operands. */
export function forEachExpr(expr: Expr, visit: (node: Expr) => boolean | void): void {
  if (visit(expr) === false) return;
  for (const arg of expr.args) forEachExpr(arg, visit);
}

/** The same node over other operands; the very same object if they are the ones it has. */
export function withArgs(expr: Expr, args: readonly Expr[]): Expr {
  const old = expr.args;
  if (args === old || (args.length === old.length && args.every((arg, at) => arg === old[at]))) return expr;
  if (expr.kind === 'equality-set') return withMembers(expr, args);
  if (expr.kind === 'comparison' && typesDiffer(args, old)) {
    return { ...expr, args, comparedAs: comparedAs(args[0], args[1], expr.operator) };
  }
  if (expr.kind === 'between' && typesDiffer(args, old)) {
    return { ...expr, args, comparedAs: comparedAsForAll(args, 'between') };
  }
  return { ...expr, args };
}

const typesDiffer = (args: readonly Expr[], old: readonly Expr[]): boolean =>
  args.some((arg, at) => arg.type !== old[at].type);

function withMembers(set: EqualitySet, args: readonly Expr[]): Expr {
  const first = set.constant ? 1 : 0;
  const columns = args.slice(first).filter((arg) => arg.kind === 'column');
  if (first + columns.length === args.length) return { ...set, args, columns, constant: set.constant && args[0] };
  // A member is no longer a column, so only plain equalities can say what the set said.
  const { type, nullable } = set;
  const equalities = args.slice(1).map((arg): Expr => {
    const as = comparedAs(arg, args[0], '=');
    return { kind: 'comparison', type, nullable, args: [arg, args[0]], operator: '=', comparedAs: as };
  });
  return equalities.length === 1 ? equalities[0] : { kind: 'and', type, nullable, args: equalities };
}

/** Maps the node's own operands, allocating only if one changes. */
export function mapArgs(expr: Expr, map: (arg: Expr, position: number) => Expr): Expr {
  const old = expr.args;
  let args: Expr[] | undefined;
  for (let at = 0; at < old.length; at++) {
    const arg = map(old[at], at);
    if (arg !== old[at]) (args ??= old.slice())[at] = arg;
  }
  return args ? withArgs(expr, args) : expr;
}

/**
 * Rewrites from the top down. What `replace` returns stands for the whole node and is not entered; with undefined
 * the node's operands are rewritten. Unchanged subtrees keep their identity.
 */
export function transform(expr: Expr, replace: (node: Expr) => Expr | undefined): Expr {
  const rewrite = (node: Expr): Expr => replace(node) ?? mapArgs(node, rewrite);
  return rewrite(expr);
}

/** The operands of an AND, nested ANDs included; none for an absent condition. */
export function conjuncts(condition?: Expr): readonly Expr[] {
  if (!condition) return [];
  if (condition.kind !== 'and') return [condition];
  return condition.args.some((arg) => arg.kind === 'and') ? condition.args.flatMap(conjuncts) : condition.args;
}

export const sameColumn = (a: ColumnRef, b: ColumnRef): boolean => a.relation === b.relation && a.ordinal === b.ordinal;

/** Structural equality, seeing through `cache` and `alias` wrappers. `a + 1` is not `1 + a`. */
export function sameExpr(left: Expr, right: Expr): boolean {
  const a = unwrap(left);
  const b = unwrap(right);
  if (a === b) return true;
  return a.args.length === b.args.length && sameNode(a, b) && a.args.every((arg, at) => sameExpr(arg, b.args[at]));
}

function sameNode(a: Expr, b: Expr): boolean {
  switch (a.kind) {
    case 'literal':
      return b.kind === 'literal' && sameLiteral(a, b);
    case 'placeholder':
      return false;
    case 'column':
      return b.kind === 'column' && sameColumn(a, b);
    case 'comparison':
      return b.kind === 'comparison' && a.operator === b.operator;
    case 'is-null':
    case 'between':
    case 'in-list':
      return b.kind === a.kind && a.negated === b.negated;
    case 'truth-test':
      return b.kind === 'truth-test' && a.test === b.test;
    case 'call':
      return b.kind === 'call' && a.name === b.name && a.modifier === b.modifier;
    case 'match':
      return b.kind === 'match' && a.mode === b.mode;
    case 'aggregate':
      return (
        b.kind === 'aggregate' &&
        a.name === b.name &&
        a.block === b.block &&
        a.distinct === b.distinct &&
        a.separator === b.separator &&
        a.order?.join() === b.order?.join()
      );
    case 'window':
      return b.kind === 'window' && a.id === b.id;
    case 'subquery':
      return b.kind === 'subquery' && a.query === b.query && a.form === b.form && a.test === b.test;
    case 'wrapper':
      return b.kind === 'wrapper' && a.role === b.role && a.position === b.position && a.relation === b.relation;
    case 'guard':
      return b.kind === 'guard' && a.when === b.when;
    case 'equality-set':
    case 'and':
    case 'or':
    case 'not':
    case 'row':
    case 'like':
      return a.kind === b.kind;
  }
}

function sameLiteral(a: Literal, b: Literal): boolean {
  if (a.type.kind !== b.type.kind) return false;
  if (a.type.kind === 'string' && b.type.kind === 'string' && a.type.collation !== b.type.collation) return false;
  if (a.value === b.value) return true;
  if (a.value instanceof Decimal && b.value instanceof Decimal) return a.value.compare(b.value) === 0;
  return typeof a.value === 'object' && typeof b.value === 'object' && String(a.value) === String(b.value);
}

/** The subqueries written in the expressions, not counting those inside other subqueries. */
export function subqueriesIn(exprs: readonly (Expr | undefined)[], found: Subquery[] = []): Subquery[] {
  for (const expr of exprs) {
    if (!expr) continue;
    subqueriesIn(expr.args, found);
    if (expr.kind === 'subquery' && !found.some(({ query }) => query.number === expr.query.number)) found.push(expr);
  }
  return found;
}
