// A single-table UPDATE or DELETE has one range analysis and no join planning.
import type { Index } from '../catalog/catalog.js';
import { column } from '../expressions/build.js';
import { unwrap } from '../expressions/properties.js';
import type { Access } from '../plan/access.js';
import type { NoPlanMessage, Ordering, TableStep } from '../plan/plan.js';
import type { ResolvedStatement } from '../query/query.js';
import { BitSet } from '../support/bit-set.js';
import type { TraceList } from '../trace/trace.js';
import { indexOf, reversed, usedColumns } from './access/range-access.js';
import { Placement } from './joins/placement.js';
import { cheaperOrdering } from './ordering/cheaper-ordering.js';
import { trivialOrdering } from './ordering/clauses.js';
import { type OrderKey, orderKeys, readingOrder } from './ordering/index-order.js';
import { constantIn } from './ordering/simplify-list.js';
import { Equalities } from './refinement/equalities.js';
import { joinSequenceOf } from './refinement/join-sequence.js';
import type { RefinedJoin } from './refinement/refine.js';
import { type Refinement, type Step, TABLE_SCAN } from './refinement/step.js';
import { tracedName } from './tables/traced-name.js';

export function planSingleTableChange(
  tools: Pick<Refinement, 'context' | 'graph' | 'constants' | 'ranges'>,
  trace?: TraceList,
): RefinedJoin | NoPlanMessage {
  const { context, graph, constants, ranges } = tools;
  const [table] = graph.tables;
  const { profile, source } = table;
  if (source.kind === 'base' && source.partitions?.length === 0) return 'No matching rows after partition pruning';

  const placement = new Placement(table);
  placement.readCost = table.scanCost;
  const step: Step = {
    table,
    placement,
    before: BitSet.EMPTY,
    brings: table.bit,
    access: TABLE_SCAN,
    rows: table.rows,
    filter: 1,
    keepsRange: true,
    shownAsTableScan: false,
  };
  const sequence = { steps: [step], spans: [] };
  new Equalities(graph, [sequence]).substituteAll();
  const { where, limit } = graph;
  step.condition = where;
  if (where) {
    const question = {
      condition: where,
      candidates: profile.hints.usable.join,
      limit,
      trace: trace?.item({ table: tracedName(table) }),
    };
    if (ranges.analyse(table, question).impossible) return 'Impossible WHERE';
  }

  for (const { number, parts } of profile.table.indexes) {
    const fixed = parts.map(
      (part) => where && constantIn(where, column(table.relation, part.column.ordinal), constants),
    );
    table.constantParts[number] = fixed.reduce((mask, value, at) => (value ? mask | (1 << at) : mask), 0);
  }
  const keys = orderKeys(graph.block.orderBy).filter(({ expr }) => !(where && constantIn(where, expr, constants)));
  const ordered = keys.length > 0 ? orderedAccess(step, keys, limit) : undefined;
  const { primaryKey } = profile.table;
  const scan: Access =
    context.statement.command === 'update' && primaryKey
      ? { kind: 'index-scan', index: primaryKey, backward: false }
      : TABLE_SCAN;
  step.access = ordered ?? table.range ?? scan;
  if (table.range) step.rows = table.range.rows;
  else if (!where && limit !== Infinity && (ordered || keys.length === 0)) step.rows = limit;

  const ordering: Ordering = { ...trivialOrdering(graph.block), orderBy: keys, givenByIndex: ordered && 'order' };
  return { join: joinSequenceOf(graph, sequence), ordering };
}

/** One equality on every part of a unique index. */
function findsOneRow(access: Access): boolean {
  if (access.kind !== 'range' || !access.index.unique || access.ranges.length !== 1) return false;
  const [{ start, end }] = access.ranges;
  return (
    access.rows === 1 &&
    start.length === access.index.parts.length &&
    start.every((value, at) => value !== null && String(value) === String(end[at]))
  );
}

function orderedAccess(step: Step, keys: readonly OrderKey[], limit: number): Access | undefined {
  const { table } = step;
  const { range } = table;
  if (range && findsOneRow(range)) return range;
  if (keys.some(({ expr }) => unwrap(expr).kind !== 'column')) return undefined;
  if (range) {
    const index = indexOf(range);
    const order = index && readingOrder(table, index, keys);
    return !order?.allowsRanges ? undefined : order.backward ? reversed(range) : range;
  }
  if (limit === Infinity) return undefined;
  table.matchingRows = table.rows;
  const winner = cheaperOrdering({
    step,
    later: [],
    keys,
    clause: 'order',
    candidates: table.profile.hints.usable.order,
    limit,
  });
  return winner && { kind: 'index-scan', index: winner.index, backward: winner.backward };
}

/** An UPDATE must collect its rows first if changing them could move them within what it reads. */
export function mustBufferRows(
  { command, assignments }: ResolvedStatement,
  step: TableStep,
  { orderBy, givenByIndex }: Ordering,
): boolean {
  if (command !== 'update' || (orderBy.length > 0 && !givenByIndex)) return false;
  if (orderBy.length > 0) return true;
  const { access, table, source } = step;
  const columnsOf = (index?: Index) =>
    [...(index?.parts ?? []), ...(table.primaryKey?.parts ?? [])].map((part) => part.column.ordinal);
  const read = findsOneRow(access)
    ? []
    : 'index' in access
      ? columnsOf(access.index)
      : 'rows' in access
        ? [...usedColumns(access), ...columnsOf()]
        : [];
  const { scheme, subscheme } = table.partitioning ?? {};
  const spread = source.kind === 'base' && (source.partitions?.length ?? 0) > 1;
  const placing = spread
    ? [...(scheme?.columns ?? []), ...(subscheme?.columns ?? [])].map(({ ordinal }) => ordinal)
    : [];
  return [...read, ...placing].some((ordinal) =>
    assignments.some((assignment) => assignment.column.ordinal === ordinal),
  );
}
