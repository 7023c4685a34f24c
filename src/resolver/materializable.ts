// Whether a subquery's rows can be put in a temporary table and compared with the outer values there.
import type { Expr } from '../expressions/expression.js';
import { classOf, collationOf, isBlobLike, isTemporal, keyBytes } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';

const MAX_KEY_PARTS = 16;
const MAX_KEY_BYTES = 3072;
/** A temporary table stores a longer string as a BLOB, which cannot be a key part. */
const MAX_INLINE_CHARACTERS = 512;

function collationName(type: SqlType): string | undefined {
  if (isTemporal(type)) return 'latin1_swedish_ci';
  return type.kind === 'json' ? 'utf8mb4_bin' : collationOf(type)?.name;
}

function areCompatible(outer: SqlType, inner: SqlType): boolean {
  if (classOf(inner) !== 'string') return true;
  if (classOf(outer) !== 'string' || collationName(outer) !== collationName(inner)) return false;
  if (inner.kind === 'time') return outer.kind === 'time';
  return isTemporal(inner) || !isTemporal(outer);
}

const fitsInKey = (type: SqlType): boolean =>
  !isBlobLike(type) && !(type.kind === 'string' && type.length > MAX_INLINE_CHARACTERS);

export const canMaterializeScan = (outer: readonly Expr[], inner: readonly Expr[]): boolean =>
  inner.length > 0 &&
  inner.length <= MAX_KEY_PARTS &&
  inner.every((expr, i) => areCompatible(outer[i].type, expr.type));

export const canMaterializeLookup = (outer: readonly Expr[], inner: readonly Expr[]): boolean =>
  canMaterializeScan(outer, inner) &&
  inner.every((expr) => fitsInKey(expr.type)) &&
  inner.reduce((bytes, expr) => bytes + keyBytes(expr.type) + Number(expr.nullable), 0) <= MAX_KEY_BYTES;
