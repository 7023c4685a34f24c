// Simplifies DISTINCT, GROUP BY and ORDER BY against each other, then looks for an index that spares a sort.
import type { Expr } from '../../expressions/expression.js';
import { hasAggregate, hasStoredFunction, unwrap } from '../../expressions/properties.js';
import { sameExpr } from '../../expressions/walk.js';
import type { Ordering } from '../../plan/plan.js';
import type { Block } from '../../query/query.js';
import { aggregatesOf } from '../../query/walk.js';
import type { TraceList, TraceObject } from '../../trace/trace.js';
import type { Refinement } from '../refinement/step.js';
import type { JoinTable } from '../tables/join-table.js';
import type { SortAvoider } from './avoid-sort.js';
import type { OrderingClause } from './cheaper-ordering.js';
import { type OrderKey, orderKeys } from './index-order.js';
import { simplifyList } from './simplify-list.js';

/** For a block that yields at most one row before grouping, or none. */
export function trivialOrdering(block: Block): Ordering {
  const grouping =
    block.groupBy.length === 0 ? (block.aggregated ? 'implicit' : 'none') : block.rollup ? 'explicit' : 'single';
  const groupBy = block.rollup ? block.groupBy.map((expr) => ({ expr, descending: false })) : [];
  const [distinct, orderBy] = block.rollup ? [block.distinct, block.orderBy] : [false, []];
  return {
    groupBy,
    grouping,
    distinct,
    distinctAsGroup: false,
    orderBy,
    orderAbsorbed: false,
    simpleGroup: true,
    simpleOrder: !block.rollup,
  };
}

export class Clauses implements Ordering {
  groupBy: readonly OrderKey[];
  grouping: Ordering['grouping'];
  distinct: boolean;
  distinctAsGroup = false;
  orderBy: readonly OrderKey[];
  orderAbsorbed = false;
  simpleGroup = false;
  simpleOrder = true;
  givenByIndex?: OrderingClause;
  private readonly block: Block;
  /** HAVING and SQL_CALC_FOUND_ROWS need rows beyond the LIMIT. */
  private readonly limit: number;

  constructor(
    private readonly refinement: Refinement,
    private readonly avoider: SortAvoider,
  ) {
    const block = (this.block = refinement.graph.block);
    this.groupBy = block.groupBy.map((expr) => ({ expr, descending: false, free: !block.rollup }));
    this.grouping = block.groupBy.length > 0 ? 'explicit' : block.aggregated ? 'implicit' : 'none';
    this.distinct = block.distinct;
    this.orderBy = orderKeys(block.orderBy);
    this.limit = block.having || block.options.foundRows ? Infinity : refinement.graph.limit;
  }

  simplify(steps?: TraceList): void {
    const { block, refinement } = this;
    if (!this.distinct && this.orderBy.length === 0 && this.groupBy.length === 0) return;
    const trace = steps?.item()?.object('optimizing_distinct_group_by_order_by');
    if (this.orderBy.length > 0) {
      ({ keys: this.orderBy, simple: this.simpleOrder } = simplifyList(
        refinement,
        this.orderBy,
        trace?.object('simplifying_order_by'),
      ));
    }
    const [first, second] = refinement.main.steps;
    if (!second && !block.aggregated && first.access.kind !== 'loose-scan') this.dropIfUnique(first.table, trace);
    const ownTables = refinement.graph.tables.filter((table) => !table.constAccess && table.ref && !table.fromSubquery);
    if (this.distinct && this.grouping === 'none' && block.windows.length === 0 && ownTables.length === 1)
      this.turnDistinctIntoGroup(trace);

    if (this.groupBy.length > 0) {
      ({ keys: this.groupBy, simple: this.simpleGroup } = simplifyList(
        refinement,
        this.groupBy,
        trace?.object('simplifying_group_by'),
      ));
      if (block.windows.length > 0) this.simpleGroup = false;
    }
    if (this.grouping === 'explicit' && this.groupBy.length === 0) this.grouping = 'single';
    if (this.grouping === 'single' || this.grouping === 'implicit') {
      this.orderBy = [];
      this.distinct = false;
      this.simpleOrder = true;
    }
    this.absorbOrderBy(trace);
  }

  /** Call it once the join buffers are chosen. */
  avoidSort(steps?: TraceList): void {
    const { block } = this;
    const { main } = this.refinement;
    if (main.steps.some((step) => step.joinBuffer) || block.orderBy.some(({ expr }) => hasStoredFunction(expr))) {
      this.simpleGroup = false;
      this.simpleOrder = false;
    }
    if (this.groupBy.length === 0) {
      if (this.orderBy.length > 0 && this.simpleOrder && !this.sortsWindows)
        this.tryIndex('order', this.orderBy, this.limit, steps);
      return;
    }
    const wantsSort = block.options.bigResult || aggregatesOf(block).some(({ name }) => name.startsWith('json_'));
    if (!this.simpleGroup || this.distinct || (wantsSort && main.steps[0].access.kind !== 'loose-scan')) return;
    const buffered = this.orderBy.length > 0 || block.options.bufferResult;
    this.tryIndex('group', this.groupBy, buffered ? Infinity : this.limit, steps);
  }

  result(): Ordering {
    const {
      groupBy,
      grouping,
      distinct,
      distinctAsGroup,
      orderBy,
      orderAbsorbed,
      simpleGroup,
      simpleOrder,
      givenByIndex,
    } = this;
    return {
      groupBy,
      grouping,
      distinct,
      distinctAsGroup,
      orderBy,
      orderAbsorbed,
      simpleGroup,
      simpleOrder,
      givenByIndex,
    };
  }

  private get sortsWindows(): boolean {
    return this.block.windows.some(({ partitionBy, orderBy }) => partitionBy.length + orderBy.length > 0);
  }

  private tryIndex(clause: OrderingClause, keys: readonly OrderKey[], limit: number, steps?: TraceList): void {
    const trace = steps
      ?.item()
      ?.object('reconsidering_access_paths_for_index_ordering', { clause: `${clause.toUpperCase()} BY`, steps: [] });
    const found = this.avoider.find(keys, clause, limit, trace);
    if (!found) return;
    this.avoider.adopt(found);
    this.givenByIndex = clause;
  }

  private dropIfUnique(table: JoinTable, trace?: TraceObject): void {
    if (this.groupBy.length > 0 && !this.block.rollup && holdsUniqueKey(table, this.groupBy)) {
      trace?.set({ removed_group_by: true });
      this.groupBy = [];
      this.grouping = 'none';
    }
    if (this.distinct && holdsUniqueKey(table, this.block.select)) {
      trace?.set({ distinct_is_on_unique: true, removed_distinct: true });
      this.distinct = false;
    }
  }

  /** Grouping can use an index, but it cannot stop at the LIMIT as DISTINCT can unless an index gives it. */
  private turnDistinctIntoGroup(trace?: TraceObject): void {
    const { block, orderBy, limit, avoider } = this;
    const isSelected = ({ expr }: OrderKey): boolean => block.select.some((item) => sameExpr(item.expr, expr));
    const keys = orderBy.filter(isSelected);
    const allSelected = keys.length === orderBy.length;
    for (const { expr } of block.select) {
      if (
        this.refinement.constants.isConstant(expr) ||
        hasAggregate(expr) ||
        keys.some((key) => sameExpr(key.expr, expr))
      )
        continue;
      keys.push({ expr, descending: false, free: orderBy.length === 0 });
    }
    if (keys.length === 0) return;

    if (limit !== Infinity) {
      const ordered = orderBy.length > 0 ? avoider.find(orderBy, 'order', limit) : undefined;
      const orderIsGiven = ordered !== undefined || (orderBy.length === 0 && block.orderBy.length > 0);
      const grouped = orderIsGiven ? avoider.find(keys, 'group', limit) : undefined;
      const clash = ordered?.index && grouped?.index && ordered.index !== grouped.index;
      if (!(grouped && allSelected) && !(orderBy.length > 0 && (!ordered || clash))) return;
    }
    trace?.set({ changed_distinct_to_group_by: true });
    this.groupBy = keys;
    this.grouping = 'explicit';
    this.distinct = false;
    this.distinctAsGroup = true;
  }

  private absorbOrderBy(trace?: TraceObject): void {
    const { orderBy, groupBy } = this;
    const isPrefix = orderBy.every((key, at) => at < groupBy.length && sameExpr(key.expr, groupBy[at].expr));
    if (orderBy.length === 0 || !isPrefix || this.block.rollup || this.sortsWindows) return;
    trace?.set({ removed_order_by: true });
    this.groupBy = groupBy.map((key, at) =>
      at < orderBy.length ? { ...key, descending: orderBy[at].descending, free: false } : key,
    );
    this.orderBy = [];
    this.orderAbsorbed = true;
  }
}

function holdsUniqueKey(
  { profile, relation, outerJoin }: JoinTable,
  items: readonly { readonly expr: Expr }[],
): boolean {
  const columns = items.map(({ expr }) => unwrap(expr));
  const listed = (ordinal: number): boolean =>
    columns.some((column) => column.kind === 'column' && column.relation === relation && column.ordinal === ordinal);
  return (
    !outerJoin &&
    profile.table.indexes.some(
      ({ unique, parts }) => unique && parts.every(({ column }) => !column.nullable && listed(column.ordinal)),
    )
  );
}
