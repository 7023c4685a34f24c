// Operators push rows. Each is compiled, once for the statement, into a `Run` that calls its `Sink` for every row.
import type { Evaluator } from '../../expressions/environment.js';
import type { Expr } from '../../expressions/expression.js';
import type { Operator } from '../../plan/operator.js';
import type { QueryPlan, TableStep } from '../../plan/plan.js';
import type { Settings } from '../../settings/settings.js';
import type { Field } from './keys.js';
import type { Meter } from './meter.js';
import type { Profiler } from './profiler.js';
import type { Register } from './registers.js';
import type { Storage } from './storage.js';

/** Takes the current row. Returns true to stop the rows from coming. */
export type Sink = () => boolean;
/** Yields all rows from the start. Returns true if its sink stopped it. */
export type Run = () => boolean;
export type Test = () => boolean;

export interface Input {
  readonly run: Run;
  /** All that it makes current, and the varying keys that its consumer has compiled so far. */
  registers(): readonly Register[];
}

export interface CompiledQuery {
  /** The result columns, to be read within the sink. */
  readonly columns: readonly Field[];
  run(sink: Sink): boolean;
}

/** What the operators of one query block are compiled with. */
export interface Scope {
  readonly storage: Storage;
  readonly meter: Meter;
  readonly settings: Settings;
  readonly profiler?: Profiler;
  /** Holds how many leading GROUP BY items the current row has not rolled up. */
  readonly groupLevel: Register;
  /** Holds the position of a VALUES statement's current row. */
  readonly valuesRow: Register;
  /** The block's tables in join order, followed by those inside its materialized semijoins. */
  readonly steps: readonly TableStep[];
  input(operator: Operator, sink: Sink): Input;
  /** Declares that the operator being compiled sets the register. */
  provide<R extends Register>(register: R): R;
  query(plan: QueryPlan): CompiledQuery;
  value(expr: Expr): Evaluator;
  field(expr: Expr): Field;
  /** True where all the conditions are TRUE. */
  test(...conditions: readonly Expr[]): Test;
  /** A value to sort or group by. One that varies, such as RAND(), stays the row's for the operators above. */
  key(expr: Expr): Field;
}
