import { sameExpr } from '../../expressions/walk.js';
import { BitSet } from '../../support/bit-set.js';
import { type OrderedWindow, orderWindows } from '../operators/windows.js';
import type { JoinGraph } from '../tables/join-graph.js';
import type { JoinTable } from '../tables/join-table.js';

/** Decides which join orders are charged for sorting their result. */
export class SortCharge {
  /** The one table that supplies the ORDER BY or GROUP BY; `always` once every order is charged. */
  private table: JoinTable | 'always' | undefined;
  readonly sortingWindows: number;

  constructor(private readonly graph: JoinGraph) {
    this.table = sortTableOf(graph);
    const { block } = graph;
    this.sortingWindows = block.windows.length > 0 ? orderWindows(block).filter(sorts).length : 0;
  }

  isSortTable(table: JoinTable): boolean {
    return this.table === table;
  }

  appliesTo(first: JoinTable): boolean {
    return this.table !== undefined && this.table !== first;
  }

  /** Once the sort table has been tried first with a scan that LIMIT would not cut short, MySQL charges every order. */
  noteLeadingScan(table: JoinTable, rows: number): boolean {
    if (this.table !== table || this.graph.limit < rows) return false;
    this.table = 'always';
    return true;
  }
}

function sortTableOf(graph: JoinGraph): JoinTable | undefined {
  const { groupBy } = graph.block;
  const orderBy = graph.block.orderBy.map((key) => key.expr);
  let items = orderBy.length > 0 ? orderBy : groupBy;
  if (orderBy.length > 0 && groupBy.length > 0) {
    items = orderBy.slice(0, groupBy.length);
    if (!items.every((item, at) => sameExpr(item, groupBy[at]))) return undefined;
  }
  const tables = items.reduce((set, item) => set.union(graph.tablesOf(item)), BitSet.EMPTY);
  return tables.size === 1 ? graph.tables[tables.first] : undefined;
}

const sorts = ({ sortKeys }: OrderedWindow): boolean => sortKeys.length > 0;
