import type { Table } from '../../catalog/catalog.js';
import type { Expr, Relation } from '../../expressions/expression.js';
import { forEachExpr } from '../../expressions/walk.js';
import { BitSet, type IndexSet } from '../../support/bit-set.js';
import { indexMapOf } from './index-map.js';

/**
 * A skip scan's index must hold every column of the WHERE. In an IN subquery MySQL counts the left operand among
 * them, and so keeps only the indexes whose numbers are those of the *outer* table's indexes that hold it.
 */
export function narrowedByInOperand(keys: IndexSet, where: Expr, tables: ReadonlyMap<Relation, Table>): IndexSet {
  let narrowed = keys;
  const narrow = (node: Expr): void => {
    if (node.kind !== 'column') return;
    const table = tables.get(node.relation);
    narrowed = narrowed.intersect(table ? indexMapOf(table).holding[node.ordinal] : BitSet.EMPTY);
  };
  forEachExpr(where, (node) => {
    if (node.kind === 'wrapper' && node.role === 'cache') forEachExpr(node, narrow);
  });
  return narrowed;
}
