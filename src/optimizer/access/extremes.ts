// MIN and MAX read off the ends of indexes while planning, so that no table is left to read.
import type { Index, KeyPart, Table } from '../../catalog/catalog.js';
import { and } from '../../expressions/build.js';
import { MIRRORED } from '../../expressions/comparison-type.js';
import type { Constants } from '../../expressions/constants.js';
import type { Aggregate, ColumnRef, ComparisonOperator, Expr, Relation } from '../../expressions/expression.js';
import { isDeterministic, someExpr, unwrap } from '../../expressions/properties.js';
import { conjuncts } from '../../expressions/walk.js';
import type { Block, FromItem, TableRef } from '../../query/query.js';
import { aggregatesOf, blockExpressions, referencesOf, someFromItem } from '../../query/walk.js';
import { indexMismatch } from '../../ranges/index-compatibility.js';
import type { KeyRange } from '../../ranges/key-range.js';
import { rangesFor } from '../../ranges/run-time.js';
import { comparatorFor } from '../../values/compare.js';
import { storeValue } from '../../values/store.js';
import { isMemberType } from '../../values/type-info.js';
import type { Value } from '../../values/value.js';
import type { PlanningContext } from '../context.js';
import { indexMapOf } from '../tables/index-map.js';
import { isExtreme } from './grouping.js';

export interface Extremes {
  /** Absent if the tables must still be read for the sake of the other aggregates. */
  readonly message?: 'Select tables optimized away' | 'No matching min/max row';
  /** By aggregate id; undefined where there is no dataset to read. Empty if no row matches. */
  readonly values: Map<number, Value | undefined>;
}

/** `column operator value`. IS NULL has no value. */
interface Test {
  readonly column: ColumnRef;
  readonly operator: ComparisonOperator;
  readonly value?: Expr;
}

const WHOLE_INDEX: KeyRange = { start: [], startOpen: false, end: [], endOpen: false };

const isEquality = ({ operator }: Test): boolean => operator === '=' || operator === '<=>';

const uses = (expr: Expr, relation: Relation): boolean =>
  referencesOf([expr]).columns.some((column) => column.relation === relation);

/** The tables outside every outer join's inner side. */
const outerTables = (from: readonly FromItem[]): TableRef[] =>
  from.flatMap((item) => (item.join !== 'inner' ? [] : item.kind === 'table' ? [item] : outerTables(item.items)));

/** Undefined unless the conjunct only compares one column with constants. */
function testsOf(conjunct: Expr, constants: Constants): Test[] | undefined {
  const variables = conjunct.args.filter((arg) => !constants.isConstant(arg));
  const column = variables.length === 1 ? unwrap(variables[0]) : undefined;
  if (column?.kind !== 'column') return undefined;
  const [first, second, third] = conjunct.args;
  const isFirst = variables[0] === first;
  if (conjunct.kind === 'equality-set') return [{ column, operator: '=', value: conjunct.constant }];
  if (conjunct.kind === 'is-null' && !conjunct.negated) return [{ column, operator: '<=>' }];
  if (conjunct.kind === 'comparison' && conjunct.operator !== '<>') {
    const { operator } = conjunct;
    return [isFirst ? { column, operator, value: second } : { column, operator: MIRRORED[operator], value: first }];
  }
  if (conjunct.kind !== 'between' || conjunct.negated || !isFirst) return undefined;
  return [
    { column, operator: '>=', value: second },
    { column, operator: '<=', value: third },
  ];
}

/** Whether the test's range holds exactly the rows that pass it. Only the end that is not sought may be rounded. */
function isExact(test: Test, seeksMax: boolean, constants: Constants): boolean {
  const { column, operator, value: operand } = test;
  if (!operand) return true;
  if (indexMismatch(column, operand, '<') || (isMemberType(column.type) && !isEquality(test))) return false;
  const value = constants.valueOf(operand);
  if (value === undefined || value === null) return value === undefined || operator === '<=>';
  const { type } = column;
  const { fit, value: stored } = storeValue(value, operand.type, type);
  // CHAR drops trailing spaces and BINARY adds zeros, which a comparison may notice.
  if (type.kind === 'string' && comparatorFor(type)(stored, value) !== 0) return false;
  const isSought = isEquality(test) || operator.startsWith('<') === seeksMax;
  return fit === 'exact' || (!isSought && (fit === 'rounded-up' || fit === 'rounded-down'));
}

/** The column's place in the index, if the tests fix all parts before it and concern no others. */
function placeIn(parts: readonly KeyPart[], column: ColumnRef, tests: readonly Test[]): number | undefined {
  const place = parts.findIndex((part) => part.column.ordinal === column.ordinal);
  if (place < 0 || parts.slice(0, place + 1).some((part) => part.descending || part.prefix !== undefined))
    return undefined;
  const earlier = parts.slice(0, place).map((part) => part.column.ordinal);
  const fits = (test: Test): boolean =>
    test.column.ordinal === column.ordinal || (isEquality(test) && earlier.includes(test.column.ordinal));
  const isFixed = (ordinal: number): boolean => tests.some((test) => test.column.ordinal === ordinal);
  return tests.every(fits) && earlier.every(isFixed) ? place : undefined;
}

interface Probe {
  readonly table: Table;
  readonly partitions: readonly number[] | undefined;
  readonly index: Index;
  readonly place: number;
  readonly seeksMax: boolean;
  /** Absent if the conditions contradict each other. */
  readonly range: KeyRange | undefined;
}

function probeFor(
  { relation, source, hints }: TableRef,
  column: ColumnRef,
  seeksMax: boolean,
  where: readonly Expr[],
  constants: Constants,
  { settings }: PlanningContext,
): Probe | undefined {
  if (source.kind !== 'base') return undefined;
  const own = where.filter((conjunct) => uses(conjunct, relation));
  const tests: Test[] = [];
  for (const conjunct of own) {
    const found = testsOf(conjunct, constants);
    if (!found?.every((test) => isExact(test, seeksMax, constants))) return undefined;
    tests.push(...found);
  }
  const { table, partitions } = source;
  for (const index of table.indexes) {
    if (!hints.usable.join.has(index.number) || index.multiValued) continue;
    if (index.kind !== 'btree') return undefined;
    const place = placeIn(
      settings.optimizer_switch.use_index_extensions ? index.extendedParts : index.parts,
      column,
      tests,
    );
    if (place === undefined) continue;
    const [range] = (own.length > 0 && rangesFor(relation, index, and(own), constants)) || [WHOLE_INDEX];
    return { table, partitions, index, place, seeksMax, range };
  }
  return undefined;
}

/** Undefined if no row matches. `value` is undefined if it cannot be known. */
function read(
  { table, partitions, index, place, seeksMax, range }: Probe,
  context: PlanningContext,
): { value?: Value } | undefined {
  if (!range) return undefined;
  if (!context.hasDataset || range.unknownFrom !== undefined) {
    context.warnings.add(
      'assumed-row',
      `MySQL reads a MIN or MAX of ${table.name} while planning; a matching row was assumed`,
    );
    return {};
  }
  const { ordinal } = index.extendedParts[place].column;
  const row = context.rows.firstRow(table, index, range, seeksMax, partitions);
  if (!row || seeksMax || row[ordinal] !== null) return row && { value: row[ordinal] };
  const afterNulls = { ...range, start: [...range.start.slice(0, place), null], startOpen: true };
  return { value: context.rows.firstRow(table, index, afterNulls, false, partitions)?.[ordinal] ?? null };
}

/** Whether the expression needs no row once the block's aggregates are known. */
function isSettled(expr: Expr, block: Block): boolean {
  if (expr.kind === 'aggregate') return true;
  if (expr.kind === 'window') return false;
  const isLeaf = expr.kind === 'column' || expr.kind === 'subquery';
  if (isLeaf) return !block.relations.some((relation) => uses(expr, relation));
  return expr.args.every((arg) => isSettled(arg, block));
}

/** Inside a subquery, an aggregate's argument is an outer reference and not a column of an index. */
const isWrittenIn = (block: Block, { id }: Aggregate): boolean =>
  blockExpressions(block).some((expr) => someExpr(expr, (node) => node.kind === 'aggregate' && node.id === id));

/** Undefined if nothing can be read ahead. */
export function readExtremes(block: Block, constants: Constants, context: PlanningContext): Extremes | undefined {
  if (!block.aggregated || block.groupBy.length > 0 || block.relations.length === 0) return undefined;
  const aggregates = aggregatesOf(block);
  if (!aggregates.some(isExtreme) || someFromItem(block.from, ({ join }) => join === 'semi' || join === 'anti'))
    return undefined;
  const tables = outerTables(block.from);
  const tableOf = (column: ColumnRef): TableRef | undefined =>
    tables.find(({ relation }) => relation === column.relation);
  const where = conjuncts(block.where);
  const isLocal = (conjunct: Expr): boolean => {
    const { columns } = referencesOf([conjunct]);
    return columns.length > 0 && columns.every(tableOf) && isDeterministic(conjunct);
  };
  const isIndexed = ({ args: [operand] }: Aggregate): boolean => {
    const column = unwrap(operand);
    const source = column.kind === 'column' ? tableOf(column)?.source : undefined;
    return (
      column.kind === 'column' && source?.kind === 'base' && !indexMapOf(source.table).holding[column.ordinal].isEmpty
    );
  };
  if (!aggregates.filter(isExtreme).some(isIndexed) || !where.every(isLocal)) return undefined;

  const values = new Map<Aggregate['id'], Value | undefined>();
  const unread = new Set(tables);
  for (const aggregate of aggregates) {
    if (!isExtreme(aggregate) || !isWrittenIn(block, aggregate)) continue;
    const column = unwrap(aggregate.args[0]);
    const table = column.kind === 'column' && tableOf(column);
    const probe = table && probeFor(table, column, aggregate.name === 'max', where, constants, context);
    if (!probe) continue;
    const found = read(probe, context);
    if (!found) return { message: 'No matching min/max row', values: new Map() };
    values.set(aggregate.id, found.value);
    unread.delete(table);
  }
  const outputs = block.select.map((item) => item.expr).concat(block.having ?? []);
  const isDone = values.size === aggregates.length && unread.size === 0;
  if (isDone && outputs.every((expr) => isSettled(expr, block) && isDeterministic(expr))) {
    return { message: 'Select tables optimized away', values };
  }
  // A join may yet turn out empty, which would make them NULL.
  return values.size > 0 && block.relations.length === 1 ? { values } : undefined;
}
