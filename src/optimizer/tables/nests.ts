// Reads a block's FROM into outer joins, semijoin nests and the order dependencies that they imply.
import type { FromItem } from '../../query/query.js';
import { outerColumns, tablesOf } from '../../query/walk.js';
import { BitSet, type TableSet } from '../../support/bit-set.js';
import type { TraceList } from '../../trace/trace.js';
import type { JoinGraph } from './join-graph.js';
import { NON_TABLES, type OuterJoin, type SemijoinNest } from './join-table.js';
import { tracedName } from './traced-name.js';

const membersOf = (graph: JoinGraph, item: FromItem): TableSet =>
  graph.setOf(item.kind === 'table' ? [item.relation] : tablesOf(item.items).map((ref) => ref.relation));

const isOuterJoined = (item: FromItem): boolean => item.join === 'left' || item.join === 'anti';

/** Call it with the FROM as written: an ON that has inherited equalities mentions more tables than it depends on. */
export function readNests(
  graph: JoinGraph,
  items: readonly FromItem[],
  parent?: OuterJoin,
  enclosing?: SemijoinNest,
): void {
  for (const item of items) {
    const tables = membersOf(graph, item);
    const kind = item.join === 'anti' ? 'anti' : 'left';
    const outerJoin: OuterJoin | undefined = isOuterJoined(item)
      ? { kind, parent, lone: item.kind === 'table' && !parent && !enclosing, tables, writtenOn: item.on, on: item.on }
      : parent;
    let before = graph.setOf(item.after ?? []);
    if (item.on) before = before.union(graph.tablesOf(item.on));
    before = before.minus(tables).minus(NON_TABLES);
    for (const table of graph.members(tables)) table.dependsOn = table.dependsOn.union(before);

    if (item.kind === 'nest') {
      readNests(graph, item.items, outerJoin, enclosing ?? addSemijoin(graph, item, tables, outerJoin));
    } else {
      const table = graph.tables[tables.first];
      table.outerJoin = outerJoin;
      table.semijoin = enclosing;
      table.fromSubquery = enclosing !== undefined;
      const { source } = item;
      if (source.kind === 'json-table') table.lateral = graph.tablesOf(source.document).minus(NON_TABLES);
      if (source.kind === 'derived') {
        table.lateral = graph.setOf(outerColumns(source.query).map((column) => column.relation)).minus(NON_TABLES);
      }
      table.dependsOn = table.dependsOn.union(table.lateral);
    }
    if (outerJoin && outerJoin !== parent) graph.outerJoins.push(outerJoin);
  }
}

function addSemijoin(
  graph: JoinGraph,
  { semijoin, join }: FromItem & { kind: 'nest' },
  tables: TableSet,
  outerJoin?: OuterJoin,
): SemijoinNest | undefined {
  if (!semijoin) return undefined;
  const correlated = graph.setOf(semijoin.correlated).minus(NON_TABLES);
  const needed = semijoin.outer.reduce((set, expr) => set.union(graph.tablesOf(expr)), correlated).minus(NON_TABLES);
  const nest = { anti: join === 'anti', outerJoin, tables, needed, ...semijoin, correlated };
  graph.semijoins.push(nest);
  return nest;
}

/** Takes the conditions of `graph.block`, whose FROM has the shape that `readNests` saw. */
export function adoptConditions(graph: JoinGraph): void {
  graph.where = graph.block.where;
  let next = 0;
  const visit = (item: FromItem): void => {
    if (item.kind === 'nest') item.items.forEach(visit);
    if (isOuterJoined(item)) graph.outerJoins[next++].on = item.on;
  };
  graph.block.from.forEach(visit);
}

/** The inverse of `adoptConditions`. */
export function fromWithConditions(graph: JoinGraph): readonly FromItem[] {
  if (graph.outerJoins.length === 0) return graph.block.from;
  let next = 0;
  const visit = (item: FromItem): FromItem => {
    const inner = item.kind === 'nest' ? { ...item, items: item.items.map(visit) } : item;
    return isOuterJoined(item) ? { ...inner, on: graph.outerJoins[next++].on } : inner;
  };
  return graph.block.from.map(visit);
}

/** Adds what each table's dependencies depend on. False if that makes a cycle. */
export function closeDependencies(graph: JoinGraph): boolean {
  for (const via of graph.tables) {
    for (const table of graph.tables) {
      if (table.dependsOn.has(via.number)) table.dependsOn = table.dependsOn.union(via.dependsOn);
    }
  }
  return graph.tables.every((table) => !table.dependsOn.has(table.number));
}

export function settleDependencies(graph: JoinGraph, trace?: TraceList): void {
  const recursive = BitSet.from(graph.tables.filter((table) => table.source.kind === 'recursive'));
  for (const table of graph.tables) table.dependsOn = table.dependsOn.union(recursive.minus(table.bit));
  if (graph.outerJoins.length > 0 || !recursive.isEmpty) {
    closeDependencies(graph);
    for (const table of graph.tables) table.keyDependsOn = table.dependsOn;
  }
  trace?.item({
    table_dependencies: graph.tables.map((table) => ({
      table: tracedName(table),
      row_may_be_null: table.outerJoin !== undefined || table.ref?.outerJoined === true,
      map_bit: table.number,
      depends_on_map_bits: table.dependsOn.members(),
    })),
  });
}
