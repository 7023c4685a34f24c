// Turns a trace into the decisions that a reader cares about: for each SELECT its join order, and for each table
// the ways to read it that were weighed.
import type { TraceDocument, TraceFields } from '../../trace/trace.js';
import { counted } from '../ui/format.js';
import { type Alternative, type Candidate, judge } from './alternative.js';
import { startCandidates, winningPath } from './join-search.js';
import { chosenRange, rangeCandidates, unusableIndexes } from './range-round.js';
import { fieldsOf, findAll, itemsOf, numberOf, tableNames, textOf } from './trace-fields.js';

export interface Round {
  readonly title: string;
  readonly alternatives: readonly Alternative[];
}

export interface TableDecision {
  readonly table: string;
  readonly alias: string;
  /** In the order in which MySQL holds them. Costs compare within a round only. */
  readonly rounds: readonly Round[];
  readonly unusableIndexes: readonly string[];
  /** Why there was nothing to decide. */
  readonly note?: string;
}

export interface BlockDecisions {
  readonly select?: number;
  /** Empty unless there was a choice. */
  readonly joinOrders: readonly Alternative[];
  readonly tables: readonly TableDecision[];
}

export function readDecisions({ steps }: TraceDocument): BlockDecisions[] {
  return [...findAll(steps, 'join_optimization')].map(readBlock).filter(({ tables }) => tables.length > 0);
}

function readBlock(block: TraceFields): BlockDecisions {
  const steps = itemsOf(block.steps);
  const estimates = steps.flatMap((step) => itemsOf(step.rows_estimation));
  const search = steps.flatMap((step) => itemsOf(step.considered_execution_plans));
  const path = winningPath(search);
  const starts = startCandidates(search, path);
  const switches = steps.flatMap((step) => itemsOf([step.reconsidering_access_paths_for_index_ordering ?? null]));

  const unjoined = estimates.filter(({ table }) => !path.some((entry) => entry.table === table));
  const joined = path.map((entry, at) => {
    const estimate = estimates.find(({ table }) => table === entry.table) ?? { table: entry.table };
    const place = placeRound(entry, path[at - 1], path.length, fieldsOf(estimate.range_analysis));
    return readTable(estimate, [place, ...switches.flatMap((change) => orderRound(change, entry))]);
  });
  return {
    select: numberOf(block['select#']),
    joinOrders: starts.length > 1 ? judge(starts, 'chosen') : [],
    tables: [...unjoined.map((estimate) => readTable(estimate, [])), ...joined],
  };
}

interface OpenRound {
  readonly title: string;
  readonly candidates: readonly Candidate[];
}

function readTable(estimate: TraceFields, later: readonly OpenRound[]): TableDecision {
  const analysis = fieldsOf(estimate.range_analysis);
  const note = noteOn(estimate, analysis);
  const own = analysis && !note ? rangeCandidates(analysis) : [];
  const hadChoice = own.length > (later.length > 0 ? 1 : 0);
  const rounds = [...(hadChoice ? [{ title: 'By its own conditions', candidates: own }] : []), ...later];
  const weighed = new Set(rounds.flatMap(({ candidates }) => candidates.map(({ index }) => index)));
  return {
    ...tableNames(textOf(estimate.table) ?? ''),
    rounds: rounds.map(({ title, candidates }, at) => ({
      title,
      alternatives: judge(candidates, at === rounds.length - 1 ? 'chosen' : 'ahead'),
    })),
    unusableIndexes: unusableIndexes(analysis).filter((index) => !weighed.has(index)),
    note,
  };
}

function noteOn(estimate: TraceFields, analysis: TraceFields | undefined): string | undefined {
  if (analysis?.impossible_range || textOf(estimate.cause)?.startsWith('impossible'))
    return 'No row can meet the conditions, so the table is not read.';
  if (estimate.table_type) return 'At most one row can match, so it is read once, while the query is planned.';
  return undefined;
}

const LOOKUPS = new Map([
  ['ref', 'Index lookup'],
  ['eq_ref', 'Unique lookup'],
  ['fulltext', 'Full-text search'],
]);

function placeRound(
  entry: TraceFields,
  previous: TraceFields | undefined,
  tables: number,
  analysis?: TraceFields,
): OpenRound {
  const candidates = itemsOf(fieldsOf(entry.best_access_path)?.considered_access_paths).map((path): Candidate => ({
    ...accessOf(path, analysis),
    rows: numberOf(path.rows ?? path.rows_to_scan),
    cost: numberOf(path.cost),
    won: path.chosen === true,
    cause: path.usable === false ? 'needs_later_table' : textOf(path.cause),
  }));
  if (!previous)
    return { title: tables > 1 ? 'As the first table of the join' : 'With lookups considered', candidates };
  return { title: `Joined to the ${counted(numberOf(previous.rows_for_plan) ?? 1, 'row')} before it`, candidates };
}

function accessOf(path: TraceFields, analysis: TraceFields | undefined): Pick<Candidate, 'method' | 'index'> {
  const lookup = LOOKUPS.get(textOf(path.access_type) ?? '');
  if (lookup) return { method: lookup, index: textOf(path.index) };
  const covering = fieldsOf(analysis?.best_covering_index_scan);
  const scan = covering?.chosen ? { method: 'Covering index scan', index: textOf(covering.index) } : undefined;
  const { method = 'Full table scan', index } = (path.access_type === 'range' ? chosenRange(analysis) : scan) ?? {};
  return { method: path.using_join_cache ? `${method}, hash joined` : method, index };
}

function orderRound(change: TraceFields, { table }: TraceFields): OpenRound[] {
  const summary = fieldsOf(change.index_order_summary);
  if (!summary?.plan_changed || summary.table !== table) return [];
  const candidate = { method: 'Read in index order', index: textOf(summary.index), won: true, cause: 'spares_sort' };
  return [{ title: `Reconsidered for ${textOf(change.clause) ?? 'ORDER BY'}`, candidates: [candidate] }];
}
