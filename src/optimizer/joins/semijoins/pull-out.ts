// An inner table that a unique key ties to the outer tables yields no duplicates, so it can be joined like any other.
import type { TraceList } from '../../../trace/trace.js';
import type { JoinGraph } from '../../tables/join-graph.js';
import type { JoinTable, LookupCandidate, SemijoinNest } from '../../tables/join-table.js';
import { tracedName } from '../../tables/traced-name.js';
import { neverMatchesNull } from '../best-lookup.js';

export function pullOutTables(graph: JoinGraph, trace?: TraceList): void {
  if (graph.semijoins.length === 0) return;
  const traced = trace?.item()?.list('pulled_out_semijoin_tables');
  for (const nest of graph.semijoins) {
    if (nest.anti) continue;
    const dependedOn = graph.members(nest.tables).map((table) => table.dependsOn);
    const free = (table: JoinTable): boolean => !dependedOn.some((tables) => tables.has(table.number));
    for (let pulled = true; pulled;) {
      pulled = false;
      for (const table of graph.members(nest.tables)) {
        if (!free(table) || !isDetermined(table, nest)) continue;
        traced?.item({ table: tracedName(table), functionally_dependent: true });
        table.semijoin = undefined;
        nest.tables = nest.tables.minus(table.bit);
        nest.needed = nest.needed.union(table.bit);
        nest.correlated = nest.correlated.union(table.bit);
        pulled = true;
      }
    }
  }
  graph.semijoins = graph.semijoins.filter((nest) => !nest.tables.isEmpty);
}

function isDetermined(table: JoinTable, nest: SemijoinNest): boolean {
  const binds = (candidate: LookupCandidate): boolean =>
    !candidate.tables.intersects(nest.tables) && !candidate.orNull && neverMatchesNull(table, candidate);
  return table.lookups.some(
    ({ index, parts }) =>
      index.unique &&
      !table.isTemporary &&
      parts.length === index.parts.length &&
      parts.every((part) => part.some(binds)),
  );
}
