// Plans a block's derived tables, and gives them the automatic keys that its conditions could use.
import type { Relation } from '../../expressions/expression.js';
import type { DerivedRows, QueryPlan } from '../../plan/plan.js';
import type { DerivedSource, Query } from '../../query/query.js';
import { isCorrelated } from '../../query/walk.js';
import type { TraceList } from '../../trace/trace.js';
import type { IndexablePredicate } from '../joins/indexable-predicates.js';
import type { QueryPlanner } from '../query-planner.js';
import type { JoinGraph } from './join-graph.js';
import type { JoinTable } from './join-table.js';
import {
  type AutomaticKey,
  automaticKeyBytes,
  canBeKeyPart,
  DISTINCT_KEY,
  temporaryProfile,
} from './temporary-table.js';

const MAX_KEY_PARTS = 16;
const MAX_KEY_BYTES = 1000;
const MAX_KEYS = 64;
const MAX_DISTINCT_KEY_BYTES = 1024;
/** The fewest rows assumed of a table that cannot be read while planning, so that it is not taken for const. */
export const UNREAD_ROWS = 2;

/** One temporary table. All references to a CTE share it. */
export interface Materialization {
  readonly plan: QueryPlan;
  readonly rows: number;
  keys: readonly AutomaticKey[];
  /** The names of the keys that some finished block uses. */
  readonly usedKeys: Set<string>;
  /** The block that has added keys and not yet chosen among them. */
  undecidedIn?: JoinGraph;
}

export function materialize(
  planner: QueryPlanner,
  relation: Relation,
  source: DerivedSource,
  skipped: boolean,
  trace?: TraceList,
): Materialization {
  const shared = source.cte && planner.sharedTables.get(source.cte.id);
  if (shared) return shared;
  const plan = planner.plan(source.query, { kind: 'derived', skipped }, trace);
  const rows = plan.rows <= 1 && isCorrelated(source.query) ? UNREAD_ROWS : plan.rows;
  const keys = distinctKeys(relation, source.query);
  const materialization = { plan, rows, keys, usedKeys: new Set(keys.map((key) => key.name)) };
  if (source.cte && !skipped) planner.sharedTables.set(source.cte.id, materialization);
  return materialization;
}

function distinctKeys(relation: Relation, query: Query): AutomaticKey[] {
  if (query.kind !== 'set' || query.operator !== 'union' || !query.distinct.at(-1)) return [];
  const ordinals = relation.columns.map((_, ordinal) => ordinal);
  const fits =
    ordinals.length <= MAX_KEY_PARTS &&
    ordinals.every((ordinal) => canBeKeyPart(relation, ordinal)) &&
    automaticKeyBytes(relation, ordinals) <= MAX_DISTINCT_KEY_BYTES;
  return fits ? [{ name: DISTINCT_KEY, ordinals }] : [];
}

export function derivedRows(source: DerivedSource, { plan }: Materialization): DerivedRows {
  const { query: _, ...described } = source;
  return { ...described, plan, dependsOn: [] };
}

export function addAutomaticKeys(
  graph: JoinGraph,
  derived: ReadonlyMap<JoinTable, Materialization>,
  predicates: readonly IndexablePredicate[],
): void {
  for (const [table, materialization] of derived) {
    // A table of one row is filled while planning, before keys could be added.
    if ((materialization.undecidedIn ?? graph) !== graph || materialization.rows <= 1) continue;
    materialization.undecidedIn = graph;
    const keys = [...materialization.keys];
    for (const ordinals of wantedKeys(graph, table, predicates)) {
      if (keys.length < MAX_KEYS) keys.push({ name: `<auto_key${keys.length}>`, ordinals });
    }
    materialization.keys = keys;
  }
  for (const [table, { keys }] of derived) {
    const { relation, statistics, outerJoined, readColumns, settings } = table.profile;
    const needs: number[] = [];
    for (const ordinal of readColumns) needs[ordinal] = Infinity;
    const { rows, rowsSource } = statistics;
    table.profile = temporaryProfile({ relation, rows, rowsSource, keys, outerJoined, needs }, settings);
  }
}

/** One key with every compared column, then one for each table that columns are compared with. */
function wantedKeys(graph: JoinGraph, table: JoinTable, predicates: readonly IndexablePredicate[]): number[][] {
  const GENERAL = -1;
  const byPartner = new Map<number, Set<number>>();
  for (const { table: owner, column, values } of predicates) {
    if (owner !== table || !canBeKeyPart(table.relation, column.ordinal)) continue;
    const partners = values.flatMap((value) => (value.kind === 'column' && graph.tableOf(value.relation)) || []);
    for (const partner of [GENERAL, ...partners.map(({ number }) => number)]) {
      byPartner.set(partner, (byPartner.get(partner) ?? new Set<number>()).add(column.ordinal));
    }
  }
  return [...byPartner]
    .sort(([a], [b]) => a - b)
    .map(([, ordinals]) => [...ordinals].sort((a, b) => a - b).slice(0, MAX_KEY_PARTS))
    .filter((ordinals) => automaticKeyBytes(table.relation, ordinals) <= MAX_KEY_BYTES);
}

/** `used` names the key that each derived table is read by. */
export function dropUnusedKeys(
  graph: JoinGraph,
  derived: ReadonlyMap<JoinTable, Materialization>,
  used: (table: JoinTable) => string | undefined,
): void {
  for (const [table, { usedKeys }] of derived) usedKeys.add(used(table) ?? DISTINCT_KEY);
  for (const materialization of derived.values()) {
    if (materialization.undecidedIn !== graph) continue;
    materialization.keys = materialization.keys.filter((key) => materialization.usedKeys.has(key.name));
    materialization.undecidedIn = undefined;
  }
}
