// Columns that are computed rather than loaded: generated ones, and those that a what-if adds or changes.
import type { Column } from '../catalog/catalog.js';
import { compile } from '../expressions/compile.js';
import type { Expr } from '../expressions/expression.js';
import { printExpr, TRACE_STYLE } from '../expressions/print.js';
import { SqlError } from '../support/errors.js';
import { JsonValue } from '../values/json.js';
import { storeValue } from '../values/store.js';
import { packDatetime } from '../values/temporal.js';
import { JSON_TYPE, LONGTEXT } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';
import { ColumnBuilder } from './column-builder.js';
import { StoredColumn, type ValueReader } from './stored-column.js';

/** What NOW() gives while rows are loaded. It is fixed so that the same file always makes the same dataset. */
export const LOAD_TIME = packDatetime(2000, 1, 1);

export const isUnsupported = (error: unknown): boolean => error instanceof SqlError && error.errno === 1235;

export const expressionOf = (column: Column): string | undefined =>
  column.generated && printExpr(column.generated.expr, TRACE_STYLE);

/** Evaluates an expression over a table's own columns for any row. */
export function rowEvaluator(expr: Expr, readerOf: (ordinal: number) => ValueReader): ValueReader {
  let current = 0;
  const evaluate = compile(expr, {
    now: LOAD_TIME,
    column({ ordinal }) {
      const read = readerOf(ordinal);
      return () => read(current);
    },
  });
  return (rowId) => {
    current = rowId;
    return evaluate();
  };
}

/** A column of `rowCount` values of type `from`, stored as the given column would hold them. */
export function buildColumn(column: Column, rowCount: number, from: SqlType, read: ValueReader): StoredColumn {
  const builder = new ColumnBuilder(column.name, column.type);
  for (let rowId = 0; rowId < rowCount; rowId++) builder.add(storeValue(read(rowId), from, column.type).value);
  return new StoredColumn({ ...builder.finish(), expression: expressionOf(column) });
}

/** What ALTER TABLE puts in the rows of a new column that has no default. */
export function implicitValue({ type, nullable, autoIncrement }: Column, rowId: number): string | null {
  if (autoIncrement) return String(rowId + 1);
  if (nullable) return null;
  return type.kind === 'enum' ? type.members[0] : type.kind === 'json' ? 'null' : '';
}

function elementsOf(document: Value, type: SqlType): Value[] {
  if (!(document instanceof JsonValue)) return [document];
  const nodes = Array.isArray(document.node) ? document.node : [document.node];
  const values = nodes.map((node) =>
    typeof node === 'string'
      ? storeValue(node, LONGTEXT, type).value
      : storeValue(new JsonValue(node), JSON_TYPE, type).value,
  );
  return [...new Map(values.map((value) => [String(value), value])).values()];
}

/** The entries of a multi-valued index: each distinct element of each row's array, and the row that it came from. */
export function arrayElements(
  column: Column,
  rowCount: number,
  read: ValueReader,
): { elements: StoredColumn; rowIds: Uint32Array } {
  const builder = new ColumnBuilder(column.name, column.type);
  const rowIds: number[] = [];
  for (let rowId = 0; rowId < rowCount; rowId++) {
    for (const element of elementsOf(read(rowId), column.type)) {
      builder.add(element);
      rowIds.push(rowId);
    }
  }
  return { elements: new StoredColumn(builder.finish()), rowIds: Uint32Array.from(rowIds) };
}
