import type { KeyPart } from '../../catalog/catalog.js';
import { comparisonConverter } from '../../expressions/compared-value.js';
import type { Expr } from '../../expressions/expression.js';
import type { LookupAccess, LookupKey } from '../../plan/access.js';
import { doubleReader, textReader } from '../../values/convert.js';
import { sliceCharacters } from '../../values/encoding.js';
import { storeValue } from '../../values/store.js';
import { classOf, hasDate, isNumeric } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Row, Value } from '../../values/value.js';
import type { Run, Scope } from '../runtime/scope.js';

/** Gives undefined for a value that no row of the part can equal. */
type PartConverter = (value: Value) => Value | undefined;

function comparesAsItIs(from: SqlType, to: SqlType): boolean {
  if (to.kind === 'integer') return classOf(from) === 'integer';
  if (to.kind === 'decimal' || to.kind === 'float' || to.kind === 'time') return from.kind === to.kind;
  return hasDate(from) && hasDate(to);
}

function partConverter(key: Expr, { column, prefix }: KeyPart): PartConverter | undefined {
  const from = key.type;
  const to = column.type;
  if (to.kind === 'string') {
    const text = textReader(from, to.collation);
    return prefix === undefined ? text : (value) => sliceCharacters(text(value), 0, prefix);
  }
  if (comparesAsItIs(from, to)) return undefined;
  // Storing has rules of its own for years, which a comparison does not follow.
  if (to.kind === 'year' && from.kind === 'string') return doubleReader(from);
  if (from.kind === 'year' && hasDate(to)) return comparisonConverter(key, { kind: 'datetime' });
  // A string that is no number compares as zero.
  const invalidIsZero = isNumeric(to) && from.kind === 'string';
  return (value) => {
    const stored = storeValue(value, from, to);
    const fits = stored.fit === 'exact' || stored.fit === 'cut' || (stored.fit === 'invalid' && invalidIsZero);
    return fits ? stored.value : undefined;
  };
}

function partReader(key: LookupKey, part: KeyPart, scope: Scope): () => Value | undefined {
  const read = scope.value(key.value);
  const convert = partConverter(key.value, part);
  const forNull = key.nullRejecting && !key.scanOnNull ? undefined : null;
  if (!convert) return () => read() ?? forNull;
  return () => {
    const value = read();
    return value === null ? forNull : (convert(value) ?? undefined);
  };
}

/**
 * Computes a lookup's key in the types of the index and hands it to `seek`: twice for `ref_or_null`, and not at
 * all if nothing can match it. `scan` runs instead when IN's left operand is NULL.
 */
export function keyedRead(access: LookupAccess, scope: Scope, seek: (key: Row) => boolean, scan: Run): Run {
  const { keys, index } = access;
  const readers = keys.map((key, i) => partReader(key, index.extendedParts[i], scope));
  const key: Value[] = keys.map(() => null);
  if (!keys.some((part) => part.orNull || part.scanOnNull)) {
    return () => {
      for (let i = 0; i < readers.length; i++) {
        const value = readers[i]();
        if (value === undefined) return false;
        key[i] = value;
      }
      return seek(key);
    };
  }
  const nullPart = keys.findIndex((part) => part.orNull);
  return () => {
    const values = readers.map((read) => read());
    if (values.some((value, i) => value === null && keys[i].scanOnNull)) return scan();
    if (values.some((value, i) => value === undefined && i !== nullPart)) return false;
    values.forEach((value, i) => (key[i] = value ?? null));
    if (nullPart < 0) return seek(key);
    if (key[nullPart] !== null && seek(key)) return true;
    key[nullPart] = null;
    return seek(key);
  };
}
