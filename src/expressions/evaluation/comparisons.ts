// Comparisons, BETWEEN and equality sets. Like every predicate, they evaluate to 1, 0 or null.
import type { Comparator } from '../../values/compare.js';
import type { Decimal } from '../../values/decimal.js';
import type { Integer, Value } from '../../values/value.js';
import { comparisonConverter, comparisonOrder, toleranceOf } from '../compared-value.js';
import { comparedAs, MIRRORED } from '../comparison-type.js';
import type { Evaluator } from '../environment.js';
import type { Between, ComparedAs, Comparison, ComparisonOperator, EqualitySet, Expr } from '../expression.js';
import type { Compiler } from '../functions/definition.js';
import { allOf } from './logic.js';
import { compileRowComparison } from './row-comparisons.js';

/** For each operator, the result when the left operand is less, equal and greater. */
const OUTCOMES: Readonly<Record<ComparisonOperator, readonly [number, number, number]>> = {
  '=': [0, 1, 0],
  '<=>': [0, 1, 0],
  '<>': [1, 0, 1],
  '<': [1, 0, 0],
  '<=': [1, 1, 0],
  '>': [0, 0, 1],
  '>=': [0, 1, 1],
};

/** An operand, converted for comparing. `constant` is its value if that is known now. */
interface Side {
  readonly read: Evaluator;
  readonly constant: Value | undefined;
}

function sideOf(operand: Expr, as: ComparedAs, compiler: Compiler): Side {
  const convert = comparisonConverter(operand, as);
  const known = compiler.constant(operand);
  if (known !== undefined) {
    const constant = convert ? convert(known) : known;
    return { read: () => constant, constant };
  }
  const read = compiler.value(operand);
  return { read: convert ? () => convert(read()) : read, constant: undefined };
}

/** JavaScript's own operators order these values. */
const isPrimitive = (left: Expr, right: Expr, as: ComparedAs): boolean =>
  as.kind !== 'string' && as.kind !== 'decimal' && as.kind !== 'json' && toleranceOf(left, right, as) === 0;

export function compileComparison(node: Comparison, compiler: Compiler): Evaluator {
  const [left, right] = node.args;
  if (node.comparedAs.kind === 'row') return compileRowComparison(node, OUTCOMES[node.operator], compiler);
  return compareOperands(node.operator, left, right, node.comparedAs, compiler);
}

function compareOperands(
  operator: ComparisonOperator,
  left: Expr,
  right: Expr,
  as: ComparedAs,
  compiler: Compiler,
): Evaluator {
  const a = sideOf(left, as, compiler);
  const b = sideOf(right, as, compiler);
  const order = comparisonOrder(left, right, as);
  if (operator === '<=>') return compareNullSafely(a.read, b.read, order);
  const swap = a.constant !== undefined && b.constant === undefined;
  const [{ read }, other] = swap ? [b, a] : [a, b];
  const outcomes = OUTCOMES[swap ? MIRRORED[operator] : operator];
  const { constant } = other;
  if (constant === undefined || constant === null) {
    return isPrimitive(left, right, as)
      ? comparePrimitives(read, other.read, outcomes)
      : compareInOrder(read, other.read, order, outcomes);
  }
  if (isPrimitive(left, right, as)) return compareWithPrimitive(read, constant as Integer, outcomes);
  const scaled = as.kind === 'decimal' ? atScaleOf(constant as Decimal, swap ? right : left) : constant;
  return compareWithConstant(read, scaled, order, outcomes);
}

/** Decimals of one scale compare without rescaling. */
const atScaleOf = (constant: Decimal, { type }: Expr): Decimal =>
  type.kind === 'decimal' && type.scale > constant.scale ? constant.round(type.scale) : constant;

function compareNullSafely(left: Evaluator, right: Evaluator, order: Comparator): Evaluator {
  return () => {
    const a = left();
    const b = right();
    return (a === null || b === null ? a === b : order(a, b) === 0) ? 1 : 0;
  };
}

function compareWithPrimitive(
  read: Evaluator,
  constant: Integer,
  [less, equal, greater]: readonly number[],
): Evaluator {
  return () => {
    const value = read() as Integer | null;
    if (value === null) return null;
    return value < constant ? less : value > constant ? greater : equal;
  };
}

function comparePrimitives(left: Evaluator, right: Evaluator, [less, equal, greater]: readonly number[]): Evaluator {
  return () => {
    const a = left() as Integer | null;
    if (a === null) return null;
    const b = right() as Integer | null;
    if (b === null) return null;
    return a < b ? less : a > b ? greater : equal;
  };
}

function compareWithConstant(
  read: Evaluator,
  constant: Value,
  order: Comparator,
  [less, equal, greater]: readonly number[],
): Evaluator {
  return () => {
    const value = read();
    if (value === null) return null;
    const sign = order(value, constant);
    return sign < 0 ? less : sign > 0 ? greater : equal;
  };
}

function compareInOrder(
  left: Evaluator,
  right: Evaluator,
  order: Comparator,
  [less, equal, greater]: readonly number[],
): Evaluator {
  return () => {
    const a = left();
    if (a === null) return null;
    const b = right();
    if (b === null) return null;
    const sign = a === b ? 0 : order(a, b);
    return sign < 0 ? less : sign > 0 ? greater : equal;
  };
}

export function compileBetween({ args, negated, comparedAs: as }: Between, compiler: Compiler): Evaluator {
  const [{ read }, low, high] = args.map((arg) => sideOf(arg, as, compiler));
  const [inside, outside] = negated ? [0, 1] : [1, 0];
  const order = comparisonOrder(args[0], args[1], as);
  if (isPrimitive(args[0], args[1], as) && isKnown(low.constant) && isKnown(high.constant)) {
    const least = low.constant as Integer;
    const greatest = high.constant as Integer;
    return () => {
      const value = read() as Integer | null;
      if (value === null) return null;
      return value >= least && value <= greatest ? inside : outside;
    };
  }
  const [readLow, readHigh] = [low.read, high.read];
  return () => {
    const value = read();
    if (value === null) return null;
    const least = readLow();
    if (least !== null && order(value, least) < 0) return outside;
    const greatest = readHigh();
    if (greatest !== null && order(value, greatest) > 0) return outside;
    return least === null || greatest === null ? null : inside;
  };
}

const isKnown = (constant: Value | undefined): boolean => constant !== undefined && constant !== null;

export function compileEqualitySet({ args: [first, ...rest] }: EqualitySet, compiler: Compiler): Evaluator {
  return allOf(rest.map((member) => compareOperands('=', member, first, comparedAs(member, first), compiler)));
}
