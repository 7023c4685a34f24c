// Turns a trace into the decisions that a reader cares about: for each SELECT its join order, and for each table
// the ways to read it that were weighed.
import type { ExplainRow } from '../../explain/traditional.js';
import type { TraceDocument, TraceFields } from '../../trace/trace.js';
import { type Alternative, judge } from './alternative.js';
import { startCandidates, winningPath } from './join-search.js';
import { readTable, type TableDecision } from './table-decision.js';
import { findAll, itemsOf, numberOf, tableNames, textOf } from './trace-fields.js';

export interface BlockDecisions {
  readonly select?: number;
  /** Empty unless there was a choice. */
  readonly joinOrders: readonly Alternative[];
  readonly tables: readonly TableDecision[];
}

export function readDecisions({ steps }: TraceDocument, explain: readonly ExplainRow[]): BlockDecisions[] {
  const blocks = [...findAll(steps, 'join_optimization')].map((block) => readBlock(block, explain));
  // The result of a UNION is read as a table with no name.
  return blocks.filter(({ tables }) => tables.some(({ alias }) => alias !== ''));
}

function readBlock(block: TraceFields, explain: readonly ExplainRow[]): BlockDecisions {
  const select = numberOf(block['select#']);
  const steps = itemsOf(block.steps);
  // A one-table UPDATE or DELETE has no search, and its range analysis is a step of its own.
  const estimates = steps.flatMap((step) => (step.range_analysis ? [step] : itemsOf(step.rows_estimation)));
  const search = steps.flatMap((step) => itemsOf(step.considered_execution_plans));
  const reorderings = steps.flatMap((step) => itemsOf([step.reconsidering_access_paths_for_index_ordering ?? null]));
  const path = winningPath(search);
  const starts = startCandidates(search, path);

  const unplaced = estimates.filter(({ table }) => !path.some((place) => place.table === table));
  const placed = path.map((place, at) => ({
    estimate: estimates.find(({ table }) => table === place.table) ?? { table: place.table },
    place,
    previous: at > 0 ? path[at - 1] : undefined,
  }));
  const tables = [...unplaced.map((estimate) => ({ estimate })), ...placed].map((known) =>
    readTable({ ...known, reorderings, explained: rowOf(known.estimate, select, explain) }),
  );
  return { select, joinOrders: starts.length > 1 ? judge(starts, 'chosen') : [], tables };
}

/** A merged subquery's tables keep its id, so the id only settles between tables of one alias. */
function rowOf(
  estimate: TraceFields,
  select: number | undefined,
  explain: readonly ExplainRow[],
): ExplainRow | undefined {
  const { alias } = tableNames(textOf(estimate.table) ?? '');
  const named = explain.filter(
    ({ table, select_type: role }) => table === alias && role !== 'INSERT' && role !== 'REPLACE',
  );
  const rows = named.length > 1 ? named.filter(({ id }) => id === select) : named;
  return rows.length === 1 ? rows[0] : undefined;
}
