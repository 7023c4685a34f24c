import type { ExplainRow } from '../../explain/traditional.js';
import type { TraceFields } from '../../trace/trace.js';
import { counted } from '../ui/format.js';
import { type Alternative, type Candidate, judge, winnerOf } from './alternative.js';
import { finalAccess } from './final-access.js';
import { chosenRange, rangeCandidates, unusableIndexes } from './range-round.js';
import { fieldsOf, itemsOf, numberOf, tableNames, textOf } from './trace-fields.js';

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

/** All that is known about one table. */
interface Evidence {
  /** Its entry in `rows_estimation`. */
  readonly estimate: TraceFields;
  /** Its entry in the winning join order, and the one before. */
  readonly place?: TraceFields;
  readonly previous?: TraceFields;
  /** The block's second thoughts about ORDER BY and GROUP BY. */
  readonly reorderings: readonly TraceFields[];
  readonly explained?: ExplainRow;
}

interface OpenRound {
  readonly title: string;
  readonly candidates: readonly Candidate[];
}

export function readTable(evidence: Evidence): TableDecision {
  const { estimate } = evidence;
  const analysis = fieldsOf(estimate.range_analysis);
  const note = noteOn(estimate, analysis);
  const rounds = note ? [] : roundsOf(evidence, analysis);
  const weighed = new Set(
    rounds.flatMap(({ candidates }) => candidates.flatMap(({ index }) => index?.split(', ') ?? [])),
  );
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

function roundsOf(
  { estimate, place, previous, reorderings, explained }: Evidence,
  analysis?: TraceFields,
): OpenRound[] {
  const own = analysis ? rangeCandidates(analysis) : [];
  const placed = place ? placeCandidates(place, analysis) : [];
  const rounds: OpenRound[] = [];
  // A round with a single entrant says nothing that the other does not.
  const hasOwnRound = own.length > 1 || (own.length === 1 && !place);
  if (hasOwnRound) rounds.push({ title: 'By its own conditions', candidates: own });
  if (place && !(hasOwnRound && !previous && placed.length === 1))
    rounds.push({ title: placeTitle(previous), candidates: placed });
  rounds.push(...reorderings.flatMap((reordering) => orderRound(reordering, estimate)));

  const final = explained && finalAccess(explained, winnerOf(rounds.at(-1)?.candidates ?? []));
  return final ? [...rounds, { title: 'In the finished plan', candidates: [final] }] : rounds;
}

const placeTitle = (previous: TraceFields | undefined): string =>
  previous
    ? `Joined to the ${counted(numberOf(previous.rows_for_plan) ?? 1, 'row')} before it`
    : 'As the first table to be read';

const LOOKUPS = new Map([
  ['ref', 'Index lookup'],
  ['eq_ref', 'Unique lookup'],
  ['fulltext', 'Full-text search'],
]);

function placeCandidates(place: TraceFields, analysis: TraceFields | undefined): Candidate[] {
  return itemsOf(fieldsOf(place.best_access_path)?.considered_access_paths).map((path) => ({
    ...accessOf(path, analysis),
    rows: numberOf(path.rows ?? path.rows_to_scan),
    cost: numberOf(path.cost),
    won: path.chosen === true,
    cause: path.usable === false ? 'needs_later_table' : textOf(path.cause),
  }));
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
