// The order in which the search tries tables. Its comparison is not transitive, so the sorting method matters too.
import type { JoinTable, SemijoinNest } from '../tables/join-table.js';

type Precedes = (a: JoinTable, b: JoinTable) => boolean;

const INSERTION_SORT_BELOW = 5;

const byDependency = (a: JoinTable, b: JoinTable): boolean | undefined =>
  a.dependsOn.has(b.number) ? false : b.dependsOn.has(a.number) ? true : undefined;

export const asWritten: Precedes = (a, b) => byDependency(a, b) ?? a.number < b.number;

export const smallestFirst: Precedes = (a, b) => {
  const forced = byDependency(a, b);
  if (forced !== undefined) return forced;
  const helpedByA = b.keyDependsOn.has(a.number);
  if (a.keyDependsOn.has(b.number) !== helpedByA) return helpedByA;
  return a.baseRows === b.baseRows ? a.number < b.number : a.baseRows < b.baseRows;
};

export const nestFirst =
  (nest: SemijoinNest): Precedes =>
  (a, b) =>
    (a.semijoin === nest) === (b.semijoin === nest) ? smallestFirst(a, b) : a.semijoin === nest;

export function sortTables(tables: readonly JoinTable[], precedes: Precedes): JoinTable[] {
  const sorted: JoinTable[] = [];
  if (tables.length < INSERTION_SORT_BELOW) {
    for (const table of tables) {
      let at = sorted.length;
      while (at > 0 && !precedes(sorted[at - 1], table)) at--;
      sorted.splice(at, 0, table);
    }
    return sorted;
  }
  const middle = tables.length >> 1;
  const left = sortTables(tables.slice(0, middle), precedes);
  const right = sortTables(tables.slice(middle), precedes);
  let [l, r] = [0, 0];
  while (l < left.length && r < right.length) sorted.push(precedes(left[l], right[r]) ? left[l++] : right[r++]);
  return sorted.concat(left.slice(l), right.slice(r));
}
