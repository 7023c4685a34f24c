// Decides what the operands of a comparison become before they are compared.
import { comparisonCollation } from '../values/coercibility.js';
import { classOf, hasDate } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { ComparedAs, ComparisonOperator, Expr } from './expression.js';
import { isLiteralConstant } from './properties.js';

const AS_INTEGER: ComparedAs = { kind: 'integer' };
const AS_DECIMAL: ComparedAs = { kind: 'decimal' };
const AS_DOUBLE: ComparedAs = { kind: 'double' };
const AS_DATETIME: ComparedAs = { kind: 'datetime' };
const AS_TIME: ComparedAs = { kind: 'time' };
const AS_JSON: ComparedAs = { kind: 'json' };
const AS_ROW: ComparedAs = { kind: 'row' };

/** The operator that gives the same answer with the operands swapped. */
export const MIRRORED: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  '=': '=',
  '<=>': '<=>',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** The operator that is true exactly where this one is false. */
export const OPPOSITE: Readonly<Record<Exclude<ComparisonOperator, '<=>'>, ComparisonOperator>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

/** `operation` names the operator in error 1267. */
export function comparedAs(left: Expr, right: Expr, operation = '='): ComparedAs {
  const a = left.type;
  const b = right.type;
  if (a.kind === 'integer' && b.kind === 'integer') return AS_INTEGER;
  if (a.kind === 'row' || b.kind === 'row') return AS_ROW;
  if (a.kind === 'json' || b.kind === 'json') return AS_JSON;
  if ((a.kind === 'year' && hasDate(b)) || (b.kind === 'year' && hasDate(a))) return AS_DATETIME;
  if (isDecimalAgainstText(left, right) || isDecimalAgainstText(right, left)) return AS_DECIMAL;
  return byClasses([a, b], operation);
}

const isDecimalAgainstText = (number: Expr, text: Expr): boolean =>
  number.type.kind === 'decimal' &&
  classOf(text.type) === 'string' &&
  isLiteralConstant(text) &&
  !isLiteralConstant(number);

/** One way to compare several operands, as BETWEEN needs. A bare NULL has no say. */
export function comparedAsForAll(operands: readonly Expr[], operation: string): ComparedAs {
  const types = operands.map((operand) => operand.type).filter((type) => type.kind !== 'null');
  return types.length === 0 ? AS_DOUBLE : byClasses(types, operation);
}

function byClasses(types: readonly SqlType[], operation: string): ComparedAs {
  const classes = types.map(classOf);
  if (classes.every((name) => name === 'string')) {
    if (types.some(hasDate)) return AS_DATETIME;
    if (types.every((type) => type.kind === 'time')) return AS_TIME;
    return { kind: 'string', collation: comparisonCollation(types, operation) };
  }
  if (classes.every((name) => name === 'integer')) return AS_INTEGER;
  return classes.every((name) => name === 'integer' || name === 'decimal') ? AS_DECIMAL : AS_DOUBLE;
}
