// Rebuilds queries. Whatever does not change keeps its identity, and whatever was shared stays shared.
import type { Expr, SortKey } from '../expressions/expression.js';
import { withArgs } from '../expressions/walk.js';
import type { Block, FromItem, Query, TableSource, Window } from './query.js';

type Mapper<T> = (value: T) => T;

/** Like `map`, but gives the list itself when no element changes. */
export function mapList<T>(list: readonly T[], map: Mapper<T>): readonly T[] {
  let copy: T[] | undefined;
  for (let i = 0; i < list.length; i++) {
    const mapped = map(list[i]);
    if (mapped !== list[i]) (copy ??= [...list])[i] = mapped;
  }
  return copy ?? list;
}

/** A node with some fields replaced, or the node itself when they are what it already has. */
export function updated<T extends object>(node: T, fields: Partial<T>): T {
  for (const key in fields) if (fields[key] !== node[key]) return { ...node, ...fields };
  return node;
}

function remembering<T>(map: Mapper<T>): Mapper<T> {
  const results = new Map<T, T>();
  return (value) => {
    let result = results.get(value);
    if (result === undefined) results.set(value, (result = map(value)));
    return result;
  };
}

const mapKeys = (keys: readonly SortKey[], map: Mapper<Expr>): readonly SortKey[] =>
  mapList(keys, (key) => updated(key, { expr: map(key.expr) }));

const mapWindow = (window: Window, map: Mapper<Expr>): Window =>
  updated(window, { partitionBy: mapKeys(window.partitionBy, map), orderBy: mapKeys(window.orderBy, map) });

function mapSource(source: TableSource, map: Mapper<Expr>, mapQuery: Mapper<Query>): TableSource {
  if (source.kind === 'derived') return updated(source, { query: mapQuery(source.query) });
  return source.kind === 'json-table' ? updated(source, { document: map(source.document) }) : source;
}

function mapFrom(from: readonly FromItem[], map: Mapper<Expr>, mapQuery: Mapper<Query>): readonly FromItem[] {
  return mapList(from, (item): FromItem => {
    if (item.kind === 'table') {
      return updated(item, { source: mapSource(item.source, map, mapQuery), on: item.on && map(item.on) });
    }
    const { semijoin } = item;
    return updated(item, {
      items: mapFrom(item.items, map, mapQuery),
      on: item.on && map(item.on),
      semijoin:
        semijoin && updated(semijoin, { outer: mapList(semijoin.outer, map), inner: mapList(semijoin.inner, map) }),
    });
  });
}

/** Applies `map` to the expressions that are computed after grouping: the select list, HAVING, windows and ORDER BY. */
export function mapOutputs(block: Block, map: Mapper<Expr>): Block {
  const once = remembering(map);
  return updated(block, {
    select: mapList(block.select, (item) => updated(item, { expr: once(item.expr) })),
    having: block.having && once(block.having),
    windows: mapList(block.windows, (window) => mapWindow(window, once)),
    orderBy: mapKeys(block.orderBy, once),
  });
}

/** Applies `map` to each root expression of a block, and `mapQuery` to each of its derived tables. */
export function mapBlock(block: Block, map: Mapper<Expr>, mapQuery: Mapper<Query> = (query) => query): Block {
  const once = remembering(map);
  const from = mapFrom(block.from, once, mapQuery);
  return updated(mapOutputs(block, once), {
    from,
    where: block.where && once(block.where),
    groupBy: mapList(block.groupBy, once),
    values: block.values && mapList(block.values, (row) => mapList(row, once)),
  });
}

export interface QueryRewriter {
  /** Sees every expression node at any depth, after its operands. */
  readonly expr?: Mapper<Expr>;
  /** Sees every block before the queries inside it. */
  readonly enter?: Mapper<Block>;
  /** Sees every block after the queries inside it. */
  readonly leave?: Mapper<Block>;
}

/** Rewrites a query with its operands, derived tables and subqueries. */
export function transformQuery(root: Query, rewriter: QueryRewriter): Query {
  const rewriteNode = remembering((node: Expr): Expr => {
    const args = mapList(node.args, expr);
    let result = args === node.args ? node : withArgs(node, args);
    if (result.kind === 'subquery') result = updated(result, { query: query(result.query) });
    return rewriter.expr ? rewriter.expr(result) : result;
  });
  const expr = (node: Expr): Expr =>
    !rewriter.expr && node.args.length === 0 && node.kind !== 'subquery' ? node : rewriteNode(node);
  const query = remembering((node: Query): Query => {
    if (node.kind === 'set') {
      return updated(node, { operands: mapList(node.operands, query), orderBy: mapKeys(node.orderBy, expr) });
    }
    const block = mapBlock(rewriter.enter ? rewriter.enter(node) : node, expr, query);
    return rewriter.leave ? rewriter.leave(block) : block;
  });
  return query(root);
}
