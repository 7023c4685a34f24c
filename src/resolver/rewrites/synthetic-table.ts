// The derived tables that `subquery_to_derived` makes of subqueries.
import type { Expr } from '../../expressions/expression.js';
import type { Block, Query, TableRef } from '../../query/query.js';
import { firstBlock } from '../../query/walk.js';
import { traceDerived } from '../derived.js';
import { materializedColumns } from '../result-columns.js';
import type { BlockScope } from '../scope.js';
import { tableRef } from '../tables.js';
import { innerNest } from './from-items.js';

export function syntheticTable(scope: BlockScope, parent: number, query: Query, singleRow = false): TableRef {
  const { resolution, outline } = scope;
  const { number } = firstBlock(query);
  const alias = `derived_${parent}_${number}`;
  const relation = resolution.newRelation(alias, materializedColumns(query), {
    block: parent,
    offset: outline.offset,
    synthetic: true,
  });
  resolution.hasMaterialized = true;
  resolution.derivedBlocks.add(number);
  traceDerived(scope, { query, alias, offset: outline.offset }, { materialized: true });
  return tableRef(scope, relation, { kind: 'derived', query, lateral: false, singleRow });
}

/** Joins a table to all that a block has already. */
export const joinedTo = (block: Block, table: TableRef, join: 'inner' | 'left', on: Expr): Block => ({
  ...block,
  from: [innerNest([block.from.length > 1 ? innerNest(block.from) : block.from[0], { ...table, join, on }])],
  relations: [...block.relations, table.relation],
});
