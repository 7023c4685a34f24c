// Replaces an expression by the indexed generated column that it defines, so that the index can serve it.
//
//   attributes->>'$.colour' = 'teal'   →   colour = 'teal'
import type { Column, Table } from '../../catalog/catalog.js';
import { column as columnRef } from '../../expressions/build.js';
import { literalValue } from '../../expressions/compile.js';
import type { Constants } from '../../expressions/constants.js';
import type { Call, Expr } from '../../expressions/expression.js';
import { isDeterministic, someExpr } from '../../expressions/properties.js';
import { mapArgs, sameExpr, transform, withArgs } from '../../expressions/walk.js';
import type { Block, IndexUses, TableRef } from '../../query/query.js';
import { tablesOf } from '../../query/walk.js';
import type { TraceList } from '../../trace/trace.js';
import { jsonReader } from '../../values/convert.js';
import { childrenOf, exactNumber, type JsonNode } from '../../values/json.js';
import { classOf, collationOf, isNumeric, JSON_TYPE } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import { traceText } from './trace-text.js';

interface Candidate {
  readonly table: TableRef;
  readonly column: Column;
  /** Over the query's own use of the table. */
  readonly definition: Expr;
  readonly multiValued: boolean;
  /** The clauses for which hints leave an index on it. */
  readonly usable: IndexUses<boolean>;
}

export function substituteGeneratedColumns(block: Block, constants: Constants, trace?: TraceList): Block {
  if (!block.where && block.groupBy.length === 0 && block.orderBy.length === 0) return block;
  const step = trace?.item()?.object('substitute_generated_columns');
  const candidates = tablesOf(block.from).flatMap(candidatesOf);
  if (candidates.length === 0) return block;
  const isFixed = (expr: Expr): boolean => constants.isConstant(expr) || isOuterReference(expr, block);
  const where = block.where && substituteInCondition(block.where, candidates, isFixed);
  if (where) step?.set({ resulting_condition: traceText(where) });
  const inList = (expr: Expr, clause: 'group' | 'order'): Expr =>
    columnFor(expr, candidates, (candidate) => candidate.usable[clause] && !candidate.multiValued) ?? expr;
  if (block.groupBy.length > 0) {
    return {
      ...block,
      where,
      groupBy: block.rollup ? block.groupBy : block.groupBy.map((item) => inList(item, 'group')),
    };
  }
  return { ...block, where, orderBy: block.orderBy.map((key) => ({ ...key, expr: inList(key.expr, 'order') })) };
}

const isOuterReference = (expr: Expr, block: Block): boolean =>
  isDeterministic(expr) &&
  !someExpr(
    expr,
    (node) => node.kind === 'subquery' || (node.kind === 'column' && block.relations.includes(node.relation)),
  );

const NONE: readonly Candidate[] = [];

function candidatesOf(ref: TableRef): readonly Candidate[] {
  if (ref.source.kind !== 'base') return NONE;
  const { table } = ref.source;
  let candidates = NONE;
  for (const column of table.columns) {
    const candidate = column.generated && candidateFor(ref, table, column, column.generated.expr);
    if (candidate) candidates = [...candidates, candidate];
  }
  return candidates;
}

function candidateFor(ref: TableRef, table: Table, column: Column, expr: Expr): Candidate | undefined {
  const indexes = table.indexes.filter((index) => index.parts.some((part) => part.column === column));
  const multiValued = indexes.some(
    (index) =>
      index.multiValued && index.parts.findLast((part) => part.column.visibility === 'hidden')?.column === column,
  );
  if (indexes.length === 0 || (expr.kind === 'column' && !multiValued)) return undefined;
  const whole = indexes.filter((index) => index.parts.some((part) => part.column === column && !part.prefix));
  const { usable } = ref.hints;
  return {
    table: ref,
    column,
    definition: transform(expr, (node) => (node.kind === 'column' ? { ...node, relation: ref.relation } : undefined)),
    multiValued,
    usable: {
      join: indexes.some((index) => usable.join.has(index.number)),
      group: whole.some((index) => usable.group.has(index.number)),
      order: whole.some((index) => usable.order.has(index.number)),
    },
  };
}

const isCallOf = (expr: Expr, name: string): boolean => expr.kind === 'call' && expr.name === name;

/** A definition may wrap what the query says in COLLATE, CAST and JSON_UNQUOTE, in that order. */
function defines({ definition }: Candidate, expr: Expr): boolean {
  let inner = definition;
  for (const name of ['collate', 'cast', 'json_unquote']) {
    if (isCallOf(inner, name) && !isCallOf(expr, name)) inner = inner.args[0];
  }
  return sameExpr(inner, expr);
}

function columnFor(
  expr: Expr,
  candidates: readonly Candidate[],
  fits: (candidate: Candidate) => boolean,
): Expr | undefined {
  const found = candidates.find(
    (candidate) =>
      (expr.kind !== 'column' || candidate.multiValued) &&
      defines(candidate, expr) &&
      keepsCollation(candidate, expr) &&
      fits(candidate),
  );
  if (!found) return undefined;
  const column = columnRef(found.table.relation, found.column.ordinal, expr.nullable || found.column.nullable);
  if (found.column.visibility !== 'hidden') return column;
  return {
    ...column,
    type: found.multiValued ? JSON_TYPE : column.type,
    standsFor: found.multiValued ? expr : found.definition,
  };
}

const keepsCollation = ({ column, multiValued }: Candidate, expr: Expr): boolean =>
  multiValued ||
  column.visibility !== 'hidden' ||
  column.type.kind !== 'string' ||
  column.type.collation === collationOf(expr.type);

function substituteInCondition(
  condition: Expr,
  candidates: readonly Candidate[],
  isFixed: (expr: Expr) => boolean,
): Expr {
  const replace = (position: number): Expr | undefined => {
    const operand = condition.args[position];
    const column = columnFor(operand, candidates, (candidate) => {
      const others = condition.args.toSpliced(position, 1);
      return candidate.usable.join && others.every((other) => isFixed(other) && isComparable(candidate, other));
    });
    return column && withArgs(condition, condition.args.with(position, column));
  };
  switch (condition.kind) {
    case 'and':
    case 'or':
      return mapArgs(condition, (arg) => substituteInCondition(arg, candidates, isFixed));
    case 'comparison':
      return condition.operator === '<>' || condition.operator === '<=>'
        ? condition
        : (replace(0) ?? replace(1) ?? condition);
    case 'between':
    case 'in-list':
      return replace(0) ?? condition;
    case 'call':
      return substituteArray(condition, candidates) ?? condition;
    default:
      return condition;
  }
}

const isComparable = ({ column, definition, multiValued }: Candidate, other: Expr): boolean =>
  !multiValued &&
  classOf(column.type) === classOf(other.type) &&
  !(definition.type.kind === 'json' && classOf(other.type) === 'string');

/** For each function that a multi-valued index serves, the places where the indexed array may stand. */
const ARRAY_POSITIONS = new Map([
  ['member of', [1]],
  ['json_contains', [0]],
  ['json_overlaps', [0, 1]],
]);

function substituteArray(call: Call, candidates: readonly Candidate[]): Expr | undefined {
  if (call.args.length !== 2) return undefined;
  for (const position of ARRAY_POSITIONS.get(call.name) ?? []) {
    const column = columnFor(
      call.args[position],
      candidates,
      ({ multiValued, usable, column: { type } }) =>
        multiValued && usable.join && holdsElements(call, 1 - position, type),
    );
    if (column) return withArgs(call, call.args.with(position, column));
  }
  return undefined;
}

/** Whether the operand is a constant whose elements an index of this type can hold. */
function holdsElements(call: Call, position: number, type: SqlType): boolean {
  const operand = call.args[position];
  const value = literalValue(operand);
  if (value === undefined || value === null) return false;
  if (call.name === 'member of' && operand.type.kind !== 'json') return isNumeric(operand.type) === isNumeric(type);
  const { node } = jsonReader(operand.type)(value);
  const fits = (element: JsonNode): boolean =>
    isNumeric(type) ? exactNumber(element) !== undefined : typeof element === 'string';
  return Array.isArray(node) ? childrenOf(node).every(fits) : fits(node);
}
