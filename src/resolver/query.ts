// Resolves a query expression: a block, or a set operation over others.
import { column } from '../expressions/build.js';
import type { RelationColumn } from '../expressions/expression.js';
import type { Query, SetOperation } from '../query/query.js';
import { blocksOf, isGrouped, resultColumns } from '../query/walk.js';
import { SqlError } from '../support/errors.js';
import { bindOrderBy, resolveBlock } from './block.js';
import { blockOutlinesOf, type CommonTable, type Outline, type SetOutline } from './outline/outline.js';
import { resolveLimit } from './parameters.js';
import type { Resolution } from './resolution.js';
import { combinedColumns } from './result-columns.js';
import { BlockScope, type Place } from './scope.js';

export function resolveQuery(resolution: Resolution, outline: Outline, place: Place): Query {
  const scope = new BlockScope(resolution, outline, place, resolveQuery);
  return outline.kind === 'block' ? resolveBlock(scope, outline) : resolveSetOperation(scope, outline);
}

const mentions = (outline: Outline, cte: CommonTable): boolean =>
  blockOutlinesOf(outline).some(({ tables }) =>
    [...tables.values()].some((target) => target.kind === 'recursive' && target.cte === cte),
  );

function resolveSetOperation(scope: BlockScope, outline: SetOutline): SetOperation {
  const { resolution, place } = scope;
  const { recursion } = place;
  const counted = place.counted || (outline.operator === 'except' && outline.distinct.includes(false, 1));
  const operands: Query[] = [];
  let anchorColumns: RelationColumn[] | undefined;
  for (const operand of outline.operands) {
    const recurs = recursion !== undefined && mentions(operand, recursion);
    if (recursion && (recurs ? operands.length === 0 : anchorColumns)) {
      throw new SqlError(
        3574,
        `In '${recursion.definition.name}', the blocks that do not recurse must come first`,
        operand.offset,
      );
    }
    if (recurs && !anchorColumns) {
      // The anchor alone decides the types, and nothing is known of what later rows hold.
      anchorColumns = combinedColumns('union', operands).map((anchor) => ({ ...anchor, nullable: true }));
      resolution.recursiveColumns.set(recursion.id, anchorColumns);
    }
    const query = resolveQuery(resolution, operand, { ...place, operand: true, counted, recursion: undefined });
    if (recurs) checkRecursiveMember(query, outline, operand.offset);
    checkWidth(operands[0] ?? query, query, operand.offset);
    operands.push(query);
  }
  const columns = anchorColumns ?? combinedColumns(outline.operator, operands);
  const relation = resolution.newRelation('', columns, { block: scope.number, offset: outline.offset });
  scope.trace = place.trace;
  columns.forEach(({ name }, ordinal) => scope.select.push({ expr: column(relation, ordinal), name, aliased: false }));
  const orderBy = bindOrderBy(scope);
  const limit = resolveLimit(resolution, outline.limit);
  const isOrderUnseen = !limit && (place.operand === true || scope.isSubquery);
  const { number, operator, distinct } = outline;
  return { kind: 'set', number, operator, operands, distinct, relation, orderBy: isOrderUnseen ? [] : orderBy, limit };
}

function checkWidth(first: Query, other: Query, offset: number): void {
  const [expected, actual] = [resultColumns(first).length, resultColumns(other).length];
  if (expected !== actual) {
    throw new SqlError(1222, `This operand gives ${actual} columns, but the first gives ${expected}`, offset);
  }
}

function checkRecursiveMember(member: Query, union: SetOutline, offset: number): void {
  if (blocksOf(member).some((block) => isGrouped(block) || block.windows.length > 0)) {
    throw new SqlError(3575, 'A recursive block cannot group, aggregate or use a window function', offset);
  }
  if (member.kind === 'set' || member.distinct || member.limit || union.orderBy.length > 0) {
    throw new SqlError(1235, 'MySQL allows no ORDER BY, LIMIT, DISTINCT or set operation in a recursive block', offset);
  }
}
