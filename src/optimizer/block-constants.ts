import { compile, isTruthy } from '../expressions/compile.js';
import type { Constants } from '../expressions/constants.js';
import type { Environment } from '../expressions/environment.js';
import type { ColumnRef, Expr, Subquery } from '../expressions/expression.js';
import { hasSubquery, someExpr } from '../expressions/properties.js';
import { forEachExpr } from '../expressions/walk.js';
import type { SubqueryPlan } from '../plan/plan.js';
import { outerColumns } from '../query/walk.js';
import { unlessUnsupported } from '../support/errors.js';
import type { Row, Value } from '../values/value.js';
import type { PlanningContext } from './context.js';
import type { JoinGraph } from './tables/join-graph.js';
import { isReadable } from './tables/readable.js';

/** Evaluates what is constant in one block, reading const rows and running subqueries as MySQL does while it plans. */
export class BlockConstants implements Constants {
  private readonly results = new Map<Expr, Value>();

  constructor(
    private readonly context: PlanningContext,
    private readonly graph: JoinGraph,
    readonly rows: Map<number, Row | null>,
    private readonly planEarly: (subquery: Subquery) => SubqueryPlan,
  ) {}

  isConstant(expr: Expr): boolean {
    return this.graph.needs(expr).isEmpty;
  }

  valueOf(expr: Expr): Value | undefined {
    if (expr.kind === 'literal') return expr.value;
    if (someExpr(expr, (node) => this.isUnknown(node))) return undefined;
    return unlessUnsupported(() => compile(expr, this.environment())());
  }

  /** Undefined if the condition is not constant, or its value is unknown. */
  truthOf(condition: Expr): boolean | undefined {
    const value = this.isConstant(condition) ? this.valueOf(condition) : undefined;
    return value === undefined ? undefined : isTruthy(value, condition.type);
  }

  private isUnknown(node: Expr): boolean {
    if (node.kind === 'column') return !this.rows.has(node.relation.id);
    if (node.kind !== 'subquery') return node.kind === 'placeholder' || reportsNulls(node);
    const { plan } = this.planEarly(node);
    if (isReadable(this.context, plan)) return outerColumns(node.query).some((column) => this.isUnknown(column));
    this.context.warnings.add(
      'assumed-rows',
      `MySQL runs subquery #${plan.kind === 'block' ? plan.block.number : plan.operation.number} while planning. Without a dataset its result is taken to be a typical value`,
    );
    return true;
  }

  private environment(): Environment {
    const { settings, now, database } = this.context;
    const isComplemented = (id: number): boolean => this.rows.get(id) === null;
    return {
      settings,
      now,
      database,
      column: (column) => () => this.columnValue(column),
      substitute: (node) => (runsSubquery(node) ? () => this.run(node) : undefined),
      wrapper: ({ relation }) => (relation && isComplemented(relation.id) ? () => null : undefined),
    };
  }

  private columnValue({ relation, ordinal }: ColumnRef): Value {
    return this.rows.get(relation.id)?.[ordinal] ?? null;
  }

  private run(expr: Expr): Value {
    let value = this.results.get(expr);
    if (value === undefined) {
      const subqueries: SubqueryPlan[] = [];
      forEachExpr(expr, (node) => {
        if (node.kind === 'subquery') subqueries.push(this.planEarly(node));
      });
      value = this.context.rows.valueOf(expr, subqueries, this.rows);
      this.results.set(expr, value);
    }
    return value;
  }
}

/** It notes for an enclosing IN that a NULL was seen, so it has to run even when its operand is constant. */
const reportsNulls = (node: Expr): boolean =>
  node.kind === 'wrapper' && (node.role === 'not-null-test' || node.role === 'null-probe');

/** A subquery, or what needs more of one than a single value: all its columns, or whether it had rows. */
function runsSubquery(node: Expr): boolean {
  if (node.kind === 'wrapper') return (node.role === 'any' || node.role === 'all') && hasSubquery(node);
  return node.kind === 'subquery' || node.args.some((arg) => arg.type.kind === 'row' && hasSubquery(arg));
}
