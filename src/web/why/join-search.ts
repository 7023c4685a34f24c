// Reads `considered_execution_plans`: a tree with one entry for each table that was tried after each prefix.
import type { TraceFields } from '../../trace/trace.js';
import type { Candidate } from './alternative.js';
import { itemsOf, numberOf, tableNames, textOf, textsOf } from './trace-fields.js';

type Path = readonly TraceFields[];

function* pathsIn(entries: readonly TraceFields[], before: Path = []): Generator<Path> {
  for (const entry of entries) {
    const rest = itemsOf(entry.rest_of_plan);
    if (rest.length > 0) yield* pathsIn(rest, [...before, entry]);
    else yield [...before, entry];
  }
}

const depthOf = (entry: TraceFields): number => textsOf(entry.plan_prefix).length;
const endOf = (path: Path): TraceFields => path[path.length - 1];
const costOf = (path: Path): number | undefined => numberOf(endOf(path).new_cost_for_plan ?? endOf(path).cost_for_plan);
const aliasOf = (entry: TraceFields): string => tableNames(textOf(entry.table) ?? '').alias;

/** The entries of the winning order, first table first. */
export function winningPath(search: readonly TraceFields[]): Path {
  // A search of limited depth starts again after each table that it fixes, and a later start overrides the rest.
  const byDepth = new Map<number, TraceFields>();
  for (const path of pathsIn(search)) {
    if (endOf(path).chosen === true) for (const entry of path) byDepth.set(depthOf(entry), entry);
  }
  // An order that the query dictates is a flat list with no verdicts.
  return byDepth.size > 0 ? [...byDepth.values()] : search.filter((entry) => entry.table !== undefined);
}

/** For each table that was tried in first place, how far the best order that starts with it came. */
export function startCandidates(search: readonly TraceFields[], winner: Path): Candidate[] {
  const starts = search.filter((entry) => entry.table !== undefined && depthOf(entry) === depthOf(search[0]));
  return starts.map((start) => {
    const won = start.table === winner[0]?.table;
    const best = won ? winner : furthest(start);
    const end = endOf(best);
    const finished = won || end.chosen !== undefined || best.length === winner.length;
    const pruning = end.pruned_by_cost ? 'pruned_by_cost' : 'pruned_by_heuristic';
    const method = [...best.map(aliasOf), ...(finished ? [] : ['…'])].join(' → ');
    return { method, cost: costOf(best), won, cause: finished ? undefined : pruning };
  });
}

/** The longest path from `start` that was costed to its end, and of those the cheapest. */
function furthest(start: TraceFields): Path {
  let best: Path = [start];
  for (const path of pathsIn([start])) {
    const cost = costOf(path);
    if (cost === undefined || path.length < best.length) continue;
    if (path.length > best.length || cost < (costOf(best) ?? Infinity)) best = path;
  }
  return best;
}
