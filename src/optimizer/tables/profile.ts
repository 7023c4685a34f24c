import type { Index, KeyPart, Table } from '../../catalog/catalog.js';
import type { Relation } from '../../expressions/expression.js';
import type { TableHints } from '../../query/query.js';
import type { Settings } from '../../settings/settings.js';
import type { TableStatistics } from '../../statistics/statistics.js';
import { BitSet, type IndexSet } from '../../support/bit-set.js';
import type { TableProfile } from '../access/contract.js';
import { indexMapOf } from './index-map.js';
import type { ColumnNeeds } from './read-columns.js';

export interface TableUse {
  readonly relation: Relation;
  readonly table: Table;
  readonly statistics: TableStatistics;
  readonly hints: TableHints;
  readonly outerJoined: boolean;
  readonly needs: ColumnNeeds;
  /** A target's rows are read whole. That of a multi-table DELETE is `costed` as if an index could cover it. */
  readonly target?: 'read-whole' | 'costed';
  readonly writtenColumns?: readonly number[];
}

const extendedParts = (index: Index): readonly KeyPart[] => index.extendedParts;
const declaredParts = (index: Index): readonly KeyPart[] => index.parts;

export function profileOf(use: TableUse, settings: Settings): TableProfile {
  const { relation, table, statistics, hints, outerJoined } = use;
  const readColumns: number[] = [];
  use.needs.forEach((_, ordinal) => readColumns.push(ordinal));
  const covering = use.target === 'read-whole' ? BitSet.EMPTY : coveringIndexes(use, readColumns);
  return {
    relation,
    table,
    statistics,
    hints,
    settings,
    readColumns,
    writtenColumns: use.writtenColumns ?? [],
    covering,
    shortestCovering: shortestIndex(table, covering),
    isTarget: use.target !== undefined,
    outerJoined,
    partsOf: settings.optimizer_switch.use_index_extensions ? extendedParts : declaredParts,
  };
}

function coveringIndexes({ table, hints, needs }: TableUse, readColumns: readonly number[]): IndexSet {
  const { btrees, holding } = indexMapOf(table);
  const { join, group, order } = hints.usable;
  let covering = btrees.intersect(join.union(group).union(order));
  for (const ordinal of readColumns) {
    const characters = needs[ordinal] ?? Infinity;
    let sufficient = holding[ordinal];
    if (characters !== Infinity) {
      const fits = (part: KeyPart): boolean => part.column.ordinal === ordinal && characters <= (part.prefix ?? 0);
      sufficient = sufficient.union(BitSet.from(table.indexes.filter((index) => index.parts.some(fits))));
    }
    covering = covering.intersect(sufficient);
  }
  return covering;
}

/** The primary key is as wide as the table, so it wins only against an index that is too. */
function shortestIndex({ indexes, primaryKey, columns }: Table, among: IndexSet): Index | undefined {
  if (among.isEmpty) return undefined;
  let shortest: Index | undefined;
  for (const index of indexes) {
    if (index === primaryKey || !among.has(index.number)) continue;
    if (!shortest || index.keyBytes < shortest.keyBytes) shortest = index;
  }
  const primaryCovers = primaryKey !== undefined && among.has(primaryKey.number);
  return primaryCovers && (!shortest || shortest.parts.length >= columns.length) ? primaryKey : shortest;
}
