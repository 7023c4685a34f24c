import type { Table } from '../../catalog/catalog.js';
import type { Dataset, TableData } from '../../dataset/dataset.js';
import type { Evaluator } from '../../expressions/environment.js';
import type { Aggregate, Relation, WindowCall } from '../../expressions/expression.js';
import { unsupported } from '../../support/errors.js';
import type { Row, Value } from '../../values/value.js';
import { cached } from './memo.js';
import type { Meter } from './meter.js';
import { NO_ROW, Register, ValueRegister } from './registers.js';
import { TemporaryTable } from './temporary-table.js';

type RowStore = TableData | TemporaryTable;

/** Where one statement keeps each relation's rows and its current row, and each computed value. */
export class Storage {
  private readonly registers = new Map<number, Register>();
  private readonly stores = new Map<number, RowStore>();
  private readonly aggregates = new Map<number, ValueRegister>();
  private readonly windowCalls = new Map<number, ValueRegister>();

  constructor(
    private readonly dataset: Dataset,
    private readonly meter: Meter,
  ) {}

  register(relation: Relation): Register {
    return cached(this.registers, relation.id, () => new Register());
  }

  result({ kind, id }: Pick<Aggregate | WindowCall, 'kind' | 'id'>): ValueRegister {
    return cached(kind === 'aggregate' ? this.aggregates : this.windowCalls, id, () => new ValueRegister(this.meter));
  }

  /** Gives an aggregate the value that was read for it while planning. */
  fixAggregate(id: number, value: Value): void {
    this.result({ kind: 'aggregate', id }).set(value);
  }

  data(table: Table): TableData {
    return this.dataset.table(table);
  }

  isBound(relation: Relation): boolean {
    return this.stores.has(relation.id);
  }

  bind(relation: Relation, store: RowStore): void {
    this.stores.set(relation.id, store);
  }

  /** Gives a relation one row for good, or with null makes it NULL-complemented. */
  bindRow(relationId: number, row: Row | null): void {
    const table = new TemporaryTable(this.meter);
    this.stores.set(relationId, table);
    cached(this.registers, relationId, () => new Register()).row = row ? table.append(row) : NO_ROW;
  }

  store(relation: Relation): RowStore {
    const store = this.stores.get(relation.id);
    if (!store) throw new Error(`The plan uses ${relation.alias} without reading it`);
    return store;
  }

  base(relation: Relation): TableData {
    const store = this.store(relation);
    if (store instanceof TemporaryTable) throw unsupported(`a full-text search of ${relation.alias} here`);
    return store;
  }

  temporary(relation: Relation): TemporaryTable {
    const store = this.store(relation);
    if (store instanceof TemporaryTable) return store;
    throw new Error(`The plan fills ${relation.alias}, which is no temporary table`);
  }

  column(relation: Relation, ordinal: number): Evaluator {
    const register = this.register(relation);
    const store = this.store(relation);
    if (store instanceof TemporaryTable)
      return () => (register.row === NO_ROW ? null : store.rows[register.row][ordinal]);
    const read = store.reader(ordinal);
    return () => (register.row === NO_ROW ? null : read(register.row));
  }
}
