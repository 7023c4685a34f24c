// What later stages of planning ask about an access that range analysis chose.
import type { Index } from '../../catalog/catalog.js';
import type { RangeAccess, RangeScan } from '../../plan/access.js';
import type { KeyRange } from '../../ranges/key-range.js';
import { comparatorFor } from '../../values/compare.js';

/** Undefined for an index merge. */
export const indexOf = (access: RangeAccess): Index | undefined => ('index' in access ? access.index : undefined);

/** The points of a range and the one interval after them, without the parts that only tighten its ends. */
function restrictedParts(index: Index, { start, end }: KeyRange): number {
  const shared = Math.min(start.length, end.length);
  let points = 0;
  while (points < shared && comparatorFor(index.extendedParts[points].column.type)(start[points], end[points]) === 0)
    points++;
  return Math.min(points + 1, Math.max(start.length, end.length));
}

/** The leading parts whose conditions the access applies; 0 for an index merge. */
export function usedParts(access: RangeAccess): number {
  if (access.kind !== 'range') return 'parts' in access ? access.parts : 0;
  if (access.parts === 1) return 1;
  return access.ranges.reduce((most, range) => Math.max(most, restrictedParts(access.index, range)), 0);
}

function membersOf(access: RangeAccess): readonly RangeAccess[] {
  if (access.kind === 'intersection') return access.scans;
  return 'branches' in access ? access.branches : [];
}

/** The ordinals of the columns whose conditions the access applies, each once. */
export function usedColumns(access: RangeAccess): number[] {
  const parts = indexOf(access)?.extendedParts.slice(0, usedParts(access));
  return parts?.map((part) => part.column.ordinal) ?? [...new Set(membersOf(access).flatMap(usedColumns))];
}

/** EXPLAIN's `key_len`; 0 for an index merge. */
export function keyBytesOf(access: RangeAccess): number {
  if (!('index' in access)) return 0;
  return access.index.extendedParts.slice(0, access.parts).reduce((bytes, part) => bytes + part.bytes, 0);
}

/** The same ranges read backward. Only a plain range scan can be. */
export const reversed = (access: RangeAccess): RangeScan | undefined =>
  access.kind === 'range' ? { ...access, backward: true, multiRangeRead: false } : undefined;
