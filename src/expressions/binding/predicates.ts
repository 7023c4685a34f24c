// Predicates, with any NOT around them pushed in as MySQL's parser does.
import { SqlError } from '../../support/errors.js';
import type * as ast from '../../syntax/ast.js';
import { datetimeParser } from '../../values/convert.js';
import { canHold, characterCount } from '../../values/encoding.js';
import { hasZeroPart } from '../../values/temporal.js';
import { hasDate, isBinaryString } from '../../values/type-info.js';
import { and, between, call, comparison, inList, isNull, like, not, or, row, truthTest } from '../build.js';
import { OPPOSITE } from '../comparison-type.js';
import { literalValue } from '../compile.js';
import type { Comparison, ComparisonOperator, Expr, Subquery } from '../expression.js';
import { isLiteralConstant, isRowIndependent } from '../properties.js';
import { checkSameShape } from '../rows.js';
import type { Scope, SubqueryUse } from '../scope.js';
import { sameExpr } from '../walk.js';
import { AS_VALUE, type Binder, type Place } from './binder.js';
import { incorrectValue, rejectsZeroDates, typedLike, untypedPlaceholder } from './literals.js';

/** How many values stand for the `...` of a digest. */
const ELIDED_VALUES = 3;

export const negatedIf = (negated: boolean, expr: Expr): Expr => (negated ? not(expr) : expr);

/** A constant string must be a value that the other operand's type or character set has. */
function checkConstantText(node: Comparison, position: number, scope: Scope): void {
  const text = node.args[position];
  if (text.type.kind !== 'string') return;
  const other = node.args[1 - position].type;
  const value = literalValue(text);
  if (typeof value !== 'string') return;
  if (hasDate(other)) {
    const date = datetimeParser(text.type)(value);
    if (!date || (rejectsZeroDates(scope) && hasZeroPart(date.value))) throw incorrectValue(other.kind, value);
  } else if (node.comparedAs.kind === 'string' && node.comparedAs.collation !== text.type.collation) {
    const { charset } = node.comparedAs.collation;
    if (charset === 'binary' || isBinaryString(text.type) || canHold(charset, value)) return;
    throw new SqlError(1267, `The character set ${charset} cannot hold '${value.slice(0, 100)}'`);
  }
}

/** Row equalities split into their columns' comparisons. */
function compare(operator: ComparisonOperator, left: Expr, right: Expr, scope: Scope): Expr {
  if (left.kind === 'row' && right.kind === 'row' && (operator === '=' || operator === '<=>' || operator === '<>')) {
    checkSameShape(left, right);
    const parts = left.args.map((arg, at) => compare(operator, arg, right.args[at], scope));
    return operator === '<>' ? or(parts) : and(parts);
  }
  const node = comparison(operator, typedLike(left, right), typedLike(right, left));
  checkConstantText(node, 0, scope);
  checkConstantText(node, 1, scope);
  return node;
}

export function bindComparison({ operator, left, right }: ast.Comparison, negated: boolean, binder: Binder): Expr {
  const a = binder.operand(left);
  const b = bindAgainst(a, right, binder);
  if (operator === '<=>') return negatedIf(negated, compare(operator, a, b, binder.scope));
  return compare(negated ? OPPOSITE[operator] : operator, a, b, binder.scope);
}

/** A digest's `(...)` stands for a row as wide as the other operand. */
function bindAgainst(other: Expr, node: ast.Expression, binder: Binder): Expr {
  const elided = node.kind === 'ellipsis' || (node.kind === 'row' && node.items.at(-1)?.kind === 'ellipsis');
  return elided && other.kind === 'row' ? row(other.args.map(untypedPlaceholder)) : binder.operand(node);
}

export function bindBetween(node: ast.Between, negated: boolean, binder: Binder): Expr {
  const operand = binder.scalar(node.operand);
  const low = typedLike(binder.scalar(node.low), operand);
  const high = typedLike(binder.scalar(node.high), operand);
  if (!negated && isLiteralConstant(low) && sameExpr(low, high)) return compare('=', operand, low, binder.scope);
  return between(typedLike(operand, low), low, high, negated);
}

export function bindInList({ operand, list }: ast.InList, negated: boolean, binder: Binder): Expr {
  const left = binder.operand(operand);
  const last = list[list.length - 1];
  const written = last.kind === 'ellipsis' ? [...list, ...Array.from({ length: ELIDED_VALUES - 1 }, () => last)] : list;
  const items = written.map((item) => typedLike(bindAgainst(left, item, binder), left));
  if (items.length === 1) return compare(negated ? '<>' : '=', left, items[0], binder.scope);
  return inList(typedLike(left, items[0]), items, negated);
}

export function bindLike({ operand, pattern, escape }: ast.Like, binder: Binder): Expr {
  const args = [binder.scalar(operand), binder.scalar(pattern)];
  if (!escape) return like(args);
  const character = binder.scalar(escape);
  const value = literalValue(character);
  if (!isRowIndependent(character) || (typeof value === 'string' && characterCount(value) > 1)) {
    throw new SqlError(1210, 'ESCAPE needs a constant of one character', escape.offset);
  }
  return like([...args, character]);
}

export const bindRegexp = ({ operand, pattern }: ast.Regexp, binder: Binder): Expr =>
  call('regexp_like', [binder.scalar(operand), binder.scalar(pattern)]);

export function bindIsTest(node: ast.IsTest, place: Place, binder: Binder): Expr {
  const negated = place.negated !== node.negated;
  if (node.test === 'null') return isNull(binder.scalar(node.operand), negated);
  let inner = node.operand;
  let wanted = node.test === 'true';
  for (; inner.kind === 'not'; inner = inner.operand) wanted = !wanted;
  if (!isTestable(inner)) {
    return truthTest(binder.condition(node.operand, AS_VALUE), negated ? `not ${node.test}` : node.test);
  }
  const name = wanted === isNegatedIn(inner) ? 'false' : 'true';
  return bindTested(inner, negated ? `not ${name}` : name, place, binder);
}

type Testable = ast.InSubquery | ast.Quantified | ast.Subquery;

/** `= ANY` is IN, and `<> ALL` is NOT IN. */
const isTestable = (node: ast.Expression): node is Testable =>
  node.kind === 'exists' ||
  node.kind === 'in-subquery' ||
  (node.kind === 'quantified' && node.operator === (node.quantifier === 'any' ? '=' : '<>'));

const isNegatedIn = (node: Testable): boolean =>
  node.kind === 'in-subquery' ? node.negated : node.kind === 'quantified' && node.quantifier === 'all';

export function bindSubquery(use: SubqueryUse, { scope }: Binder): Expr {
  if (!scope.subquery) throw new SqlError(3102, 'A subquery cannot be used here');
  return scope.subquery(use);
}

function bindTested(node: Testable, test: Subquery['test'], { topLevel, conjunct }: Place, binder: Binder): Expr {
  const { query, offset } = node;
  if ('operand' in node) {
    const left = binder.operand(node.operand);
    return bindSubquery({ form: 'in', query, offset, left, test, topLevel, conjunct }, binder);
  }
  // EXISTS is never UNKNOWN, so every test is either none or a negation.
  const negates = test === 'not' || test === 'false' || test === 'not true';
  return bindSubquery(
    { form: 'exists', query, offset, test: negates ? 'false' : undefined, topLevel, conjunct },
    binder,
  );
}

export function bindSubqueryPredicate(node: Testable, place: Place, binder: Binder): Expr {
  const { negated, topLevel, conjunct } = place;
  if (node.kind !== 'quantified' || node.operator === (node.quantifier === 'any' ? '=' : '<>')) {
    return bindTested(node, negated === isNegatedIn(node) ? undefined : 'not', place, binder);
  }
  if (node.operator === '<=>') throw new SqlError(1064, '<=> cannot be used with ANY or ALL');
  const isAll = node.quantifier === 'all';
  const operator = isAll ? OPPOSITE[node.operator] : node.operator;
  const left = binder.scalar(node.operand);
  const { query, offset } = node;
  return bindSubquery(
    { form: 'any', query, offset, left, operator, all: isAll !== negated, topLevel, conjunct },
    binder,
  );
}
