import type { Index, KeyPart } from '../../catalog/catalog.js';
import type { SortKey } from '../../expressions/expression.js';
import { unwrap } from '../../expressions/properties.js';
import type { JoinTable } from '../tables/join-table.js';

/** An item of ORDER BY or GROUP BY. A `free` one only has to bring equal values together. */
export interface OrderKey extends SortKey {
  readonly free: boolean;
}

export const orderKeys = (keys: readonly SortKey[]): OrderKey[] =>
  keys.map(({ expr, descending }) => ({ expr, descending, free: false }));

export interface IndexOrder {
  readonly backward: boolean;
  /** The key parts that the order spans, constant ones included. */
  readonly parts: number;
  /** Ranges cannot be read backward over descending parts. */
  readonly allowsRanges: boolean;
}

/** How to read an index so that rows come in the order of `keys`; undefined if it does not give that order. */
export function readingOrder(table: JoinTable, index: Index, keys: readonly OrderKey[]): IndexOrder | undefined {
  if (index.kind !== 'btree' || index.multiValued) return undefined;
  const { primaryKey } = table.profile.table;
  const suffix = primaryKey && primaryKey !== index ? primaryKey : undefined;
  const parts: readonly KeyPart[] = suffix ? [...index.parts, ...suffix.parts] : index.parts;
  const declared = index.parts.length;
  const ownConstants = (table.constantParts[index.number] ?? 0) & ((1 << declared) - 1);
  const constantMask = ownConstants | ((suffix ? (table.constantParts[suffix.number] ?? 0) : 0) << declared);

  let position = 0;
  let backward: boolean | undefined;
  let descendingParts = false;
  for (const { expr, descending, free } of keys) {
    while (position < parts.length && constantMask & (1 << position)) position++;
    // With every part of it and of the primary key constant there is one row, which is in any order.
    if (position === parts.length && suffix && backward === undefined && constantMask === 2 ** position - 1) break;
    const column = unwrap(expr);
    const part = parts[position++] as KeyPart | undefined;
    if (column.kind !== 'column' || column.relation !== table.relation) return undefined;
    if (part?.column.ordinal !== column.ordinal || part.prefix !== undefined) return undefined;
    descendingParts ||= part.descending;
    if (free) continue;
    const opposed = descending !== part.descending;
    if (opposed !== (backward ??= opposed)) return undefined;
  }
  return { backward: backward ?? false, parts: position, allowsRanges: !(backward && descendingParts) };
}
