// Indexes that range analysis considers although no condition restricts their first column.
import type { Index } from '../../catalog/catalog.js';
import type { Constants } from '../../expressions/constants.js';
import type { ColumnRef, Expr } from '../../expressions/expression.js';
import { conjuncts, forEachExpr } from '../../expressions/walk.js';
import type { Block } from '../../query/query.js';
import { BitSet, type IndexSet } from '../../support/bit-set.js';
import type { TraceObject } from '../../trace/trace.js';
import type { TableProfile } from './contract.js';
import { blockAggregates, distinctAggregateColumns } from './grouping.js';
import { isWrittenOverOneTable } from './statement-form.js';

export interface ExtraCandidates {
  /** They hold all the grouped or distinct columns. */
  readonly grouping: IndexSet;
  /** They hold every column of the WHERE. */
  readonly skipScan: IndexSet;
}

const NONE: ExtraCandidates = { grouping: BitSet.EMPTY, skipScan: BitSet.EMPTY };

function columnsIn(exprs: readonly Expr[]): ColumnRef[] {
  const columns: ColumnRef[] = [];
  const collect = (node: Expr): boolean => {
    if (node.kind === 'column') columns.push(node);
    // IN's left operand reaches its subquery as a cached value, not as a column.
    return node.kind !== 'wrapper' || node.role !== 'cache';
  };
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

function indexesHolding(profile: TableProfile, columns: readonly ColumnRef[]): IndexSet {
  if (columns.length === 0 || columns.some((column) => column.relation !== profile.relation)) return BitSet.EMPTY;
  return BitSet.from(
    profile.table.indexes.filter(
      (index) =>
        profile.hints.usable.join.has(index.number) &&
        columns.every(({ ordinal }) => holdsWhole(profile, index, ordinal)),
    ),
  );
}

/** A const table's column has turned into a value where it is in an equality set, or in an enclosing block. */
function whereColumns({ where, relations }: Block, constants: Constants | undefined): ColumnRef[] {
  return conjuncts(where).flatMap((conjunct) => {
    const isValue = (column: ColumnRef): boolean =>
      (conjunct.kind === 'equality-set' || !relations.includes(column.relation)) &&
      constants?.isConstant(column) === true;
    return columnsIn([conjunct]).filter((column) => !isValue(column));
  });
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
  constants?: Constants,
): ExtraCandidates {
  const grouped = groupedExpressions(block);
  if (!grouped) {
    const isAlone = block.relations[0] === profile.relation && isWrittenOverOneTable(block);
    return isAlone
      ? { grouping: BitSet.EMPTY, skipScan: indexesHolding(profile, whereColumns(block, constants)) }
      : NONE;
  }
  const grouping = indexesHolding(profile, columnsIn(grouped.exprs));
  if (!grouping.isSubsetOf(constant)) {
    const nameOf = (number: number): string => profile.table.indexes[number].name;
    trace?.set({ const_keys_added: { keys: grouping.members().map(nameOf), cause: grouped.cause } });
  }
  return { grouping, skipScan: BitSet.EMPTY };
}
