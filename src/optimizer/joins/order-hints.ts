// JOIN_ORDER, JOIN_PREFIX and JOIN_SUFFIX, as dependencies between tables.
import type { JoinOrderHint } from '../../query/query.js';
import { BitSet, type TableSet } from '../../support/bit-set.js';
import type { Warnings } from '../../support/warnings.js';
import type { JoinGraph } from '../tables/join-graph.js';
import type { JoinTable } from '../tables/join-table.js';
import { closeDependencies } from '../tables/nests.js';

export function applyOrderHints(graph: JoinGraph, warnings: Warnings): void {
  for (const hint of graph.block.joinOrderHints) {
    const saved = graph.tables.map((table) => table.dependsOn);
    addDependencies(graph, hint);
    if (closeDependencies(graph)) continue;
    for (const table of graph.tables) table.dependsOn = saved[table.number];
    warnings.add(
      'hint-ignored',
      `The JOIN_${hint.kind.toUpperCase()} hint is ignored: the joins do not allow that order`,
    );
  }
}

function addDependencies(graph: JoinGraph, { kind, relations }: JoinOrderHint): void {
  const free = graph.tables.filter((table) => !table.constAccess);
  const listed = relations.flatMap((relation) => free.filter((table) => table.relation === relation));
  const others = free.filter((table) => !listed.includes(table));
  let earlier = kind === 'suffix' ? BitSet.from(others) : BitSet.EMPTY;
  for (const table of listed) {
    placeAfter(graph, table, earlier);
    earlier = earlier.union(table.bit);
  }
  if (kind === 'prefix') for (const table of others) placeAfter(graph, table, earlier);
}

/** An outer join's inner side cannot be split, so what holds across its border holds for all of it. */
function placeAfter(graph: JoinGraph, table: JoinTable, earlier: TableSet): void {
  for (const predecessor of graph.members(earlier)) {
    const before = unitWithout(predecessor, table);
    for (const later of graph.members(unitWithout(table, predecessor))) later.dependsOn = later.dependsOn.union(before);
  }
}

function unitWithout(table: JoinTable, other: JoinTable): TableSet {
  let unit = table.bit;
  for (let join = table.outerJoin; join && !join.tables.has(other.number); join = join.parent) unit = join.tables;
  return unit;
}
