import type { Index, Table } from '../catalog/catalog.js';
import type { Expr } from '../expressions/expression.js';
import type { KeyRange } from '../ranges/key-range.js';
import type { Row, Value } from '../values/value.js';
import type { QueryPlan, SubqueryPlan } from './plan.js';

/** The reading that MySQL does while it plans. The executor provides it. */
export interface RowSource {
  /** The whole row of a range's first entry, or with `backward` its last. */
  firstRow(
    table: Table,
    index: Index,
    range: KeyRange,
    backward: boolean,
    partitions?: readonly number[],
  ): Row | undefined;
  /** The first result row of an uncorrelated query. */
  firstResult(plan: QueryPlan): Row | undefined;
  /** The value of an expression with these subqueries. The columns it uses are all in `constRows`, by relation id. */
  valueOf(expr: Expr, subqueries: readonly SubqueryPlan[], constRows: ReadonlyMap<number, Row | null>): Value;
}
