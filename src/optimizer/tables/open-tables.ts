import type { Table } from '../../catalog/catalog.js';
import type { Constants } from '../../expressions/constants.js';
import type { Expr, Relation } from '../../expressions/expression.js';
import type { BaseRows } from '../../plan/plan.js';
import { firstBlockPlan } from '../../plan/walk.js';
import type { BaseSource, FromItem, ResolvedStatement, TableRef } from '../../query/query.js';
import { prunePartitions } from '../../ranges/prune.js';
import type { Settings } from '../../settings/settings.js';
import type { EstimateSource } from '../../statistics/statistics.js';
import type { TraceList } from '../../trace/trace.js';
import type { QueryPlanner } from '../query-planner.js';
import { derivedRows, type Materialization, materialize, UNREAD_ROWS } from './derived-tables.js';
import type { JoinGraph } from './join-graph.js';
import { JoinTable } from './join-table.js';
import { profileOf, type TableUse } from './profile.js';
import { temporaryProfile } from './temporary-table.js';

/** A table of the FROM, with the condition that its rows must meet. */
interface Listed {
  readonly ref: TableRef;
  readonly outerJoined: boolean;
  readonly condition?: Expr;
}

function list(items: readonly FromItem[], outerJoined: boolean, condition: Expr | undefined, into: Listed[]): Listed[] {
  for (const item of items) {
    const own = item.join === 'left' || item.join === 'anti';
    if (item.kind === 'nest') list(item.items, own || outerJoined, own ? item.on : condition, into);
    else into.push({ ref: item, outerJoined: own || outerJoined, condition: own ? item.on : condition });
  }
  return into;
}

/** Plans the derived tables of a FROM. MySQL does so before it looks at the block's own conditions. */
export function materializeAll(
  planner: QueryPlanner,
  refs: readonly TableRef[],
  skipped: boolean,
  trace?: TraceList,
): ReadonlyMap<Relation, Materialization> {
  const materializations = new Map<Relation, Materialization>();
  for (const { relation, source } of refs) {
    if (source.kind === 'derived')
      materializations.set(relation, materialize(planner, relation, source, skipped, trace));
  }
  return materializations;
}

/** Adds the tables of `graph.block` to the graph, with their partitions pruned and their statistics looked up. */
export function openTables(
  planner: QueryPlanner,
  graph: JoinGraph,
  materializations: ReadonlyMap<Relation, Materialization>,
  constants: Constants,
): Map<JoinTable, Materialization> {
  const { settings, statement, statistics } = planner.context;
  const { from, where, relations } = graph.block;
  const listed = list(from, false, where, []);
  const derived = new Map<JoinTable, Materialization>();
  for (const [number, relation] of relations.entries()) {
    const entry = listed.find(({ ref }) => ref.relation === relation);
    if (!entry) continue;
    const { ref, outerJoined, condition } = entry;
    const { source, hints } = ref;
    const needs = planner.readColumns.get(relation) ?? [];
    const temporary = (rows: number, rowsSource: EstimateSource = 'guess') =>
      temporaryProfile({ relation, rows, rowsSource, keys: [], outerJoined, needs }, settings);

    if (source.kind === 'base') {
      planner.baseTables.set(relation, source.table);
      const partitions = remainingPartitions(ref, source, condition, constants, settings);
      const rows: BaseRows = { kind: 'base', statistics: statistics.of(source.table, partitions), partitions };
      const written = statement.targets.some((target) => target.relation === relation);
      const joinedDelete = statement.command === 'delete' && !statement.singleTable;
      const target = !written ? undefined : joinedDelete ? 'costed' : 'read-whole';
      const use: TableUse = {
        relation,
        table: source.table,
        statistics: rows.statistics,
        hints,
        outerJoined,
        needs,
        target,
        writtenColumns: written ? updatedColumns(statement, relation, source.table) : undefined,
      };
      graph.add(new JoinTable(number, profileOf(use, settings), rows, ref));
    } else if (source.kind === 'derived') {
      const materialization = materializations.get(relation) ?? materialize(planner, relation, source, false);
      const profile = temporary(materialization.rows, firstBlockPlan(materialization.plan).join.steps[0]?.rowsSource);
      const table = new JoinTable(number, profile, derivedRows(source, materialization), ref);
      graph.add(table);
      derived.set(table, materialization);
    } else {
      const rows = source.kind === 'recursive' ? Math.max(UNREAD_ROWS, planner.rowsBeforeOperand) : UNREAD_ROWS;
      graph.add(new JoinTable(number, temporary(rows), source, ref));
    }
  }
  return derived;
}

/** The assigned columns, and with them those that have ON UPDATE CURRENT_TIMESTAMP. */
function updatedColumns({ command, assignments }: ResolvedStatement, relation: Relation, table: Table): number[] {
  if (command !== 'update') return [];
  const assigned = assignments.flatMap(({ column }) => (column.relation === relation ? column.ordinal : []));
  return [...assigned, ...table.columns.flatMap(({ stampsUpdates, ordinal }) => (stampsUpdates ? ordinal : []))];
}

function remainingPartitions(
  { relation }: TableRef,
  { table, partitions }: BaseSource,
  condition: Expr | undefined,
  constants: Constants,
  settings: Settings,
): readonly number[] | undefined {
  return table.partitioning && prunePartitions(table, relation, condition, constants, partitions, settings);
}
