// Whether a block's shape allows a loose scan, whatever the index.
import type { Aggregate, ColumnRef, Expr } from '../../expressions/expression.js';
import { hasSubquery, someExpr, unwrap } from '../../expressions/properties.js';
import { sameColumn } from '../../expressions/walk.js';
import type { Block } from '../../query/query.js';
import { indexMismatch } from '../../ranges/index-compatibility.js';
import type { Ranges } from '../../ranges/restriction.js';
import type { TraceObject } from '../../trace/trace.js';
import { isMemberType } from '../../values/type-info.js';
import type { RangeRequest } from './contract.js';
import { blockAggregates, distinctAggregateColumns, isDistinctAggregate, isExtreme, plainColumns } from './grouping.js';
import { isPlainChange, isWrittenOverOneTable } from './statement-form.js';

export interface Extreme {
  readonly column: ColumnRef;
  readonly min: boolean;
  readonly max: boolean;
}

export interface GroupedQuery {
  /** They must be the index's leading parts, in this order. */
  readonly groupBy: readonly ColumnRef[];
  /** They must fill the parts after those, in any order. */
  readonly distinct: readonly ColumnRef[];
  readonly hasDistinctAggregate: boolean;
  readonly extreme: Extreme | undefined;
}

export const mentions = (expr: Expr, test: (column: ColumnRef) => boolean): boolean =>
  someExpr(expr, (node) => node.kind === 'column' && test(node));

function blockObstacle(request: RangeRequest): string | undefined {
  const { block, profile, order } = request;
  if (isPlainChange(request)) return 'no_join';
  if (block.relations.length > 1) {
    if (!isWrittenOverOneTable(block)) return 'not_single_table';
    if (block.relations[0] !== profile.relation) return 'not_original_query_table';
  }
  if (block.rollup) return 'rollup';
  return order === 'descending' ? 'cannot_do_reverse_ordering' : undefined;
}

/** Null if the MIN and MAX calls are not all over one bare column. */
function extremeOf(aggregates: readonly Aggregate[]): Extreme | null | undefined {
  const calls = aggregates.filter(isExtreme);
  if (calls.length === 0) return undefined;
  const columns = plainColumns(calls.map((call) => call.args[0]));
  if (!columns?.every((column) => sameColumn(column, columns[0]))) return null;
  const has = (name: string): boolean => calls.some((call) => call.name === name);
  return { column: columns[0], min: has('min'), max: has('max') };
}

function whereObstacle({ where }: Block, ranges: Ranges | undefined, extreme: Extreme | undefined): string | undefined {
  if (ranges) return ranges.merges.length > 0 ? 'disjuntive_predicate_present' : undefined;
  if (!where || !extreme) return undefined;
  const isOwn = (column: ColumnRef): boolean => sameColumn(column, extreme.column);
  const mixes = mentions(where, isOwn) && mentions(where, (column) => !isOwn(column));
  return mixes ? 'minmax_keypart_in_disjunctive_query' : undefined;
}

export function groupedQueryOf(
  request: RangeRequest,
  ranges: Ranges | undefined,
  trace: TraceObject | undefined,
): GroupedQuery | undefined {
  const { block } = request;
  const refuse = (cause: string): undefined => void trace?.set({ chosen: false, cause });
  const obstacle = blockObstacle(request);
  if (obstacle) return refuse(obstacle);
  const aggregates = blockAggregates(block);
  const counted = distinctAggregateColumns(block, aggregates);
  if (block.groupBy.length === 0 && !block.distinct && !counted) return refuse('not_group_by_or_distinct');
  if (block.aggregated && block.relations.length > 1) return refuse('Multi_table_with_aggregate');
  if (!aggregates.every((aggregate) => isExtreme(aggregate) || (counted && isDistinctAggregate(aggregate)))) {
    return refuse('not_applicable_aggregate_function');
  }
  const extreme = extremeOf(aggregates);
  if (extreme === null) return undefined;
  if (extreme && counted) return refuse('have_both_agg_distinct_and_min_max');
  const inWhere = whereObstacle(block, ranges, extreme);
  if (inWhere) return refuse(inWhere);

  if (block.distinct) trace?.set({ distinct_query: true });
  const selected = block.distinct ? plainColumns(block.select.map((item) => item.expr)) : [];
  if (!selected) return undefined;
  const groupBy = plainColumns(block.groupBy);
  if (!groupBy) return refuse('group_field_is_expression');
  const distinct = counted ?? (groupBy.length === 0 ? selected : []);
  return { groupBy, distinct, hasDistinctAggregate: counted !== undefined, extreme };
}

/** The scan finds a group's least and greatest entries by ranges alone, so every test of the column must be one. */
export function testsOnlyByRanges(request: RangeRequest, condition: Expr, column: ColumnRef): boolean {
  if (condition.kind === 'and' || condition.kind === 'or') {
    return condition.args.every((arg) => testsOnlyByRanges(request, arg, column));
  }
  if (hasSubquery(condition)) return false;
  if (!mentions(condition, (other) => sameColumn(other, column))) return true;
  if (condition.kind === 'is-null') return unwrap(condition.args[0]).kind === 'column';
  const isEquality =
    condition.kind === 'equality-set' || (condition.kind === 'comparison' && condition.operator === '=');
  if (!isEquality && (isMemberType(column.type) || (condition.kind !== 'comparison' && condition.kind !== 'between'))) {
    return false;
  }
  const values = condition.args.filter((arg) => request.constants.isConstant(arg));
  return (
    values.length === condition.args.length - 1 &&
    condition.args.some((arg) => unwrap(arg).kind === 'column') &&
    values.every((value) => !indexMismatch(column, value, '<'))
  );
}
