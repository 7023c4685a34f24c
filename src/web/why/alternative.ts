import { difference } from '../ui/format.js';

/** One way to read a table, or one way to start a join. */
export interface Alternative {
  readonly method: string;
  readonly index?: string;
  readonly ranges?: readonly string[];
  readonly rows?: number;
  readonly cost?: number;
  /** `ahead` won its round and was beaten in a later one, or goes on to it. */
  readonly outcome: 'chosen' | 'ahead' | 'lost';
  readonly reason: string;
}

/** An alternative as the trace has it, before its round is judged. */
export interface Candidate extends Omit<Alternative, 'outcome' | 'reason'> {
  readonly won: boolean;
  readonly cause?: string;
}

const CAUSES = new Map([
  ['needs_later_table', 'Needs a value from a table that comes later.'],
  ['range_uses_more_keyparts', 'A range scan narrows the same index by more columns.'],
  ['heuristic_index_cheaper', 'The lookup reads the same index at least as narrowly.'],
  ['heuristic_eqref_already_found', 'Not costed: a lookup of a single row was already found.'],
  ['covering_index_better_than_full_scan', 'Not costed: with a covering index at hand, MySQL prefers any lookup.'],
  ['force_index', 'FORCE INDEX rules out a scan.'],
  ['no_valid_range_for_this_index', 'No condition bounds the first column of this index.'],
  ['depends_on_unread_values', 'Its bounds come from another table, so they are unknown at this point.'],
  ['clustered_pk_chosen_by_heuristics', 'One row by primary key: MySQL looks no further.'],
  ['spares_sort', 'This index gives the rows in order, which spares the sort. That overrides the choice above.'],
  ['no_contest', 'No other way was weighed.'],
  ['subquery_runs_once', 'The subquery runs once into a temporary table, so nothing is looked up row by row.'],
  ['index_is_smaller', 'This index holds every column that is needed, so it is scanned in place of the table.'],
  ['revised', 'MySQL revised its choice once the join order, the subqueries and the sorting were settled.'],
  ['incomplete_merge', 'Not every branch of the OR has an index that can be merged.'],
  ['pruned_by_heuristic', 'Not pursued: an earlier start had both fewer rows and a lower cost.'],
]);

/** Each candidate that is the best so far counts as having won, so the last of them is the round's winner. */
export const winnerOf = (candidates: readonly Candidate[]): Candidate | undefined =>
  candidates.findLast(({ won }) => won);

/** Gives the winner first, then the others by cost. */
export function judge(candidates: readonly Candidate[], outcome: 'chosen' | 'ahead'): Alternative[] {
  const winner = winnerOf(candidates);
  const losers = candidates
    .filter((candidate) => candidate !== winner)
    .sort((a, b) => (a.cost ?? Number.MAX_VALUE) - (b.cost ?? Number.MAX_VALUE));
  const judged = losers.map((loser): Alternative => ({ ...loser, outcome: 'lost', reason: whyLost(loser, winner) }));
  return winner ? [{ ...winner, outcome, reason: whyWon(winner, losers) }, ...judged] : judged;
}

function whyWon({ cause = '', cost = 0 }: Candidate, losers: readonly Candidate[]): string {
  const rivals = losers.flatMap((loser) => loser.cost ?? []);
  const standing = rivals.every((rival) => rival >= cost)
    ? 'The cheapest.'
    : 'Preferred, though not the cheapest by this figure.';
  return CAUSES.get(cause) ?? (rivals.length > 0 ? standing : 'Has no rival in this round.');
}

function whyLost({ cause, cost }: Candidate, winner: Candidate | undefined): string {
  if (cause === 'pruned_by_cost') return 'Given up part-way: it already cost more than a complete plan.';
  if (cause !== undefined && cause !== 'cost') return CAUSES.get(cause) ?? `Ruled out: ${cause.replaceAll('_', ' ')}.`;
  if (cost === undefined || winner?.cost === undefined) return 'Costs more.';
  if (cost === winner.cost) return 'A tie, which goes to the one that was considered first.';
  if (cost < winner.cost) return 'Cheaper by this figure, which is not all that MySQL weighs here.';
  return `Costs ${difference(winner.cost, cost)}.`;
}
