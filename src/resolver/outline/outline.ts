// The nesting of a statement's queries, with views and CTEs expanded and every block numbered.
import type { Table, View } from '../../catalog/catalog.js';
import type * as ast from '../../syntax/ast.js';

/** One definition in a WITH clause. */
export interface CommonTable {
  readonly id: number;
  readonly definition: ast.CommonTable;
  /** The nesting depth of the blocks of the query that the WITH belongs to. */
  readonly depth: number;
  references: number;
  recursive: boolean;
}

/** What a name in FROM stands for. */
export type TableTarget =
  | { readonly kind: 'base'; readonly table: Table }
  | { readonly kind: 'view'; readonly view: View; readonly outline: Outline }
  | { readonly kind: 'cte'; readonly cte: CommonTable; readonly outline: Outline }
  | { readonly kind: 'recursive'; readonly cte: CommonTable };

interface OutlineNode {
  number: number;
  readonly offset: number;
  orderBy: readonly ast.OrderItem[];
  limit?: ast.Limit;
  /** Its own subqueries and derived tables. */
  readonly queries: Map<ast.QueryExpression, Outline>;
  /** Those and its CTE references, in clause order. A recursive reference takes a number too, and is `undefined`. */
  readonly children: (Outline | undefined)[];
  hasMatch: boolean;
}

export interface BlockOutline extends OutlineNode {
  readonly kind: 'block';
  readonly body: ast.Select | ast.Values;
  readonly tables: Map<ast.NamedTable, TableTarget>;
  /** The tables written in FROM, of every kind. */
  tableCount: number;
}

export interface SetOutline extends OutlineNode {
  readonly kind: 'set';
  readonly operator?: ast.SetOperation['operator'];
  readonly operands: Outline[];
  /** For each operand, whether DISTINCT joins it to those before. */
  readonly distinct: boolean[];
}

export type Outline = BlockOutline | SetOutline;

export const blockOutline = (body: ast.Select | ast.Values): BlockOutline => ({
  kind: 'block',
  number: 0,
  offset: body.offset,
  orderBy: [],
  limit: undefined,
  queries: new Map(),
  children: [],
  hasMatch: false,
  body,
  tables: new Map(),
  tableCount: 0,
});

const setOutline = (first: Outline, operator?: SetOutline['operator']): SetOutline => ({
  kind: 'set',
  number: 0,
  offset: first.offset,
  orderBy: [],
  queries: new Map(),
  children: [],
  hasMatch: false,
  operator,
  operands: [first],
  distinct: [false],
});

const isBareUnion = (outline: Outline): outline is SetOutline =>
  outline.kind === 'set' && outline.operator === 'union' && outline.orderBy.length === 0 && !outline.limit;

/** A parenthesized UNION joins its parent UNION wherever that keeps the meaning. */
export function combine({ operator, distinct }: ast.SetOperation, [first, ...rest]: readonly Outline[]): SetOutline {
  const set = operator === 'union' && isBareUnion(first) ? first : setOutline(first, operator);
  rest.forEach((operand, i) => {
    const joins = operator === 'union' && isBareUnion(operand) && (distinct[i] || !operand.distinct.includes(true));
    for (const member of joins ? operand.operands : [operand]) {
      set.operands.push(member);
      set.distinct.push(distinct[i]);
    }
  });
  return set;
}

/** Gives a query's ORDER BY and LIMIT to its body, or to a layer stacked on a body that cannot take them. */
export function withOrdering(body: Outline, { orderBy, limit }: ast.QueryExpression): Outline {
  if (orderBy.length === 0 && !limit) return body;
  const sortsValues = body.kind === 'block' && body.body.kind === 'values' && orderBy.length > 0;
  const target = body.limit || sortsValues ? setOutline(body) : body;
  if (orderBy.length > 0) target.orderBy = orderBy;
  target.limit = limit;
  return target;
}

export const blockOutlinesOf = (outline: Outline): BlockOutline[] =>
  outline.kind === 'block' ? [outline] : outline.operands.flatMap(blockOutlinesOf);

const setOutlinesOf = (outline: Outline): SetOutline[] =>
  outline.kind === 'block' ? [] : [...outline.operands.flatMap(setOutlinesOf), outline];

/** Hands out MySQL's `select#` numbers. */
export class Numbering {
  count = 0;

  /** Blocks are numbered depth first, and a query's set operations after all its blocks. A view's children go backwards. */
  assign(outline: Outline, backwards: boolean): void {
    if (outline.kind === 'block') return this.assignNode(outline, backwards);
    for (const block of blockOutlinesOf(outline)) this.assignNode(block, backwards);
    const sets = setOutlinesOf(outline);
    // Subqueries in a result's ORDER BY are numbered twice, and their first numbers go unused.
    if (!backwards) for (const set of sets) this.count += numbersWithin(set);
    for (const set of sets) this.assignNode(set, backwards);
  }

  private assignNode(outline: Outline, backwards: boolean): void {
    outline.number = ++this.count;
    for (const child of backwards ? outline.children.toReversed() : outline.children) {
      if (child) this.assign(child, backwards);
      else this.count++;
    }
  }
}

const numbersWithin = (outline: Outline): number =>
  outline.children.reduce((count, child) => count + (child ? numbersOf(child) : 1), 0);

const numbersOf = (outline: Outline): number =>
  [...blockOutlinesOf(outline), ...setOutlinesOf(outline)].reduce((count, node) => count + 1 + numbersWithin(node), 0);
