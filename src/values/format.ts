import { Decimal } from './decimal.js';
import { formatDouble, formatFixed, formatFloat } from './double.js';
import { fromHex, toHex } from './encoding.js';
import { formatDate, formatDatetime, formatTime } from './temporal.js';
import { isBinaryString } from './type-info.js';
import type { BitType, SqlType } from './types.js';
import type { Integer, Value } from './value.js';

/** MySQL's text form. Binary strings stay one code unit a byte, BIT is its number, and NULL is `NULL`. */
export function formatValue(value: Value, type: SqlType): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return value;
  if (value instanceof Decimal) return (type.kind === 'decimal' ? value.round(type.scale) : value).toString();
  if (typeof value === 'object') return value.toString();
  switch (type.kind) {
    case 'integer':
      return type.zerofill ? String(value).padStart(type.length, '0') : String(value);
    case 'year':
      return String(value).padStart(4, '0');
    case 'float':
      if (type.scale !== undefined) return formatFixed(Number(value), type.scale);
      return type.bytes === 4 ? formatFloat(Number(value)) : formatDouble(Number(value));
    case 'date':
      return formatDate(value);
    case 'datetime':
    case 'timestamp':
      return formatDatetime(value, type.fractionDigits);
    case 'time':
      return formatTime(Number(value), type.fractionDigits);
    default:
      return String(value);
  }
}

/** A BIT value as the string it is sent as, most significant byte first. */
export const bitBytes = (value: Integer, type: BitType): string =>
  fromHex(value.toString(16).padStart(Math.ceil(type.bits / 8) * 2, '0'));

/** As a result row holds it: integers that JSON keeps exactly are numbers, and binary strings are `0x` and hex. */
export function resultValue(value: Value, type: SqlType): string | number | null {
  if (value === null) return null;
  if (type.kind === 'integer' && typeof value === 'number' && !type.zerofill) return value;
  if (type.kind === 'bit') return `0x${toHex(bitBytes(value as Integer, type))}`;
  const text = formatValue(value, type);
  return isBinaryString(type) ? `0x${toHex(text)}` : text;
}
