// A second range analysis for scans, now that the tables before each one and the use of LIMIT are known.
import { and } from '../../expressions/build.js';
import type { Expr } from '../../expressions/expression.js';
import { conjuncts } from '../../expressions/walk.js';
import { BitSet, type IndexSet } from '../../support/bit-set.js';
import type { TraceList, TraceObject } from '../../trace/trace.js';
import { indexOf, reversed } from '../access/range-access.js';
import { cheaperOrdering, mayPreferOrdering } from '../ordering/cheaper-ordering.js';
import { orderKeys, readingOrder } from '../ordering/index-order.js';
import type { JoinGraph } from '../tables/join-graph.js';
import { OUTER_REFERENCE } from '../tables/join-table.js';
import type { RangeQuestion } from '../tables/range-analyser.js';
import { tracedName } from '../tables/traced-name.js';
import { innerSteps, isLookup, joinsAround, type Refinement, type Sequence, type Step, TABLE_SCAN } from './step.js';

/** A range this small is kept rather than planned again for each row. */
const DYNAMIC_RANGE_MIN_ROWS = 100;

type Recheck = Pick<RangeQuestion, 'candidates' | 'order'>;

/** A block with an outer join has a WHERE, if only TRUE. */
const isConditional = ({ where, outerJoins }: JoinGraph): boolean => where !== undefined || outerJoins.length > 0;

/** False if it proves the block empty. */
export function recheckScans(refinement: Refinement, trace?: TraceList): boolean {
  for (const sequence of refinement.sequences) {
    for (const step of sequence.steps) {
      const { table, condition, keepsRange, placement } = step;
      if (isLookup(step) || keepsRange || table.isTemporary) continue;
      if (!condition && joinsAround(step, sequence).length === 0 && isConditional(refinement.graph)) continue;
      if (!placement.looseScan && !recheck(refinement, sequence, step, trace)) return false;
      considerDynamicRange(sequence, step);
    }
  }
  return true;
}

/** The conditions that narrow a step's rows: those that no guard can switch off, and its ON. */
export function rangeCondition(step: Step, on?: Expr): Expr | undefined {
  const terms = [...conjuncts(step.condition).filter((term) => term.kind !== 'guard'), ...conjuncts(on)];
  return terms.length > 0 ? and(terms) : undefined;
}

function onOf(sequence: Sequence, step: Step): Expr | undefined {
  const [join] = joinsAround(step, sequence);
  return join && innerSteps(join, sequence)[0] === step ? join.on : undefined;
}

function recheck(refinement: Refinement, sequence: Sequence, step: Step, trace?: TraceList): boolean {
  const { graph, ranges, main, isSubquery } = refinement;
  const { table } = step;
  const { foundRows } = graph.block.options;
  const follows = step !== main.steps[0] || graph.constTables.length > 0;
  const correlated = isSubquery && graph.where !== undefined && graph.tablesOf(graph.where).has(OUTER_REFERENCE);
  const notFirst = isConditional(graph) && !table.possibleKeys.equals(table.constantKeys) && (follows || correlated);
  const lowLimit =
    step === main.steps[0] && !table.constantKeys.isEmpty && graph.limit < step.rows * step.filter && !foundRows;
  if (!notFirst && !lowLimit) return true;

  const reason = notFirst
    ? { recheck_reason: 'not_first_table' }
    : { recheck_reason: 'low_limit', limit: graph.limit, row_estimate: step.rows * step.filter };
  const entry: TraceObject | undefined = trace
    ?.item({ table: tracedName(table) })
    ?.object('rechecking_index_usage', reason);
  const question = notFirst ? { candidates: table.possibleKeys } : questionForLimit(refinement, step);
  if (!question) return true;

  const on = onOf(sequence, step);
  const hadRange = table.range !== undefined;
  const { impossible } = ranges.analyse(table, {
    condition: rangeCondition(step, on),
    limit: foundRows ? Infinity : graph.limit,
    knownAtRunTime: (expr) => graph.needs(expr).isSubsetOf(step.before),
    trace: entry,
    ...question,
  });
  if (impossible && !table.outerJoin && !sequence.nest?.anti) return false;
  if (table.range || hadRange) {
    step.access = table.range ?? TABLE_SCAN;
    step.stale = 'access';
  }
  return true;
}

/** With a low LIMIT, an index that gives the ORDER BY may beat the cheapest range. An absent ORDER BY suits any. */
function questionForLimit(refinement: Refinement, step: Step): Recheck | undefined {
  const { graph } = refinement;
  const { table } = step;
  const { range, profile } = table;
  const keys = orderKeys(graph.block.orderBy);
  const index = range && indexOf(range);
  const order = index && readingOrder(table, index, keys);
  if (range && order?.allowsRanges) {
    const kept = order.backward ? reversed(range) : range;
    if (kept) {
      step.access = table.range = kept;
      return undefined;
    }
  }
  if (!mayPreferOrdering(step, 'order')) return { candidates: table.possibleKeys };
  const { usable, forced } = profile.hints;
  const candidates = forced.order ? table.possibleKeys.intersect(usable.order) : table.possibleKeys;
  const winner = cheaperOrdering({
    step,
    later: refinement.main.steps.slice(1),
    keys,
    clause: 'order',
    candidates,
    limit: graph.limit,
  });
  return winner && { candidates: BitSet.of(winner.index.number), order: winner.backward ? 'descending' : 'ascending' };
}

function considerDynamicRange(sequence: Sequence, step: Step): void {
  const { table } = step;
  const { estimates, runTimeKeys, range } = table;
  if (runTimeKeys.isEmpty && !range) return;
  const estimated: IndexSet = BitSet.from(table.profile.table.indexes.filter((index) => estimates[index.number]));
  if (estimated.union(runTimeKeys).isSubsetOf(BitSet.from(table.lookups.map(({ index }) => index)))) return;
  table.possibleKeys = table.possibleKeys.union(estimated).union(runTimeKeys);
  const condition = rangeCondition(step, onOf(sequence, step));
  if (runTimeKeys.isEmpty || !condition || !(estimated.isEmpty || (range && range.rows >= DYNAMIC_RANGE_MIN_ROWS)))
    return;
  if (step.access.kind !== 'table-scan') step.stale = 'access';
  step.access = { kind: 'dynamic-range', indexes: table.possibleKeys, condition };
}
