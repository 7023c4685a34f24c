import { SqlError } from '../support/errors.js';
import { isUnicode } from './charsets.js';
import { BINARY, binaryCollationOf, DEFAULT_COLLATION, isBinaryCollation } from './collations.js';
import { collationOf } from './type-info.js';
import type { Collation, SqlType } from './types.js';

/** How readily a value gives up its collation: the lower one wins. */
export const COERCIBILITY = { explicit: 0, none: 1, column: 2, system: 3, literal: 4, numeric: 5, null: 6 } as const;

export interface Derivation {
  readonly collation: Collation;
  readonly coercibility: number;
}

export function coercibilityOf(type: SqlType): number {
  switch (type.kind) {
    case 'string':
      return type.coercibility ?? COERCIBILITY.column;
    case 'enum':
    case 'set':
    case 'json':
    case 'geometry':
      return COERCIBILITY.column;
    case 'null':
      return COERCIBILITY.null;
    default:
      return COERCIBILITY.numeric;
  }
}

/** Whether the character set of `a` can take whatever `b` holds. */
function absorbs(a: Derivation, b: Derivation): boolean {
  if (a.coercibility > b.coercibility) return false;
  if (a.coercibility < b.coercibility && b.coercibility >= COERCIBILITY.system) return true;
  const [wide, narrow] = [a.collation, b.collation];
  if (narrow.charset === 'ascii') return true;
  if (!isUnicode(wide.charset)) return false;
  return a.coercibility < b.coercibility || !isUnicode(narrow.charset) || wide.maxBytes > narrow.maxBytes;
}

function combine(a: Derivation, b: Derivation): Derivation | undefined {
  if (a.collation.charset !== b.collation.charset) {
    if (a.collation === BINARY) return a.coercibility <= b.coercibility ? a : b;
    if (b.collation === BINARY) return b.coercibility <= a.coercibility ? b : a;
    if (absorbs(a, b)) return a;
    if (absorbs(b, a)) return b;
    // A literal is converted to the other side's character set.
    return a.coercibility >= COERCIBILITY.system && a.coercibility === b.coercibility ? a : undefined;
  }
  if (a.coercibility !== b.coercibility) return a.coercibility < b.coercibility ? a : b;
  if (a.collation === b.collation) return a;
  if (a.coercibility === COERCIBILITY.explicit) return undefined;
  if (isBinaryCollation(a.collation)) return a;
  if (isBinaryCollation(b.collation)) return b;
  return { collation: binaryCollationOf(a.collation), coercibility: COERCIBILITY.none };
}

function illegalMix(types: readonly SqlType[], operation: string): SqlError {
  const names = [...new Set(types.map((type) => collationOf(type).name))].join(' and ');
  const errno = types.length === 2 ? 1267 : types.length === 3 ? 1270 : 1271;
  return new SqlError(errno, `The collations ${names} cannot be mixed in '${operation}'; choose one with COLLATE`);
}

/** The collation of a string computed from these operands. */
export function aggregateCollations(types: readonly SqlType[], operation: string): Derivation {
  let result: Derivation | undefined;
  for (const type of types) {
    const next = { collation: collationOf(type), coercibility: coercibilityOf(type) };
    result = result ? combine(result, next) : next;
    if (!result) throw illegalMix(types, operation);
  }
  if (result && result.coercibility !== COERCIBILITY.numeric) return result;
  return { collation: DEFAULT_COLLATION, coercibility: COERCIBILITY.literal };
}

/** The collation that these operands are compared under. */
export function comparisonCollation(types: readonly SqlType[], operation: string): Collation {
  const { collation, coercibility } = aggregateCollations(types, operation);
  if (coercibility === COERCIBILITY.none) throw illegalMix(types, operation);
  return collation;
}
