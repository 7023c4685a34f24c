import type { TraceValue } from '../../trace/trace.js';

export interface Branch {
  readonly key: string;
  readonly value: TraceValue;
}

export const isScalar = (value: TraceValue): value is string | number | boolean | null =>
  typeof value !== 'object' || value === null;

/** A list's item that only wraps one field, as every step does, is shown as that field. */
export function branchesOf(value: TraceValue): Branch[] {
  if (isScalar(value)) return [];
  return Object.entries(value).flatMap(([key, child]): Branch[] => {
    if (child === undefined) return [];
    const wraps = Array.isArray(value) && !isScalar(child) && !Array.isArray(child) && Object.keys(child).length === 1;
    return wraps ? branchesOf(child) : [{ key, value: child }];
  });
}

const TELLING_FIELDS = ['select#', 'table', 'access_type', 'index', 'transformation', 'strategy'];

/** What stands for a closed branch. */
export function previewOf(value: TraceValue): string {
  const branches = branchesOf(value);
  const telling = branches.filter(({ key, value: field }) => TELLING_FIELDS.includes(key) && isScalar(field));
  if (telling.length > 0) return telling.map(({ key, value: field }) => `${key} ${String(field)}`).join(', ');
  return Array.isArray(value) ? `[${branches.length}]` : `{${branches.length}}`;
}

/** The branches that lead to a match, by their position among their siblings. */
export type Matches = ReadonlyMap<number, Matches>;

export interface SearchResult {
  readonly matches: Matches;
  readonly count: number;
  /** The search stopped at its limit. */
  readonly partial: boolean;
}

/** Finds `text` in keys and values, in any case. */
export function search(root: TraceValue, text: string, limit: number): SearchResult {
  const wanted = text.toLowerCase();
  let count = 0;

  function visit(parent: TraceValue): Matches {
    const matches = new Map<number, Matches>();
    for (const [at, { key, value }] of branchesOf(parent).entries()) {
      if (count >= limit) break;
      const hit = (isScalar(value) ? `${key}: ${value}` : key).toLowerCase().includes(wanted);
      if (hit) count++;
      const below = visit(value);
      if (hit || below.size > 0) matches.set(at, below);
    }
    return matches;
  }

  return { matches: visit(root), count, partial: count >= limit };
}
