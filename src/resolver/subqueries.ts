// Binds a subquery in an expression, and either rewrites it at once or keeps it for conversion to a join.
import type { Expr, Subquery } from '../expressions/expression.js';
import { isDeterministic, isLiteralConstant } from '../expressions/properties.js';
import { rowElements } from '../expressions/rows.js';
import type { SubqueryUse } from '../expressions/scope.js';
import type { Block, Query } from '../query/query.js';
import { firstBlock, hasLimit, isCorrelated, isGrouped, outerReferences, resultColumns } from '../query/walk.js';
import { SqlError, unsupported } from '../support/errors.js';
import { BOOLEAN, ROW_TYPE } from '../values/type-info.js';
import { isBareExpression, rewriteSubqueryPredicate } from './rewrites/rewrite-subquery-predicate.js';
import type { BlockScope } from './scope.js';

/** An IN or EXISTS predicate that waits for its parent block to be resolved. */
export interface Candidate {
  readonly use: SubqueryUse;
  readonly block: Block;
  readonly becomes: 'nest' | 'derived';
  readonly negated: boolean;
}

export function bindSubquery(scope: BlockScope, use: SubqueryUse): Expr {
  const query = scope.nested(scope.outlineOf(use.query), use.form, scope);
  if (use.form === 'scalar') return scalarSubquery(query);
  const { form, left, operator, test } = use;
  const nullMatters =
    form === 'any' || !(test === 'true' || test === 'not true' || (test === undefined && use.topLevel));
  if (left) checkOperands(use, left, query);
  const mayBeUnknown = left !== undefined && (left.nullable || resultColumns(query).some((column) => column.nullable));
  const predicate: Subquery = {
    kind: 'subquery',
    type: BOOLEAN,
    nullable: mayBeUnknown && (test === undefined || test === 'not'),
    args: left ? [left] : [],
    form,
    query,
    operator,
    test,
    nullMatters: left && nullMatters,
  };
  const { hints } = scope.resolution;
  const { number } = firstBlock(query);
  if (form !== 'any' && (hints.allowsSemijoin(number) || hints.inStrategy(number) !== 'exists'))
    scope.hasTableSubquery = true;
  const candidate = query.kind === 'block' ? asCandidate(scope, use, query, mayBeUnknown) : undefined;
  if (!candidate) return rewriteSubqueryPredicate(scope, use, predicate);
  scope.candidates.push(candidate);
  return predicate;
}

function scalarSubquery(query: Query): Expr {
  const columns = resultColumns(query);
  if (columns.length === 1 && isBareExpression(query)) return query.select[0].expr;
  const type = columns.length === 1 ? columns[0].type : ROW_TYPE;
  return { kind: 'subquery', type, nullable: true, args: [], form: 'scalar', query };
}

function checkOperands({ form, offset }: SubqueryUse, left: Expr, query: Query): void {
  const operands = rowElements(left);
  const columns = resultColumns(query);
  if (hasLimit(query))
    throw new SqlError(1235, 'MySQL allows no LIMIT in an IN, ANY or ALL subquery; wrap it in a derived table', offset);
  if (operands.length !== columns.length || operands.some(({ type }) => type.kind === 'row')) {
    throw new SqlError(
      1241,
      `The subquery gives ${columns.length} columns, to be compared with ${operands.length}`,
      offset,
    );
  }
  if (form === 'any' && operands.length > 1)
    throw new SqlError(1241, 'ANY and ALL compare single values, not rows', offset);
  if (left.kind === 'subquery' && operands.length > 1)
    throw unsupported('a row subquery as the left operand of IN', offset);
}

function asCandidate(scope: BlockScope, use: SubqueryUse, block: Block, mayBeUnknown: boolean): Candidate | undefined {
  const { form, left, test, conjunct, topLevel } = use;
  const { resolution, clause, outline } = scope;
  if (form === 'any' || (clause !== 'where' && clause !== 'on') || scope.relations.length === 0) return undefined;
  const isWrite = scope.depth === 0 && (resolution.command === 'update' || resolution.command === 'delete');
  if (isWrite && (outline.orderBy.length > 0 || outline.limit)) return undefined;
  // A join cannot tell UNKNOWN from FALSE.
  if (mayBeUnknown && (test === 'not' || test === 'false' || test === 'not false')) return undefined;
  if (left && !isDeterministic(left)) return undefined;
  const negated = test === 'not' || test === 'false' || test === 'not true';
  const isPlain =
    !isGrouped(block) && !block.having && block.windows.length === 0 && outerReferences(block).aggregates.length === 0;
  if (
    conjunct &&
    isPlain &&
    canBeNest(scope, block) &&
    (!negated || isCorrelated(block) || (left && !isLiteralConstant(left)))
  ) {
    return { use, block, becomes: 'nest', negated };
  }
  const derives = resolution.settings.optimizer_switch.subquery_to_derived && !resolution.derivingStopped;
  if (!derives || clause !== 'where' || !topLevel || block.relations.length === 0) return undefined;
  return form === 'in' || (isPlain && keepsFirstRow(block)) ? { use, block, becomes: 'derived', negated } : undefined;
}

const keepsFirstRow = ({ limit }: Block): boolean => !limit || (limit.count > 0 && limit.offset === 0);

const canBeNest = (scope: BlockScope, block: Block): boolean =>
  block.relations.length > 0 &&
  keepsFirstRow(block) &&
  !block.fixedOrder &&
  !scope.fixedOrder &&
  scope.resolution.hints.allowsSemijoin(block.number);
