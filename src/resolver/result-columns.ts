// The columns of the temporary table that holds a query's rows.
import type { Expr, RelationColumn } from '../expressions/expression.js';
import { unwrap } from '../expressions/properties.js';
import type { Query, SetOperation } from '../query/query.js';
import { resultColumns } from '../query/walk.js';
import { SqlError } from '../support/errors.js';
import { COERCIBILITY, coercibilityOf } from '../values/coercibility.js';
import { BINARY } from '../values/collations.js';
import { stringType } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import { unifyTypes } from '../values/unify.js';

const MAX_NAME_LENGTH = 64;
/** A computed integer with a shorter display length is stored as INT. */
const BIGINT_LENGTH = 10;

/** In a table, a string has a column's coercibility, and a bare NULL needs a type. */
function asColumnType(type: SqlType): SqlType {
  if (type.kind === 'null') return stringType(0, BINARY);
  return type.kind === 'string' && type.coercibility !== undefined ? { ...type, coercibility: undefined } : type;
}

function storedType(expr: Expr): SqlType {
  const { type } = expr;
  const isNarrow = type.kind === 'integer' && type.bytes === 8 && type.length < BIGINT_LENGTH;
  return isNarrow && unwrap(expr).kind !== 'column' ? { ...type, bytes: 4 } : asColumnType(type);
}

export function materializedColumns(query: Query): readonly RelationColumn[] {
  if (query.kind === 'set') return query.relation.columns;
  // Aggregating no rows gives one row in which plain columns are NULL.
  const mayLackRow = query.aggregated && query.groupBy.length === 0;
  return query.select.map(({ name, expr }) => ({
    name,
    type: storedType(expr),
    nullable: expr.nullable || (mayLackRow && expr.kind === 'column'),
  }));
}

/** The one set of columns that holds the rows of all the operands. */
export function combinedColumns(operator: SetOperation['operator'], operands: readonly Query[]): RelationColumn[] {
  const lists = operands.map(resultColumns);
  return lists[0].map(({ name, nullable }, i) => {
    const columns = lists.map((list) => list[i]);
    const unified = unifyTypes(columns.map((column) => column.type));
    if (coercibilityOf(unified) === COERCIBILITY.none) {
      throw new SqlError(1271, `The operands give column '${name}' conflicting collations; choose one with COLLATE`);
    }
    const type = asColumnType(unified);
    if (operator === 'except') return { name, type, nullable };
    const nullables = columns.map((column) => column.nullable);
    return { name, type, nullable: operator === 'intersect' ? !nullables.includes(false) : nullables.includes(true) };
  });
}

/** Gives a derived table's columns their names: those of its column list, if it has one. */
export function namedColumns(
  columns: readonly RelationColumn[],
  alias: string,
  names: readonly string[] | undefined,
  offset: number,
): RelationColumn[] {
  if (names && names.length !== columns.length) {
    const message = `'${alias}' lists ${names.length} column names, but its query gives ${columns.length} columns`;
    throw new SqlError(1353, message, offset);
  }
  const seen = new Set<string>();
  return columns.map((column, i) => {
    const name = names?.[i] ?? (column.name.length > MAX_NAME_LENGTH ? `Name_exp_${i + 1}` : column.name);
    if (seen.has(name.toLowerCase())) throw new SqlError(1060, `'${alias}' has two columns named '${name}'`, offset);
    seen.add(name.toLowerCase());
    return name === column.name ? column : { ...column, name };
  });
}
