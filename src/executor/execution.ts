import type { Dataset } from '../dataset/dataset.js';
import { and, column } from '../expressions/build.js';
import { compile, compileCondition } from '../expressions/compile.js';
import type { Environment, Evaluator } from '../expressions/environment.js';
import type { Expr } from '../expressions/expression.js';
import { isDeterministic } from '../expressions/properties.js';
import type { Operator } from '../plan/operator.js';
import type { BlockPlan, QueryPlan, TableStep } from '../plan/plan.js';
import { stepsOf } from '../plan/walk.js';
import { isCacheable } from '../query/walk.js';
import type { Settings } from '../settings/settings.js';
import type { Budget } from '../support/budget.js';
import type { Integer } from '../values/value.js';
import { blockEnvironment, type Session } from './environment.js';
import { compileOperator } from './operators/dispatch.js';
import { RelationBinder } from './relations.js';
import { storedAs, type Field } from './runtime/keys.js';
import { cached } from './runtime/memo.js';
import { Meter } from './runtime/meter.js';
import type { Profiler } from './runtime/profiler.js';
import { Register, ValueRegister } from './runtime/registers.js';
import type { CompiledQuery, Input, Scope, Sink, Test } from './runtime/scope.js';
import { Storage } from './runtime/storage.js';
import { queryOf } from './subqueries/state.js';
import { Subqueries } from './subqueries/subqueries.js';

export interface ExecutionContext {
  readonly settings: Settings;
  readonly budget: Budget;
  /** When the statement began, as a DATETIME(6) value in UTC. */
  readonly now?: Integer;
  /** What DATABASE() gives. */
  readonly database?: string;
}

/** One run of a statement: its compiled queries and all their state. */
export class Execution {
  readonly meter: Meter;
  readonly storage: Storage;
  readonly subqueries = new Subqueries();
  readonly settings: Settings;
  readonly session: Session;
  private readonly binder: RelationBinder;
  private readonly queries = new Map<QueryPlan, CompiledQuery>();

  constructor(
    dataset: Dataset,
    { settings, budget, now, database }: ExecutionContext,
    readonly profiler?: Profiler,
  ) {
    this.meter = new Meter(budget);
    this.storage = new Storage(dataset, this.meter);
    this.settings = settings;
    this.session = { settings, now, database, variables: new Map() };
    this.binder = new RelationBinder(this.storage, this.meter);
  }

  /** For an expression that stands in no block. */
  topScope(): Scope {
    return new BlockScope(this, [], allLevels());
  }

  query(plan: QueryPlan, enclosingLevel = allLevels()): CompiledQuery {
    return cached(this.queries, plan, () => this.compileQuery(plan, enclosingLevel));
  }

  private compileQuery(plan: QueryPlan, enclosingLevel: Register): CompiledQuery {
    this.subqueries.declare(plan.subqueries);
    const reset = this.binder.bind(plan);
    const rollup = plan.kind === 'block' && plan.block.rollup;
    const scope = new BlockScope(
      this,
      plan.kind === 'block' ? stepsOf(plan.join) : [],
      rollup ? allLevels() : enclosingLevel,
    );
    if (plan.kind === 'block') scope.settleKnownValues(plan);
    this.repeatAssignments(scope.steps);
    let consumer: Sink = () => true;
    const { run } = scope.input(plan.root, () => consumer());
    return {
      columns: resultExpressions(plan).map((expr) => scope.field(expr)),
      run(sink) {
        consumer = sink;
        reset();
        return run();
      },
    };
  }

  /** A one-row derived table was read while planning, but `(SELECT @n := 0)` must set this run's variable. */
  private repeatAssignments(steps: readonly TableStep[]): void {
    for (const { access, source } of steps) {
      if (access.kind !== 'const' || source.kind !== 'derived' || isCacheable(queryOf(source.plan))) continue;
      const query = this.query(source.plan);
      query.run(() => {
        for (const field of query.columns) field.read();
        return true;
      });
    }
  }
}

/** A group level at which nothing is rolled up. */
function allLevels(): Register {
  const register = new Register();
  register.row = 2 ** 29;
  return register;
}

function resultExpressions(plan: QueryPlan): Expr[] {
  if (plan.kind === 'block') return plan.block.select.map((item) => item.expr);
  const { relation } = plan.operation;
  return relation.columns.map((_, ordinal) => column(relation, ordinal));
}

class BlockScope implements Scope {
  readonly storage: Storage;
  readonly meter: Meter;
  readonly settings: Settings;
  readonly profiler?: Profiler;
  private readonly environment: Environment;
  readonly valuesRow = new Register();
  private readonly standIns = new Map<Expr, Evaluator>();
  /** In the order of compiling, so that those of one input are consecutive. */
  private readonly provided: Register[] = [];
  private readonly varyingKeys: Register[] = [];

  constructor(
    private readonly execution: Execution,
    readonly steps: readonly TableStep[],
    readonly groupLevel: Register,
  ) {
    this.storage = execution.storage;
    this.meter = execution.meter;
    this.settings = execution.settings;
    this.profiler = execution.profiler;
    this.environment = blockEnvironment(this, execution.subqueries, execution.session, this.standIns);
  }

  /** Supplies what no operator computes: the aggregates read while planning, and the columns of VALUES. */
  settleKnownValues({ knownAggregates, block }: BlockPlan): void {
    for (const [id, value] of knownAggregates ?? []) this.storage.fixAggregate(id, value ?? null);
    const { values, select } = block;
    if (!values) return;
    select.forEach(({ expr }, position) => {
      const readers = values.map((row) => storedAs(this.field(row[position]), expr.type).read);
      this.standIns.set(expr, () => readers[this.valuesRow.row]());
    });
  }

  input(operator: Operator, sink: Sink): Input {
    const first = this.provided.length;
    const compileWith = (next: Sink) => compileOperator(operator, this, next);
    const run = this.profiler ? this.profiler.measure(operator, sink, compileWith) : compileWith(sink);
    const own = this.provided.slice(first);
    return { run, registers: () => [...own, ...this.varyingKeys] };
  }

  provide<R extends Register>(register: R): R {
    this.provided.push(register);
    return register;
  }

  query(plan: QueryPlan): CompiledQuery {
    return this.execution.query(plan, this.groupLevel);
  }

  value(expr: Expr): Evaluator {
    return this.standIns.get(expr) ?? compile(expr, this.environment);
  }

  field(expr: Expr): Field {
    return { read: this.value(expr), type: expr.type };
  }

  test(...conditions: readonly Expr[]): Test {
    return compileCondition(and(conditions), this.environment);
  }

  key(expr: Expr): Field {
    const field = storedAs(this.field(expr));
    if (this.standIns.has(expr) || isDeterministic(expr)) return field;
    const register = new ValueRegister(this.meter);
    this.varyingKeys.push(register);
    this.standIns.set(expr, register.read);
    const read: Evaluator = () => {
      register.set(field.read());
      return register.read();
    };
    return { read, type: expr.type };
  }
}
