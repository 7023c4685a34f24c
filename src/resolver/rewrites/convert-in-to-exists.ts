/**
 * Moves the comparison of IN, ANY or ALL into the subquery, where an index can serve it.
 *
 *     x IN (SELECT a FROM t WHERE p)   →   EXISTS (SELECT a FROM t WHERE p AND x = a)
 */
import { column, comparison, guard, isNull, or, wrap } from '../../expressions/build.js';
import type { Expr, Subquery } from '../../expressions/expression.js';
import { isTrue } from '../../expressions/properties.js';
import { rowElements } from '../../expressions/rows.js';
import type { Block, Query } from '../../query/query.js';
import { blocksOf, firstBlock, isCacheable, isCorrelated, isGrouped } from '../../query/walk.js';
import { SqlError } from '../../support/errors.js';
import { canMaterializeLookup } from '../materializable.js';
import { materializedColumns } from '../result-columns.js';
import type { BlockScope } from '../scope.js';
import { tableRef } from '../tables.js';
import { allOf, EMPTY_BLOCK } from './from-items.js';

export function convertInToExists(scope: BlockScope, predicate: Subquery, offset: number): Subquery {
  const inStrategy = chooseStrategy(scope, predicate, offset);
  const probed = {
    ...predicate,
    query: mayLoseNulls(predicate) ? selectingFrom(scope, predicate.query, offset) : predicate.query,
  };
  const convert = (query: Query): Query => {
    if (query.kind === 'set') return { ...query, operands: query.operands.map(convert) };
    scope.resolution.scopes[query.number].trace?.item({
      transformation: { 'select#': query.number, from: 'IN (SELECT)', to: 'EXISTS (CORRELATED SELECT)', chosen: true },
    });
    return { ...inject(query.values ? selectingFrom(scope, query, offset) : query, probed), inStrategy };
  };
  return { ...probed, query: convert(probed.query) };
}

const removesRows = (query: Query): boolean =>
  query.kind === 'set' &&
  (query.operator === 'intersect' || query.operator === 'except' || query.operands.some(removesRows));

/** A NULL seen in an operand of INTERSECT or EXCEPT need not be in the result, so it says nothing of UNKNOWN. */
const mayLoseNulls = ({ query, nullMatters }: Subquery): boolean =>
  nullMatters === true &&
  removesRows(query) &&
  blocksOf(query).some(({ select }) => select.some(({ expr }) => expr.nullable));

function chooseStrategy(scope: BlockScope, predicate: Subquery, offset: number): Block['inStrategy'] {
  const { query } = predicate;
  const possible = query.kind === 'block' && scope.relations.length > 0 && isMaterializable(predicate, query);
  if (query.kind === 'block' && query.windows.length > 0) {
    if (possible) return 'materialize';
    throw new SqlError(1235, 'MySQL allows a window function in such a subquery only if it can materialize it', offset);
  }
  return possible ? scope.resolution.hints.inStrategy(query.number) : 'exists';
}

function isMaterializable({ form, args, nullMatters }: Subquery, block: Block): boolean {
  if (form !== 'in' || block.relations.length === 0 || isCorrelated(block) || !isCacheable(block)) return false;
  const outer = rowElements(args[0]);
  const inner = block.select.map((item) => item.expr);
  const hasPartialMatches = nullMatters && inner.length > 1 && [...outer, ...inner].some((expr) => expr.nullable);
  return !hasPartialMatches && canMaterializeLookup(outer, inner);
}

/** Makes a derived table of a query that the comparison cannot go into. VALUES leaves its number to the new block. */
function selectingFrom(scope: BlockScope, inner: Query, offset: number): Block {
  const { resolution } = scope;
  const fresh = resolution.newBlockNumber();
  resolution.scopes[fresh] = resolution.scopes[firstBlock(inner).number];
  const [number, query] = inner.kind === 'block' ? [inner.number, { ...inner, number: fresh }] : [fresh, inner];
  const alias = `derived_${number}_${firstBlock(query).number}`;
  const relation = resolution.newRelation(alias, materializedColumns(query), { block: number, offset });
  const select = relation.columns.map(({ name }, ordinal) => ({
    name,
    expr: column(relation, ordinal),
    aliased: false,
  }));
  const from = [tableRef(scope, relation, { kind: 'derived', query, lateral: false })];
  return { ...EMPTY_BLOCK, number, select, from, relations: [relation] };
}

function inject(block: Block, { args, operator = '=', nullMatters, query }: Subquery): Block {
  const operands = rowElements(args[0]);
  const isRow = operands.length > 1;
  const inHaving =
    isGrouped(block) || block.having !== undefined || block.windows.length > 0 || block.relations.length === 0;
  const comparisons: Expr[] = [];
  const nullTests: Expr[] = [];
  operands.forEach((left, position) => {
    const { expr } = block.select[position];
    const when = { kind: 'left-not-null', subquery: firstBlock(query).number, position } as const;
    const guarded = (piece: Expr): Expr => (nullMatters && left.nullable ? guard(when, piece) : piece);
    const right = inHaving && !isRow ? wrap('null-probe', expr) : expr;
    const compared: Expr = { ...comparison(operator, wrap('cache', left), right), injectedBy: block.number };
    const keepsNulls = isRow ? inHaving || nullMatters : !inHaving && nullMatters && expr.nullable;
    comparisons.push(guarded(keepsNulls ? or([compared, isNull(expr)]) : compared));
    if (keepsNulls) nullTests.push(guarded(wrap('not-null-test', expr)));
  });
  if (inHaving) return { ...block, having: allOf(block.having, comparisons, nullTests) };
  return {
    ...block,
    where: allOf(isTrue(block.where) ? undefined : block.where, comparisons),
    having: allOf(nullTests),
  };
}
