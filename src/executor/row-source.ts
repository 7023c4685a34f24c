import type { Index, Table } from '../catalog/catalog.js';
import type { Dataset, OrderedIndex, TableData } from '../dataset/dataset.js';
import type { Expr } from '../expressions/expression.js';
import type { QueryPlan, SubqueryPlan } from '../plan/plan.js';
import type { RowSource } from '../plan/row-source.js';
import type { KeyRange } from '../ranges/key-range.js';
import type { Row, Value } from '../values/value.js';
import { partitionTest } from './access/partitions.js';
import { visitSpan } from './access/reading.js';
import { Execution, type ExecutionContext } from './execution.js';
import { storedAs } from './runtime/keys.js';

const NO_ENTRIES: OrderedIndex = {
  rowIds: new Uint32Array(0),
  locate: () => ({ from: 0, to: 0 }),
  lookup(_, into) {
    into.from = into.to = 0;
  },
  nextPrefix: () => 0,
};
const NO_ROWS: TableData = {
  rowCount: 0,
  reader: () => () => null,
  index: () => NO_ENTRIES,
  partitions: () => undefined,
};
const NO_DATA: Dataset = { table: () => NO_ROWS };

/** Without a dataset every table reads as empty, which leaves the queries that use none. */
export const rowSourceFor = (dataset: Dataset | undefined, context: ExecutionContext): RowSource =>
  new DatasetRows(dataset ?? NO_DATA, context);

class DatasetRows implements RowSource {
  constructor(
    private readonly dataset: Dataset,
    private readonly context: ExecutionContext,
  ) {}

  firstRow(
    table: Table,
    index: Index,
    range: KeyRange,
    backward: boolean,
    partitions?: readonly number[],
  ): Row | undefined {
    const data = this.dataset.table(table);
    const entries = data.index(index);
    const inPartitions = partitionTest(data, partitions);
    let row: Row | undefined;
    visitSpan(entries.rowIds, entries.locate(range), backward, (rowId) => {
      if (inPartitions && !inPartitions(rowId)) return false;
      row = table.columns.map((column) => data.reader(column.ordinal)(rowId));
      return true;
    });
    return row;
  }

  firstResult(plan: QueryPlan): Row | undefined {
    const query = new Execution(this.dataset, this.context).query(plan);
    let row: Row | undefined;
    query.run(() => {
      row = query.columns.map((column) => storedAs(column).read());
      return true;
    });
    return row;
  }

  valueOf(expr: Expr, subqueries: readonly SubqueryPlan[], constRows: ReadonlyMap<number, Row | null>): Value {
    const execution = new Execution(this.dataset, this.context);
    for (const [relationId, row] of constRows) execution.storage.bindRow(relationId, row);
    execution.subqueries.declare(subqueries);
    return execution.topScope().value(expr)();
  }
}
