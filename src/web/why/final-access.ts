// After the search MySQL may still change how a table is read, with little or nothing in the trace to say so.
// EXPLAIN has the last word.
import type { ExplainRow } from '../../explain/traditional.js';
import type { Candidate } from './alternative.js';

/** For each EXPLAIN type: its name, and the methods that it agrees with. */
const TYPES = new Map<ExplainRow['type'], readonly [method: string, agreeing: RegExp]>([
  ['ALL', ['Full table scan', /^Full table/]],
  ['index', ['Full index scan', /^Covering|order$/]],
  ['range', ['Range scan', /^(Range|Skip|Loose)|order$/]],
  ['index_merge', ['Index merge', /^Index (merge|intersection)/]],
  ['ref', ['Index lookup', /lookup$|order$/]],
  ['ref_or_null', ['Index lookup', /lookup$/]],
  ['eq_ref', ['Unique lookup', /lookup$/]],
]);

/** The access that EXPLAIN shows, if it is not the `winner` of the last round. */
export function finalAccess(row: ExplainRow, winner: Candidate | undefined): Candidate | undefined {
  const type = TYPES.get(row.type);
  if (!type) return undefined;
  const [method, agreeing] = type;
  const index = row.key ?? undefined;
  if (winner && agreeing.test(winner.method) && (row.type === 'index_merge' || winner.index === index))
    return undefined;
  return { method, index, rows: row.rows ?? undefined, won: true, cause: causeOf(row, winner) };
}

function causeOf({ type, select_type: role, Extra: notes }: ExplainRow, winner: Candidate | undefined): string {
  if (!winner) return 'no_contest';
  if (role === 'MATERIALIZED' || role === 'SUBQUERY') return 'subquery_runs_once';
  const scansCover = type === 'index' && winner.method.startsWith('Full table') && /Using index(;|$)/.test(notes ?? '');
  return scansCover ? 'index_is_smaller' : 'revised';
}
