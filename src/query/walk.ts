// Questions about the shape of a resolved query.
import type { Aggregate, ColumnRef, Expr, Relation, RelationColumn, WindowCall } from '../expressions/expression.js';
import { isDeterministic, isLiteralConstant } from '../expressions/properties.js';
import { forEachExpr } from '../expressions/walk.js';
import type { Block, FromItem, Query, TableRef } from './query.js';

/** The tables of a FROM clause, in the order written. */
export function tablesOf(from: readonly FromItem[], into: TableRef[] = []): TableRef[] {
  for (const item of from) {
    if (item.kind === 'table') into.push(item);
    else tablesOf(item.items, into);
  }
  return into;
}

/** Whether any table or nest, at any depth, passes the test. */
export const someFromItem = (from: readonly FromItem[], test: (item: FromItem) => boolean): boolean =>
  from.some((item) => test(item) || (item.kind === 'nest' && someFromItem(item.items, test)));

/** The blocks of a set operation's operands, left to right, or the block itself. */
export const blocksOf = (query: Query): Block[] =>
  query.kind === 'block' ? [query] : query.operands.flatMap(blocksOf);

export const firstBlock = (query: Query): Block => (query.kind === 'block' ? query : firstBlock(query.operands[0]));

export const resultColumns = (query: Query): readonly RelationColumn[] =>
  query.kind === 'set'
    ? query.relation.columns
    : query.select.map(({ name, expr }) => ({ name, type: expr.type, nullable: expr.nullable }));

/** It has GROUP BY, or aggregates all its rows into one. */
export const isGrouped = (block: Block): boolean => block.aggregated || block.groupBy.length > 0;

/** It has a LIMIT, or one of its operands does. */
export const hasLimit = (query: Query): boolean =>
  query.limit !== undefined || (query.kind === 'set' && query.operands.some(hasLimit));

/** The ON conditions and JSON_TABLE documents of a FROM clause. */
export function fromExpressions(from: readonly FromItem[], into: Expr[] = []): Expr[] {
  for (const item of from) {
    if (item.kind === 'nest') fromExpressions(item.items, into);
    else if (item.source.kind === 'json-table') into.push(item.source.document);
    if (item.on) into.push(item.on);
  }
  return into;
}

/** Every root expression of a block, in clause order. One that ORDER BY shares with the select list comes twice. */
export function blockExpressions(block: Block): Expr[] {
  const roots = block.values ? block.values.flat() : block.select.map((item) => item.expr);
  fromExpressions(block.from, roots);
  if (block.where) roots.push(block.where);
  for (const expr of block.groupBy) roots.push(expr);
  if (block.having) roots.push(block.having);
  for (const window of block.windows)
    for (const key of [...window.partitionBy, ...window.orderBy]) roots.push(key.expr);
  for (const key of block.orderBy) roots.push(key.expr);
  return roots;
}

const ownExpressions = (query: Query): Expr[] =>
  query.kind === 'block' ? blockExpressions(query) : query.orderBy.map((key) => key.expr);

/** A set operation's operands, or a block's derived tables. */
const innerQueries = (query: Query): readonly Query[] =>
  query.kind === 'set'
    ? query.operands
    : tablesOf(query.from).flatMap(({ source }) => (source.kind === 'derived' ? [source.query] : []));

/** The queries one level down: operands, derived tables and subqueries. */
export function childQueries(query: Query): Query[] {
  const children = new Set(innerQueries(query));
  for (const root of ownExpressions(query)) {
    forEachExpr(root, (node) => {
      if (node.kind === 'subquery') children.add(node.query);
    });
  }
  return [...children];
}

/** What a query or an expression takes from the blocks around it. */
export interface References {
  /** Each column once. */
  readonly columns: readonly ColumnRef[];
  /** Each aggregate once. */
  readonly aggregates: readonly Aggregate[];
}

class ReferenceCollector implements References {
  readonly columns: ColumnRef[] = [];
  readonly aggregates: Aggregate[] = [];
  private readonly ordinals = new Map<Relation, Set<number>>();
  private readonly aggregateIds = new Set<number>();

  constructor(
    private readonly localRelations: readonly Relation[] = [],
    private readonly localBlock = 0,
  ) {}

  addExpression(root: Expr): void {
    forEachExpr(root, (node) => {
      if (node.kind === 'column') this.addColumn(node);
      else if (node.kind === 'aggregate') this.addAggregate(node);
      else if (node.kind === 'subquery') this.addQuery(node.query);
      else if (node.kind === 'wrapper' && node.relation) this.addColumn(standInColumn(node.relation));
    });
  }

  addQuery(query: Query): void {
    const { columns, aggregates } = outerReferences(query);
    for (const column of columns) this.addColumn(column);
    for (const aggregate of aggregates) this.addAggregate(aggregate);
  }

  private addColumn(column: ColumnRef): void {
    if (this.localRelations.includes(column.relation)) return;
    let seen = this.ordinals.get(column.relation);
    if (!seen) this.ordinals.set(column.relation, (seen = new Set()));
    if (seen.has(column.ordinal)) return;
    seen.add(column.ordinal);
    this.columns.push(column);
  }

  private addAggregate(aggregate: Aggregate): void {
    if (aggregate.block === this.localBlock || this.aggregateIds.has(aggregate.id)) return;
    this.aggregateIds.add(aggregate.id);
    this.aggregates.push(aggregate);
  }
}

/** An `outer-joined` expression depends on its table's row even when it names no column of it. */
const standInColumn = (relation: Relation): ColumnRef => ({
  kind: 'column',
  type: relation.columns[0].type,
  nullable: true,
  args: [],
  relation,
  ordinal: 0,
});

/** The columns and aggregates that expressions use, directly or from inside their subqueries. */
export function referencesOf(exprs: readonly Expr[]): References {
  const collector = new ReferenceCollector();
  for (const expr of exprs) collector.addExpression(expr);
  return collector;
}

const knownReferences = new WeakMap<Query, References>();

/** The columns and aggregates of enclosing blocks that a query uses, at any depth. */
export function outerReferences(query: Query): References {
  const known = knownReferences.get(query);
  if (known) return known;
  const collector = new ReferenceCollector(query.kind === 'block' ? query.relations : [query.relation], query.number);
  for (const root of ownExpressions(query)) collector.addExpression(root);
  for (const inner of innerQueries(query)) collector.addQuery(inner);
  knownReferences.set(query, collector);
  return collector;
}

export const outerColumns = (query: Query): readonly ColumnRef[] => outerReferences(query).columns;

/** Its result depends on the current row of an enclosing block. IN-to-EXISTS makes it so, unless IN's operand is constant. */
export function isCorrelated(query: Query): boolean {
  const { columns, aggregates } = outerReferences(query);
  return columns.length > 0 || aggregates.length > 0 || blocksOf(query).some(probesVaryingOperand);
}

function probesVaryingOperand(block: Block): boolean {
  if (!block.inStrategy) return false;
  const varies = (expr: Expr): boolean =>
    expr.kind === 'comparison' && expr.injectedBy === block.number
      ? !isLiteralConstant(expr.args[0])
      : expr.args.some(varies);
  return [block.where, block.having].some((condition) => condition !== undefined && varies(condition));
}

const knownCacheable = new WeakMap<Query, boolean>();

/** Run twice with the same outer row, it gives the same rows: it has no RAND() or the like, at any depth. */
export function isCacheable(query: Query): boolean {
  let cacheable = knownCacheable.get(query);
  if (cacheable === undefined) {
    cacheable = ownExpressions(query).every((root) => isDeterministic(root)) && childQueries(query).every(isCacheable);
    knownCacheable.set(query, cacheable);
  }
  return cacheable;
}

/** The aggregates that a block computes, each once and in order of id, those written inside its subqueries included. */
export function aggregatesOf(block: Block): Aggregate[] {
  if (!block.aggregated) return [];
  return referencesOf(blockExpressions(block))
    .aggregates.filter((aggregate) => aggregate.block === block.number)
    .sort((a, b) => a.id - b.id);
}

/** A block's window function calls, each once and in order of id. */
export function windowCallsOf(block: Block): WindowCall[] {
  if (block.windows.length === 0) return [];
  const calls = new Map<number, WindowCall>();
  for (const { expr } of [...block.select, ...block.orderBy]) {
    forEachExpr(expr, (node) => {
      if (node.kind === 'window') calls.set(node.id, node);
    });
  }
  return [...calls.values()].sort((a, b) => a.id - b.id);
}

/** Whether IN-to-EXISTS added this conjunct to the block's WHERE or HAVING. */
export function isInjected(conjunct: Expr, block: Block): boolean {
  if (!block.inStrategy) return false;
  if (conjunct.kind === 'comparison' && conjunct.injectedBy === block.number) return true;
  if (conjunct.kind === 'wrapper' && conjunct.role === 'not-null-test') return true;
  return conjunct.args.some((arg) => isInjected(arg, block));
}
