// Decides where a block sorts and where it needs temporary tables, before any operator is built.
import type { Aggregate, SortKey } from '../../expressions/expression.js';
import { hasSubquery, isDeterministic, someExpr } from '../../expressions/properties.js';
import type { BlockLayout, Ordering, TableStep } from '../../plan/plan.js';
import type { Block, Query, ResolvedStatement } from '../../query/query.js';
import { blockExpressions, childQueries, referencesOf, tablesOf } from '../../query/walk.js';
import { groupsOnlyBySorting, listAggregates } from './aggregates.js';
import { drivingPosition } from './join.js';
import { usesAny } from './placement.js';
import { orderWindows, type OrderedWindow } from './windows.js';

/** The longest TEXT or BLOB that a sort carries along with its keys. */
const MAX_CARRIED_BLOB_BYTES = 65_535;

/**
 * `stream`: the rows arrive in group order. `sort`: they are buffered and sorted first.
 * `table`: the groups are collected in a temporary table.
 */
type GroupMethod = 'none' | 'stream' | 'sort' | 'table';

export interface Strategy {
  readonly aggregates: readonly Aggregate[];
  readonly windows: readonly OrderedWindow[];
  /** The tables read at run time. */
  readonly steps: readonly TableStep[];
  readonly group: GroupMethod;
  /** The clause for which the driving table is sorted, if any, and by what. */
  readonly drivingSort?: { readonly clause: 'group' | 'order' | 'window'; readonly keys: readonly SortKey[] };
  /** What the final sort orders by; empty if there is none. */
  readonly finalOrder: readonly SortKey[];
  /** The whole result is collected before any of it is used. */
  readonly buffersResult: boolean;
  readonly sortsRowIds: boolean;
}

export function chooseStrategy(layout: BlockLayout, statement: ResolvedStatement): Strategy {
  const { block, ordering, join } = layout;
  const aggregates = listAggregates(block).filter(({ id }) => !layout.knownAggregates?.has(id));
  const windows = block.windows.length > 0 ? orderWindows(block) : [];
  const steps = layout.message ? [] : join.steps.slice(drivingPosition(join));
  if (steps.length === 0) {
    const group = ordering.grouping === 'none' && !block.rollup ? 'none' : 'stream';
    return { aggregates, windows, steps, group, finalOrder: [], buffersResult: false, sortsRowIds: false };
  }
  const group = groupMethod(layout, aggregates, steps[0]);
  const orderBy = remainingOrder(layout, group, steps[0]);
  const drivingSort = drivingSortOf(layout, group, orderBy, windows, steps);
  const finalOrder = drivingSort?.clause === 'order' ? [] : orderBy;
  return {
    aggregates,
    windows,
    steps,
    group,
    drivingSort,
    finalOrder,
    buffersResult: windows.length === 0 && (block.options.bufferResult === true || readsInsertTarget(block, statement)),
    sortsRowIds: (drivingSort !== undefined || finalOrder.length > 0 || group === 'sort') && needsRowIds(block, steps),
  };
}

const yieldsOneRow = ({ access }: TableStep): boolean =>
  access.kind === 'lookup' && (access.type === 'const' || access.type === 'eq_ref');

function groupMethod(
  { block, ordering }: BlockLayout,
  aggregates: readonly Aggregate[],
  driving: TableStep,
): GroupMethod {
  if (ordering.grouping === 'none') return 'none';
  if (ordering.grouping !== 'explicit' || ordering.givenByIndex === 'group') return 'stream';
  if (ordering.simpleGroup && (driving.access.kind === 'loose-scan' || yieldsOneRow(driving))) return 'stream';
  if (!groupsOnlyBySorting(block, aggregates)) return 'table';
  return ordering.simpleGroup ? 'stream' : 'sort';
}

/** A loose scan only goes forward, whatever order its groups are wanted in. */
function looseScanMisorders({ groupBy, givenByIndex }: Ordering, { access }: TableStep): boolean {
  if (access.kind !== 'loose-scan') return false;
  const agrees = ({ expr, descending }: SortKey): boolean =>
    access.index.extendedParts.some(
      (part) => expr.kind === 'column' && part.column.ordinal === expr.ordinal && part.descending === descending,
    );
  return givenByIndex !== 'group' || !groupBy.every(agrees);
}

function remainingOrder({ ordering }: BlockLayout, group: GroupMethod, driving: TableStep): readonly SortKey[] {
  if (ordering.orderAbsorbed) return group === 'table' || looseScanMisorders(ordering, driving) ? ordering.groupBy : [];
  const ordered =
    ordering.givenByIndex === 'order' || (group === 'none' && ordering.simpleOrder && yieldsOneRow(driving));
  return ordered ? [] : ordering.orderBy;
}

function drivingSortOf(
  { ordering, join }: BlockLayout,
  group: GroupMethod,
  orderBy: readonly SortKey[],
  windows: readonly OrderedWindow[],
  steps: readonly TableStep[],
): Strategy['drivingSort'] {
  if (group === 'stream' && ordering.grouping === 'explicit') {
    const ordered =
      ordering.givenByIndex === 'group' || yieldsOneRow(steps[0]) || steps[0].access.kind === 'loose-scan';
    return ordered ? undefined : { clause: 'group', keys: ordering.groupBy };
  }
  if (group !== 'none') return undefined;
  if (windows.length > 0) {
    const keys = windows[0].sortKeys;
    return keys.length > 0 && steps.length === 1 && join.spans.length === 0 ? { clause: 'window', keys } : undefined;
  }
  return orderBy.length > 0 && ordering.simpleOrder && !ordering.distinct
    ? { clause: 'order', keys: orderBy }
    : undefined;
}

function readsInsertTarget(block: Block, { command, targets, query }: ResolvedStatement): boolean {
  if ((command !== 'insert' && command !== 'replace') || query.number !== block.number) return false;
  const target = targets[0].source;
  const reads = (from: Block['from']): boolean =>
    tablesOf(from).some(
      ({ source }) => source.kind === 'base' && target.kind === 'base' && source.table === target.table,
    );
  const readsAnywhere = (inner: Query): boolean =>
    (inner.kind === 'block' && reads(inner.from)) || childQueries(inner).some(readsAnywhere);
  return reads(block.from) || childQueries(block).some((child) => !isDerivedIn(block, child) && readsAnywhere(child));
}

const isDerivedIn = (block: Block, query: Query): boolean =>
  tablesOf(block.from).some(({ source }) => source.kind === 'derived' && source.query === query);

/** A sort keeps only row ids when the rows are too long to carry, or a later operator needs their ids. */
function needsRowIds(block: Block, steps: readonly TableStep[]): boolean {
  const readsLongValues = ({ table, readColumns }: TableStep): boolean =>
    readColumns.some((ordinal) => {
      const { type } = table.columns[ordinal];
      return type.kind === 'string' && type.storage === 'blob' && type.length > MAX_CARRIED_BLOB_BYTES;
    });
  const searchable = steps.some(({ table }) => table.indexes.some((index) => index.kind === 'fulltext'));
  return (
    steps.some(readsLongValues) ||
    (searchable && blockExpressions(block).some((expr) => someExpr(expr, (node) => node.kind === 'match')))
  );
}

/** Every result row is the same, because the select list uses only constants and const tables. */
export function selectsConstants({ block, join }: BlockLayout): boolean {
  const read = join.steps.slice(drivingPosition(join)).map(({ relation }) => relation);
  return block.select.every(({ expr }) => isDeterministic(expr) && !hasSubquery(expr) && !usesAny(expr, read));
}

/** The first of the trailing steps that add no column to the select list, if there are any. */
export function firstUnselectedStep({ block, join }: BlockLayout): number | undefined {
  const { columns } = referencesOf([...block.select.map(({ expr }) => expr), ...(block.having ? [block.having] : [])]);
  const driving = drivingPosition(join);
  let first = join.steps.length;
  while (first > driving && !columns.some(({ relation }) => relation === join.steps[first - 1].relation)) first--;
  return first < join.steps.length ? first : undefined;
}
