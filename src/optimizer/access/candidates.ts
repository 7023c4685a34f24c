// Indexes that range analysis considers although no condition restricts their first column.
import type { Index } from '../../catalog/catalog.js';
import type { ColumnRef, Expr } from '../../expressions/expression.js';
import { forEachExpr } from '../../expressions/walk.js';
import type { Block } from '../../query/query.js';
import { BitSet, type IndexSet } from '../../support/bit-set.js';
import type { TraceObject } from '../../trace/trace.js';
import type { TableProfile } from './contract.js';
import { blockAggregates, distinctAggregateColumns } from './grouping.js';

export interface ExtraCandidates {
  /** They hold all the grouped or distinct columns. */
  readonly grouping: IndexSet;
  /** They hold every column of the WHERE. */
  readonly skipScan: IndexSet;
}

const NONE: ExtraCandidates = { grouping: BitSet.EMPTY, skipScan: BitSet.EMPTY };

function columnsIn(exprs: readonly Expr[]): ColumnRef[] {
  const columns: ColumnRef[] = [];
  const collect = (node: Expr): void => void (node.kind === 'column' && columns.push(node));
  for (const expr of exprs) forEachExpr(expr, collect);
  return columns;
}

/** Every index holds the primary key's columns, even a fulltext one. */
function holdsWhole({ table }: TableProfile, index: Index, ordinal: number): boolean {
  const isIn = ({ parts }: Index): boolean =>
    parts.some((part) => part.column.ordinal === ordinal && part.prefix === undefined);
  if (index.kind === 'spatial') return false;
  return (index.kind === 'btree' && isIn(index)) || (table.primaryKey !== undefined && isIn(table.primaryKey));
}

function indexesHolding(profile: TableProfile, exprs: readonly Expr[]): IndexSet {
  const columns = columnsIn(exprs);
  if (columns.length === 0 || columns.some((column) => column.relation !== profile.relation)) return BitSet.EMPTY;
  return BitSet.from(
    profile.table.indexes.filter(
      (index) =>
        profile.hints.usable.join.has(index.number) &&
        columns.every(({ ordinal }) => holdsWhole(profile, index, ordinal)),
    ),
  );
}

function groupedExpressions(block: Block): { exprs: readonly Expr[]; cause: string } | undefined {
  if (block.groupBy.length > 0) return { exprs: block.groupBy, cause: 'group_by' };
  if (block.distinct) return { exprs: block.select.map((item) => item.expr), cause: 'distinct' };
  const exprs = distinctAggregateColumns(block, blockAggregates(block));
  return exprs && { exprs, cause: 'indexed_distinct_aggregate' };
}

/** `trace` receives `const_keys_added`, unless the indexes are all among the `constant` candidates already. */
export function groupingCandidates(
  profile: TableProfile,
  block: Block,
  trace?: TraceObject,
  constant: IndexSet = BitSet.EMPTY,
): ExtraCandidates {
  const grouped = groupedExpressions(block);
  if (!grouped) {
    if (!block.where || block.relations.length > 1) return NONE;
    return { grouping: BitSet.EMPTY, skipScan: indexesHolding(profile, [block.where]) };
  }
  const grouping = indexesHolding(profile, grouped.exprs);
  if (!grouping.isSubsetOf(constant)) {
    const nameOf = (number: number): string => profile.table.indexes[number].name;
    trace?.set({ const_keys_added: { keys: grouping.members().map(nameOf), cause: grouped.cause } });
  }
  return { grouping, skipScan: BitSet.EMPTY };
}
