import type { Environment, Evaluator } from '../expressions/environment.js';
import type { Expr, Guard, Wrapper } from '../expressions/expression.js';
import { unwrap } from '../expressions/properties.js';
import { relevance } from './fulltext/match.js';
import { NO_ROW } from './runtime/registers.js';
import type { Scope } from './runtime/scope.js';
import type { Subqueries } from './subqueries/subqueries.js';

export type Session = Pick<Environment, 'variables' | 'now' | 'database' | 'settings'>;

/** Connects a block's expressions to the running statement. `standIns` replace whole expressions. */
export function blockEnvironment(
  scope: Scope,
  subqueries: Subqueries,
  session: Session,
  standIns: ReadonlyMap<Expr, Evaluator>,
): Environment {
  const { storage, groupLevel } = scope;
  return {
    ...session,
    substitute: (expr) => standIns.get(expr),
    column: ({ relation, ordinal }) => storage.column(relation, ordinal),
    aggregate: (node) => storage.result(node).read,
    window: (node) => storage.result(node).read,
    match: (node) => relevance(node, scope),
    subquery: (node) => subqueries.value(node, scope),
    subqueryRow: (node) => subqueries.row(node, scope),
    rolledUp: (position) => () => position >= groupLevel.row,
    guard: (node) => guardSwitch(node, subqueries),
    wrapper: (node, operand) => statefulWrapper(node, operand, scope, subqueries),
  };
}

/** The operator tree puts an outer join's conditions where their guards are always on. */
function guardSwitch({ when }: Guard, subqueries: Subqueries): () => boolean {
  return when.kind === 'left-not-null' ? () => subqueries.probe.left[when.position] !== null : () => true;
}

function statefulWrapper(
  node: Wrapper,
  operand: Evaluator,
  scope: Scope,
  subqueries: Subqueries,
): Evaluator | undefined {
  const noteNull = (): null => {
    subqueries.probe.sawNull = true;
    return null;
  };
  switch (node.role) {
    case 'rollup': {
      const { groupLevel } = scope;
      const { position = 0 } = node;
      return () => (position >= groupLevel.row ? null : operand());
    }
    case 'outer-joined': {
      const register = node.relation && scope.storage.register(node.relation);
      return register && (() => (register.row === NO_ROW ? null : operand()));
    }
    case 'null-probe':
      return () => operand() ?? noteNull();
    case 'not-null-test':
      return () => ((operand() ?? noteNull()) === null ? 0 : 1);
    case 'any':
    case 'all':
      return quantified(node, operand, scope, subqueries);
    case 'cache':
    case 'alias':
      return undefined;
  }
}

/** A comparison with a subquery's least or greatest value, which must tell no rows from a NULL. */
function quantified(
  { role, args }: Wrapper,
  compare: Evaluator,
  scope: Scope,
  subqueries: Subqueries,
): Evaluator | undefined {
  const right = args[0].kind === 'comparison' ? unwrap(args[0].args[1]) : undefined;
  if (right?.kind !== 'subquery' || (right.form !== 'min' && right.form !== 'max')) return undefined;
  const extreme = subqueries.extreme(right, scope);
  return () => {
    const anyHolds = extreme().hasRows ? compare() : 0;
    return role === 'any' || anyHolds === null ? anyHolds : anyHolds === 0 ? 1 : 0;
  };
}
