import { comparatorFor, type Comparator } from '../values/compare.js';
import { converter, jsonNodeReader, needsNoConversion, type Converter } from '../values/convert.js';
import { JsonValue } from '../values/json.js';
import { packDatetime, ZERO_DATE } from '../values/temporal.js';
import {
  BIGINT,
  decimalType,
  DOUBLE,
  hasDate,
  isNumeric,
  JSON_TYPE,
  ROW_TYPE,
  scaleOf,
  stringType,
  temporalType,
} from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { ComparedAs, Expr } from './expression.js';
import { inNumericContext } from './literals.js';

const COMPARED_TYPES = {
  integer: BIGINT,
  decimal: decimalType(65, 30),
  double: DOUBLE,
  datetime: temporalType('datetime', 6),
  time: temporalType('time', 6),
  json: JSON_TYPE,
  row: ROW_TYPE,
};

/** The type whose `comparatorFor` and `hashKeyFor` agree with the comparison. */
export const comparedType = (as: ComparedAs): SqlType =>
  as.kind === 'string' ? stringType(0, as.collation) : COMPARED_TYPES[as.kind];

/** Brings an operand's values to `comparedType`. Undefined if they are there already. */
export function comparisonConverter(operand: Expr, as: ComparedAs): Converter | undefined {
  const from = operand.type;
  const to = comparedType(as);
  const number = isNumeric(to) ? inNumericContext(operand) : operand;
  if (number !== operand && number.kind === 'literal') return () => converter(number.type, to)(number.value);
  if (needsNoConversion(from, to)) return undefined;
  if (as.kind === 'json') {
    const node = jsonNodeReader(from);
    return (value) => (value === null ? null : new JsonValue(node(value)));
  }
  if (as.kind !== 'datetime' || hasDate(from)) return converter(from, to);
  if (from.kind === 'year') return (value) => (value === null ? null : packDatetime(Number(value), 1, 1));
  const convert = converter(from, to);
  return (value) => (value === null ? null : (convert(value) ?? ZERO_DATE));
}

/** An operand's side of a comparison, for whoever hashes or sorts by it. */
export const comparedValue = (operand: Expr, as: ComparedAs): { convert: Converter; type: SqlType } => ({
  convert: comparisonConverter(operand, as) ?? ((value) => value),
  type: comparedType(as),
});

/** Doubles that both have a fixed number of decimals are equal if they agree to that many. Otherwise 0. */
export function toleranceOf(left: Expr, right: Expr, as: ComparedAs): number {
  if (as.kind !== 'double') return 0;
  const scale = Math.max(scaleOf(left.type) ?? Infinity, scaleOf(right.type) ?? Infinity);
  return 5 / 10 ** (scale + 1);
}

/** Orders values that `comparisonConverter` has converted. */
export function comparisonOrder(left: Expr, right: Expr, as: ComparedAs): Comparator {
  const tolerance = toleranceOf(left, right, as);
  if (tolerance === 0) return comparatorFor(comparedType(as));
  return (a, b) => {
    const difference = Number(a) - Number(b);
    return Math.abs(difference) < tolerance ? 0 : difference;
  };
}
