import { SqlError } from '../../support/errors.js';
import type * as ast from '../../syntax/ast.js';
import { BINARY, binaryCollationOf, DEFAULT_COLLATION } from '../../values/collations.js';
import { MAX_PRECISION, MAX_SCALE } from '../../values/decimal.js';
import { MAX_FRACTION_DIGITS } from '../../values/temporal.js';
import {
  BIGINT,
  decimalType,
  DOUBLE,
  GEOMETRY,
  JSON_TYPE,
  stringType,
  temporalType,
  typeName,
  UNSIGNED_BIGINT,
  YEAR,
} from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import { cast } from '../build.js';
import type { Expr } from '../expression.js';
import { charsetCollation, lengthIn } from '../functions/casts.js';

const DEFAULT_PRECISION = 10;
const FLOAT_BITS = 24;

/** A cast's target, and how it prints. */
interface Target {
  readonly type: SqlType;
  readonly text: string;
}

const plain = (type: SqlType): Target => ({ type, text: typeName(type) });

const tooPrecise = (digits: number, most: number): SqlError =>
  new SqlError(1426, `A precision of ${digits} is too large; the most is ${most}`);

function decimalTarget(precision: number, scale: number): Target {
  if (precision < scale) throw new SqlError(1427, "A DECIMAL's scale cannot exceed its precision");
  if (precision > MAX_PRECISION) throw tooPrecise(precision, MAX_PRECISION);
  if (scale > MAX_SCALE) throw new SqlError(1425, `A scale of ${scale} is too large; the most is ${MAX_SCALE}`);
  return plain(decimalType(precision, scale));
}

function stringTarget({ name, length, charset, binaryCollation }: Omit<ast.CastType, 'offset'>, from: SqlType): Target {
  const base = name === 'binary' ? BINARY : charset === undefined ? DEFAULT_COLLATION : charsetCollation(charset);
  const collation = binaryCollation ? binaryCollationOf(base) : base;
  const type = stringType(length ?? lengthIn(from, collation), collation);
  const padded = collation === BINARY && length !== undefined && type.storage === 'variable';
  return {
    type: padded ? { ...type, storage: 'fixed' } : type,
    text: `char${length === undefined ? '' : `(${length})`} charset ${collation.charset}`,
  };
}

export function castTarget(target: Omit<ast.CastType, 'offset'>, from: SqlType): Target {
  const { name, length = 0 } = target;
  switch (name) {
    case 'signed':
      return { type: BIGINT, text: name };
    case 'unsigned':
      return { type: UNSIGNED_BIGINT, text: name };
    case 'decimal':
      return decimalTarget(length || (target.scale ? 0 : DEFAULT_PRECISION), target.scale ?? 0);
    case 'float':
      return plain(length > FLOAT_BITS ? DOUBLE : { ...DOUBLE, bytes: 4 });
    case 'double':
      return plain(DOUBLE);
    case 'date':
    case 'datetime':
    case 'time':
      if (length > MAX_FRACTION_DIGITS) throw tooPrecise(length, MAX_FRACTION_DIGITS);
      return plain(temporalType(name, length));
    case 'year':
      return plain(YEAR);
    case 'json':
      return plain(JSON_TYPE);
    case 'geometry':
      return plain(GEOMETRY);
    case 'char':
    case 'binary':
      return stringTarget(target, from);
  }
}

export function bindCast(operand: Expr, target: Omit<ast.CastType, 'offset'>): Expr {
  const { type, text } = castTarget(target, operand.type);
  return cast(operand, type, text);
}
