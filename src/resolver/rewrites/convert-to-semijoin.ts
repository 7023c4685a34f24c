/**
 * Joins the tables of an IN or EXISTS subquery to its parent, as a semijoin or, if negated, an antijoin.
 *
 *     FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.k = t.k AND u.v > 3)
 *       →   FROM t SEMI JOIN (u) WHERE u.v > 3 AND t.k = u.k
 */
import { literalTruth } from '../../expressions/binding/junctions.js';
import { comparison, FALSE, integerLiteral, TRUE } from '../../expressions/build.js';
import type { Expr, Subquery } from '../../expressions/expression.js';
import { rowElements } from '../../expressions/rows.js';
import { conjuncts } from '../../expressions/walk.js';
import { printExprForTrace } from '../../query/print.js';
import type { Block, FromItem, Nest } from '../../query/query.js';
import { mapList, updated } from '../../query/transform.js';
import { outerColumns } from '../../query/walk.js';
import type { BlockScope } from '../scope.js';
import { decorrelate, type Pair } from './decorrelate.js';
import { allOf, innerNest } from './from-items.js';

const ONE = integerLiteral(1);

/** IN's own pairs: each operand with the select item that it is compared with. */
export const ownPairs = ({ args }: Subquery, block: Block): Pair[] =>
  args.flatMap(rowElements).map((outer, i) => ({ outer, operator: '=', inner: block.select[i].expr }));

/** The nest that stands for the subquery, with its condition as `on`. */
function buildNest(scope: BlockScope, predicate: Subquery, subquery: Block, negated: boolean): Nest {
  const { number } = subquery;
  const { block, pairs: found } = decorrelate(subquery);
  const pairs: Pair[] = [];
  const equalities: Expr[] = [];
  let condition = block.where;
  for (const pair of [...ownPairs(predicate, subquery), ...found]) {
    const equality: Expr = { injectedBy: number, ...comparison('=', pair.outer, pair.inner) };
    const truth = literalTruth(equality);
    if (truth === false) condition = FALSE;
    if (truth !== undefined) continue;
    pairs.push(pair);
    equalities.push(equality);
  }
  const [outer, inner] =
    pairs.length > 0 ? [pairs.map((pair) => pair.outer), pairs.map((pair) => pair.inner)] : [[ONE], [ONE]];
  const remains: Block = { ...block, select: inner.map((expr) => ({ expr, name: '', aliased: false })) };
  const correlated = [...new Set(outerColumns(remains).map((column) => column.relation))];
  const strategies = scope.resolution.hints.semijoinStrategies(number);
  if (negated) strategies.delete('loose-scan');
  const on = condition === FALSE ? FALSE : allOf(condition, equalities);
  const semijoin = { number, outer, inner, correlated, strategies };
  return {
    kind: 'nest',
    join: negated ? 'anti' : 'semi',
    on: on ?? (negated ? TRUE : undefined),
    items: block.from,
    semijoin,
  };
}

export function convertToSemijoin(
  scope: BlockScope,
  parent: Block,
  predicate: Subquery,
  subquery: Block,
  negated: boolean,
): Block {
  const nest = buildNest(scope, predicate, subquery, negated);
  const inWhere = conjuncts(parent.where).includes(predicate);
  traceConversion(scope, predicate, nest, inWhere);
  const relations = [...parent.relations, ...subquery.relations];
  const without = (condition: Expr | undefined): Expr[] =>
    conjuncts(condition).filter((conjunct) => conjunct !== predicate);
  // An antijoin is like a LEFT JOIN to all that is there already; a semijoin's condition is like an inner join's.
  const joined = (items: readonly FromItem[]): FromItem[] =>
    negated ? [innerNest(items), nest] : [...items, { ...nest, on: undefined }];
  const added = negated ? undefined : nest.on;
  if (inWhere) return { ...parent, relations, from: joined(parent.from), where: allOf(without(parent.where), added) };

  const holds = (item: FromItem): boolean => conjuncts(item.on).includes(predicate);
  const place = (item: FromItem): FromItem => {
    if (holds(item)) {
      const items =
        item.kind === 'nest' ? item.items : [{ ...item, join: 'inner' as const, on: undefined, straight: false }];
      const on = allOf(without(item.on), added) ?? (item.join === 'left' ? TRUE : undefined);
      return { kind: 'nest', join: item.join, straight: item.straight, on, items: joined(items) };
    }
    if (item.kind === 'table') return item;
    const holder = item.items.find((member) => member.kind === 'table' && member.join === 'inner' && holds(member));
    if (!holder) return updated(item, { items: mapList(item.items, place) });
    const items = item.items.map((member) =>
      member === holder ? { ...member, on: allOf(without(member.on)) } : member,
    );
    return { ...item, items: joined(items), on: allOf(item.on, added) };
  };
  return { ...parent, relations, from: mapList(parent.from, place) };
}

function traceConversion(
  { trace }: BlockScope,
  predicate: Subquery,
  { semijoin, join, on }: Nest,
  inWhere: boolean,
): void {
  trace?.item({
    transformation: {
      'select#': semijoin?.number,
      from: 'IN (SELECT)',
      to: join === 'anti' ? 'antijoin' : 'semijoin',
      chosen: true,
      transformation_to_semi_join: {
        subquery_predicate: printExprForTrace(predicate),
        'embedded in': inWhere ? 'WHERE' : 'JOIN',
        'semi-join condition': printExprForTrace(on ?? TRUE),
        decorrelated_predicates: semijoin?.outer.map((outer, i) => ({
          outer: printExprForTrace(outer),
          inner: printExprForTrace(semijoin.inner[i]),
        })),
      },
    },
  });
}
