// Finds the comparisons by which a subquery depends on the blocks around it.
import { TRUE } from '../../expressions/build.js';
import { MIRRORED } from '../../expressions/comparison-type.js';
import type { ComparisonOperator, Expr, Relation } from '../../expressions/expression.js';
import { isDeterministic } from '../../expressions/properties.js';
import { conjuncts } from '../../expressions/walk.js';
import type { Block, FromItem } from '../../query/query.js';
import { referencesOf } from '../../query/walk.js';
import { allOf } from './from-items.js';

/** `outer operator inner` */
export interface Pair {
  readonly outer: Expr;
  readonly operator: ComparisonOperator;
  readonly inner: Expr;
}

function sideOf(expr: Expr, local: readonly Relation[]): 'outer' | 'inner' | 'mixed' {
  const { columns } = referencesOf([expr]);
  const outerCount = columns.filter((column) => !local.includes(column.relation)).length;
  if (outerCount === 0) return 'inner';
  return outerCount === columns.length ? 'outer' : 'mixed';
}

export function asPair(conjunct: Expr, local: readonly Relation[], inequalities = false): Pair | undefined {
  if (conjunct.kind !== 'comparison' || conjunct.comparedAs.kind === 'row' || !isDeterministic(conjunct))
    return undefined;
  const { operator, args } = conjunct;
  if (operator !== '=' && (!inequalities || operator === '<=>')) return undefined;
  const [left, right] = args.map((arg) => sideOf(arg, local));
  if (left === 'outer' && right === 'inner') return { outer: args[0], operator, inner: args[1] };
  return left === 'inner' && right === 'outer'
    ? { outer: args[1], operator: MIRRORED[operator], inner: args[0] }
    : undefined;
}

/** Takes the pairs out of a block's WHERE, then out of its inner joins' ON conditions, last join first. */
export function decorrelate(block: Block, inequalities = false): { block: Block; pairs: Pair[] } {
  const pairs: Pair[] = [];
  const strip = (condition: Expr | undefined): Expr | undefined =>
    allOf(
      conjuncts(condition).filter((conjunct) => {
        const pair = asPair(conjunct, block.relations, inequalities);
        if (pair) pairs.push(pair);
        return !pair && conjunct !== TRUE;
      }),
    );
  const stripJoins = (items: readonly FromItem[]): FromItem[] =>
    items
      .toReversed()
      .map((item) => {
        if (item.join === 'left' || item.join === 'anti') return item;
        const stripped = item.kind === 'nest' ? { ...item, items: stripJoins(item.items) } : item;
        return { ...stripped, on: strip(item.on) };
      })
      .toReversed();
  const where = strip(block.where);
  return { block: { ...block, where, from: stripJoins(block.from) }, pairs };
}
