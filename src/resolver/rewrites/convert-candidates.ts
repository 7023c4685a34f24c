// Takes a block's IN and EXISTS candidates in MySQL's order, and converts each or leaves it a subquery after all.
import { FALSE, TRUE } from '../../expressions/build.js';
import type { Expr, Subquery } from '../../expressions/expression.js';
import { isFalse } from '../../expressions/properties.js';
import { forEachExpr, transform } from '../../expressions/walk.js';
import type { Block } from '../../query/query.js';
import { mapBlock } from '../../query/transform.js';
import { fromExpressions, isCorrelated, someFromItem } from '../../query/walk.js';
import { MAX_TABLES } from '../outline/survey.js';
import type { BlockScope } from '../scope.js';
import type { Candidate } from '../subqueries.js';
import { convertToSemijoin } from './convert-to-semijoin.js';
import { deriveTableSubquery } from './derive-table-subquery.js';
import { rewriteSubqueryPredicate } from './rewrite-subquery-predicate.js';

const byPriority = (a: Candidate, b: Candidate): number =>
  Number(b.becomes === 'derived') - Number(a.becomes === 'derived') ||
  Number(isCorrelated(b.block)) - Number(isCorrelated(a.block)) ||
  b.block.relations.length - a.block.relations.length;

/** Undefined if a constant has decided the condition that it was in. */
function predicateOf(parent: Block, { block }: Candidate): Subquery | undefined {
  let predicate: Subquery | undefined;
  for (const root of fromExpressions(parent.from, parent.where ? [parent.where] : [])) {
    forEachExpr(root, (node) => {
      if (node.kind === 'subquery' && node.query === block) predicate = node;
    });
  }
  return predicate;
}

export function convertCandidates(scope: BlockScope, block: Block): Block {
  if (scope.candidates.length === 0) return block;
  let parent = block;
  let tableCount = block.relations.length;
  for (const candidate of scope.candidates.toSorted(byPriority)) {
    const predicate = predicateOf(parent, candidate);
    if (!predicate) continue;
    const { block: subquery, becomes, negated, use } = candidate;
    const replaced = (within: Block, by: Expr): Block =>
      mapBlock(within, (root) => transform(root, (node) => (node === predicate ? by : undefined)));
    const cost = becomes === 'derived' ? 1 : subquery.relations.length + 1;
    const fits = tableCount + cost <= MAX_TABLES;
    if (becomes === 'nest' && isFalse(subquery.where)) {
      parent = replaced(parent, negated ? TRUE : FALSE);
    } else if (!fits || (becomes === 'nest' && someFromItem(subquery.from, ({ join }) => join === 'anti'))) {
      parent = replaced(parent, rewriteSubqueryPredicate(scope, use, predicate));
    } else if (becomes === 'nest') {
      tableCount += cost;
      parent = convertToSemijoin(scope, parent, predicate, subquery, negated);
    } else {
      tableCount += cost;
      const { joined, test } = deriveTableSubquery(scope, parent, predicate, candidate);
      parent = replaced(joined, test);
    }
  }
  return parent;
}
