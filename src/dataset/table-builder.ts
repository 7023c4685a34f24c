import type { Column, Index, Table } from '../catalog/catalog.js';
import { compile } from '../expressions/compile.js';
import { InputError, SqlError } from '../support/errors.js';
import type { Warnings } from '../support/warnings.js';
import { resultValue } from '../values/format.js';
import { storeValue, type Fit } from '../values/store.js';
import { BIGINT, typeName } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';
import { ColumnBuilder } from './column-builder.js';
import { isUnsupported, LOAD_TIME } from './derived-columns.js';
import type { TableImage } from './layout.js';
import { NO_PARTITION, StoredTable, TableStore } from './stored-table.js';

const LONGEST_QUOTE = 60;

export const quoted = (text: string): string =>
  `'${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}'`;

const shown = (value: Value, type: SqlType): string =>
  value === null ? 'NULL' : quoted(String(resultValue(value, type)));

function complaint(fit: Fit, type: SqlType): string | undefined {
  if (fit === 'exact' || fit === 'rounded-up' || fit === 'rounded-down') return undefined;
  if (fit === 'unrepresentable') return "has characters that the column's character set lacks";
  if (fit === 'above-range' || fit === 'below-range') return `is out of range for ${typeName(type)}`;
  return fit === 'cut' && type.kind === 'string'
    ? `is too long for ${typeName(type)}`
    : `is not a valid ${typeName(type)}`;
}

/** Collects a table's rows, a value at a time, and checks them as a strict INSERT would. */
export class TableBuilder {
  rowCount = 0;
  /** By ordinal. Generated columns are computed afterwards and have none. */
  readonly columns: readonly (ColumnBuilder | undefined)[];
  /** Says where in its file the current row is. */
  place: () => string = () => '';
  private readonly defaults: (() => Value)[] = [];
  private lastAutoIncrement = 0;
  private rowsSeenByAutoIncrement = 0;

  constructor(
    readonly table: Table,
    private readonly warnings: Warnings,
    private readonly onRow: (values: number) => void,
  ) {
    this.columns = table.columns.map((column) =>
      column.generated ? undefined : new ColumnBuilder(column.name, column.type),
    );
  }

  /** An error in the current row. */
  error(column: Column | undefined, problem: string): InputError {
    return this.errorAt(`row ${this.rowCount + 1}${this.place()}`, column ? [column] : [], problem);
  }

  /** The columns that a row with only these leaves to their defaults. */
  omittedBy(given: readonly Column[]): Column[] {
    return this.table.columns.filter((column) => !column.generated && !given.includes(column));
  }

  set(column: Column, value: Value, from: SqlType): void {
    const builder = this.columns[column.ordinal];
    if (!builder) return;
    if (value === null) {
      if (column.autoIncrement) return this.setDefault(column);
      if (!column.nullable) throw this.error(column, 'the value is NULL or empty, and the column is NOT NULL');
      return builder.add(null);
    }
    const stored = this.guarded(column, () => storeValue(value, from, column.type));
    // Dumps hold the empty string for an ENUM value that was once stored in error.
    const problem = value === '' && column.type.kind === 'enum' ? undefined : complaint(stored.fit, column.type);
    if (problem) throw this.error(column, `${shown(value, from)} ${problem}`);
    if (stored.fit.startsWith('rounded')) {
      this.warnings.add(
        'rounded-values',
        `Values of column '${column.name}' of table '${this.table.name}' were rounded to fit ${typeName(column.type)}`,
      );
    }
    builder.add(stored.value);
  }

  setDefault(column: Column): void {
    const builder = this.columns[column.ordinal];
    if (!builder) return;
    if (column.autoIncrement) return this.set(column, this.nextAutoIncrement(builder), BIGINT);
    const expr = column.default;
    if (expr) {
      const evaluate = (this.defaults[column.ordinal] ??= this.guarded(column, () =>
        compile(expr, {
          now: LOAD_TIME,
          column:
            ({ ordinal }) =>
            () =>
              this.currentValue(column, ordinal),
        }),
      ));
      return this.set(column, this.guarded(column, evaluate), expr.type);
    }
    if (column.nullable) return builder.add(null);
    if (column.type.kind === 'enum') return builder.add(column.type.members[0]);
    throw this.error(column, 'no value is given, and the column has no default');
  }

  endRow(omitted: readonly Column[]): void {
    for (const column of omitted) this.setDefault(column);
    this.rowCount++;
    this.onRow(this.columns.length);
  }

  /** Runs `work`, blaming the current row for any SQL error. */
  guarded<T>(column: Column, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof SqlError ? this.error(column, error.message) : error;
    }
  }

  /** Puts the rows in primary-key order, builds the declared indexes and checks the unique ones. */
  finish(): TableImage {
    const { table, rowCount } = this;
    const columns = this.columns.flatMap((column) => column?.finish() ?? []);
    const store = new TableStore({ name: table.name, rowCount, order: '', columns, indexes: [] });
    const { data, origins } = new StoredTable(table, store).clustered();
    const rowNumber = (rowId: number): number => (origins?.[rowId] ?? rowId) + 1;
    for (const index of table.indexes) {
      if (index.kind === 'btree' && (index.unique || !index.multiValued)) this.buildIndex(data, index, rowNumber);
    }
    const homeless = data.partitions()?.indexOf(NO_PARTITION) ?? -1;
    if (homeless >= 0) {
      throw this.errorAt(
        `row ${rowNumber(homeless)}`,
        table.partitioning?.scheme.columns ?? [],
        'no partition takes this value',
      );
    }
    return data.snapshot();
  }

  private buildIndex(data: StoredTable, index: Index, rowNumber: (rowId: number) => number): void {
    let sorted;
    try {
      sorted = data.index(index);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      const message = `Index '${index.name}' of table '${this.table.name}' cannot be built: ${error.message}`;
      if (!isUnsupported(error)) throw new InputError(message);
      return this.warnings.add('index-not-built', message);
    }
    const repeat = index.unique ? sorted.firstRepeat(index.parts.length) : -1;
    if (repeat < 0) return;
    const rowId = sorted.rowIds[repeat];
    const [first, second] = [rowNumber(sorted.rowIds[repeat - 1]), rowNumber(rowId)].sort((a, b) => a - b);
    const columns = index.parts.map((part) => part.column);
    const key = index.multiValued
      ? 'an element'
      : columns.map(({ ordinal, type }) => shown(data.reader(ordinal)(rowId), type)).join(', ');
    throw this.errorAt(`row ${second}`, columns, `${key} is a duplicate of row ${first} in key '${index.name}'`);
  }

  private currentValue(needing: Column, ordinal: number): Value {
    const value = this.columns[ordinal]?.valueAt(this.rowCount);
    if (value !== undefined) return value;
    throw this.error(needing, `its default needs column '${this.table.columns[ordinal].name}', which has no value yet`);
  }

  private nextAutoIncrement(builder: ColumnBuilder): number {
    this.lastAutoIncrement = Math.max(this.lastAutoIncrement, builder.greatestSince(this.rowsSeenByAutoIncrement));
    this.rowsSeenByAutoIncrement = this.rowCount;
    if (this.lastAutoIncrement < Number.MAX_SAFE_INTEGER) return Math.floor(this.lastAutoIncrement) + 1;
    throw this.error(undefined, 'AUTO_INCREMENT values beyond 2^53 must be given in the file');
  }

  private errorAt(row: string, columns: readonly Column[], problem: string): InputError {
    const names = columns.map((column) => `'${column.name}'`).join(', ');
    const label = columns.length === 0 ? '' : `, column${columns.length > 1 ? 's' : ''} ${names}`;
    return new InputError(`Table '${this.table.name}', ${row}${label}: ${problem}`);
  }
}
