// The text of the FORMAT=TREE lines that join, sort, limit and aggregate.
import type { Aggregate, Expr, Relation } from '../expressions/expression.js';
import { printExpr, type PrintStyle } from '../expressions/print.js';
import { sameExpr } from '../expressions/walk.js';
import type {
  Combine,
  HashJoin,
  HashKey,
  JoinType,
  LimitRows,
  NestedLoop,
  Operator,
  Sort,
  StreamAggregate,
  WindowRows,
} from '../plan/operator.js';
import type { DerivedRows, QueryPlan, TableStep } from '../plan/plan.js';
import { indexesOf } from '../plan/walk.js';
import { quoteIdentifierIfNeeded } from '../syntax/keywords.js';
import type { PlanIndex } from './plan-index.js';
import { buffersFrames, windowText } from './windows.js';

export const JOIN_NAMES: Record<JoinType, string> = {
  inner: 'inner join',
  left: 'left join',
  semi: 'semijoin',
  anti: 'antijoin',
};

const HASH_JOIN_NAMES: Record<JoinType, string> = {
  inner: 'Inner hash join',
  left: 'Left hash join',
  semi: 'Hash semijoin',
  anti: 'Hash antijoin',
};

export const indexName = ({ access }: TableStep): string => indexesOf(access)[0].name;

export const nestedLoopLabel = ({ join, skipsDuplicatesOf }: NestedLoop): string =>
  `Nested loop ${JOIN_NAMES[join]}${skipsDuplicatesOf ? ` with duplicate removal on ${indexName(skipsDuplicatesOf.step)}` : ''}`;

export function hashJoinCondition({ keys, extraConditions }: HashJoin, style: PrintStyle): string {
  const keyText = ({ condition, digested }: HashKey): string =>
    digested
      ? `(${condition.args.map((arg) => `<hash>(${printExpr(arg, style)})`).join('=')})`
      : printExpr(condition, style);
  const keyed = keys.length > 0 ? keys.map(keyText).join(', ') : '(no condition)';
  const extra = extraConditions.map((condition) => printExpr(condition, style)).join(' and ');
  return extra ? `${keyed}, extra conditions: ${extra}` : keyed;
}

export const hashJoinName = ({ join }: HashJoin): string => HASH_JOIN_NAMES[join];

export function weedoutLabel(relations: readonly Relation[]): string {
  const aliases = relations.map(({ alias }) => alias).join(', ');
  return `Remove duplicate ${relations.length === 1 ? aliases : `(${aliases})`} rows using temporary table (weedout)`;
}

export function limitLabel({ count, offset }: LimitRows, countsAllRows: boolean): string {
  const rows =
    offset > 0 ? `Limit/Offset: ${rowCount(count)}/${rowCount(offset)} row(s)` : `Limit: ${rowCount(count)} row(s)`;
  return countsAllRows ? `${rows} (no early end due to SQL_CALC_FOUND_ROWS)` : rows;
}

/** The idiom for "all rows", 2^64 - 1, is rounded up when it is read as a number. */
const rowCount = (count: number): string => String(count >= 2 ** 64 ? 2n ** 64n - 1n : BigInt(count));

export function sortLabel({ keys, limit, distinct, rowIds, input }: Sort, plan: QueryPlan, style: PrintStyle): string {
  const name = `${rowIds ? 'Sort row IDs' : 'Sort'}${distinct ? ' with duplicate removal' : ''}`;
  const texts = keys.map(
    (key) => sortKeyName(key.expr, plan, style, readsTable(input)) + (key.descending ? ' DESC' : ''),
  );
  const capped = limit === undefined || limit >= 2 ** 64 ? '' : `, limit input to ${limit} row(s) per chunk`;
  return `${name}: ${texts.join(', ')}${capped}`;
}

const readsTable = (input: Operator): boolean =>
  input.kind === 'filter' ? readsTable(input.input) : input.kind === 'read';

function sortKeyName(expr: Expr, plan: QueryPlan, style: PrintStyle, onTable: boolean): string {
  if (expr.kind === 'column' && (plan.kind === 'set' || plan.block.rollup))
    return expr.relation.columns[expr.ordinal].name;
  if (plan.kind === 'set' || (expr.kind === 'column' && (onTable || !expr.merged))) return printExpr(expr, style);
  const { select } = plan.block;
  const item = select.find((one) => one.expr === expr) ?? select.find((one) => sameExpr(one.expr, expr));
  if (item) return item.name;
  return expr.kind === 'wrapper' && expr.role === 'rollup'
    ? sortKeyName(expr.args[0], plan, style, onTable)
    : printExpr(expr, style);
}

/** A column that was copied to a temporary table is qualified by its table's name there, not by the alias. */
function copiedStyle(style: PrintStyle, index: PlanIndex): PrintStyle {
  return {
    ...style,
    qualifier({ relation }) {
      const step = index.step(relation);
      return step?.source.kind === 'base' ? `${quoteIdentifierIfNeeded(step.table.name)}.` : undefined;
    },
  };
}

const readsTemporaryTable = (input: Operator): boolean =>
  input.kind === 'buffer' || ((input.kind === 'sort' || input.kind === 'filter') && readsTemporaryTable(input.input));

export function aggregateLabel(operator: StreamAggregate, style: PrintStyle, index: PlanIndex): string {
  const { aggregates, implicit, rollup, input } = operator;
  if (input.kind === 'zero-rows' && input.reason !== 'Impossible filter' && implicit) {
    return `Zero input rows (${input.reason}), aggregated into one output row`;
  }
  if (aggregates.length === 0 && !implicit) return 'Group (no aggregates)';
  const copied = readsTemporaryTable(input);
  const texts = aggregates.map((aggregate) =>
    copied ? copiedAggregate(aggregate, copiedStyle(style, index)) : printExpr(aggregate, style),
  );
  return `${implicit ? 'Aggregate' : rollup ? 'Group aggregate with rollup' : 'Group aggregate'}: ${texts.join(', ')}`;
}

/** A computed argument has become an unnamed column of the temporary table. */
function copiedAggregate(aggregate: Aggregate, style: PrintStyle): string {
  const isComputed = (expr: Expr): boolean =>
    aggregate.args.includes(expr) && expr.kind !== 'column' && expr.kind !== 'literal';
  return printExpr(aggregate, {
    ...style,
    override: (expr) => (isComputed(expr) ? 'tmp_field' : style.override?.(expr)),
  });
}

export function windowLabel({ window, calls }: WindowRows, style: PrintStyle, index: PlanIndex): string {
  const over = windowText(window, style);
  const callStyle = { ...copiedStyle(style, index), window: () => over };
  const texts = calls.map((call) => printExpr(call, callStyle));
  return `Window aggregate${buffersFrames(window, calls) ? ' with buffering' : ''}: ${texts.join(', ')}`;
}

const deduplicates = ({ operation }: Combine): boolean =>
  operation.operator === 'union' ? operation.distinct.includes(true) : operation.distinct.at(-1) === true;

export function combineLabel(combine: Combine): string {
  const { operator } = combine.operation;
  if (!operator) return 'Materialize';
  const name = operator[0].toUpperCase() + operator.slice(1);
  return deduplicates(combine) ? `${name} materialize with deduplication` : `${name} all materialize`;
}

/** `combine` is the set operation that writes straight into the table, if one does. */
export function derivedLabel(derived: DerivedRows, combine: Combine | undefined, index: PlanIndex): string {
  const { cte, dependsOn } = derived;
  let label = combine ? combineLabel(combine) : 'Materialize';
  if (cte) {
    label = `Materialize ${cte.recursive ? 'recursive ' : combine ? 'union ' : ''}CTE ${cte.name}`;
    if (index.referencesTo(derived).length > 1) label += ' if needed';
    if (!index.showsBody(derived)) label += ' (query plan printed elsewhere)';
    if (combine && deduplicates(combine)) label += ' with deduplication';
  }
  const last = dependsOn.at(-1);
  return last && index.step(last)?.access.kind !== 'const' ? `${label} (invalidate on row from ${last.alias})` : label;
}
