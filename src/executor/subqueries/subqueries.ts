import type { Evaluator } from '../../expressions/environment.js';
import type { Subquery } from '../../expressions/expression.js';
import type { QueryPlan, SubqueryPlan } from '../../plan/plan.js';
import { selectNumber } from '../../plan/walk.js';
import { comparatorFor } from '../../values/compare.js';
import type { Row, Value } from '../../values/value.js';
import { tooManyRows } from '../runtime/errors.js';
import { storedAs } from '../runtime/keys.js';
import { cached, lazily, once } from '../runtime/memo.js';
import type { Scope } from '../runtime/scope.js';
import { byInjectedConditions, byMaterializing } from './membership.js';
import { isInvariant, type Probe } from './state.js';

/** The least or greatest of a subquery's values, which stands for all of them in an ANY or an ALL. */
interface Extreme {
  readonly value: Value;
  readonly hasRows: boolean;
}

/** A statement's subqueries. Rewrites copy expressions, so a node finds its plan by its number. */
export class Subqueries {
  /** Of the innermost IN or ANY that is running. */
  probe: Probe = { left: [], sawNull: false };
  private readonly plans = new Map<number, SubqueryPlan>();
  private readonly rows = new Map<QueryPlan, () => Row | null>();
  private readonly extremes = new Map<QueryPlan, () => Extreme>();

  declare(subqueries: readonly SubqueryPlan[]): void {
    for (const planned of subqueries) this.plans.set(selectNumber(planned.subquery.query), planned);
  }

  value(node: Subquery, scope: Scope): Evaluator {
    if (node.form === 'scalar') {
      const read = this.row(node, scope);
      return () => read()?.[0] ?? null;
    }
    if (node.form === 'min' || node.form === 'max') {
      const read = this.extreme(node, scope);
      return () => read().value;
    }
    return tested(
      node,
      lazily(() => this.truth(node, scope)),
    );
  }

  row(node: Subquery, scope: Scope): () => Row | null {
    return lazily(() => {
      const { plan } = this.planOf(node);
      return cached(this.rows, plan, () => onceIfInvariant(plan, singleRow(plan, scope)));
    });
  }

  extreme(node: Subquery, scope: Scope): () => Extreme {
    return lazily(() => {
      const { plan } = this.planOf(node);
      return cached(this.extremes, plan, () => onceIfInvariant(plan, extremeOf(node, plan, scope)));
    });
  }

  private truth(node: Subquery, scope: Scope): Evaluator {
    const { plan, strategy } = this.planOf(node);
    if (node.form === 'exists') {
      const query = scope.query(plan);
      return onceIfInvariant(plan, () => (query.run(() => true) ? 1 : 0));
    }
    return strategy === 'materialize'
      ? byMaterializing(node, plan, scope)
      : byInjectedConditions(node, plan, scope, this);
  }

  private planOf(node: Subquery): SubqueryPlan {
    const number = selectNumber(node.query);
    const planned = this.plans.get(number);
    if (!planned) throw new Error(`The plan uses select #${number} without planning it`);
    return planned;
  }
}

const onceIfInvariant = <T>(plan: QueryPlan, evaluate: () => T): (() => T) =>
  isInvariant(plan) ? once(evaluate) : evaluate;

function tested({ test }: Subquery, truth: Evaluator): Evaluator {
  if (test === undefined) return truth;
  if (test === 'not') {
    return () => {
      const value = truth();
      return value === null ? null : value === 0 ? 1 : 0;
    };
  }
  const wanted = test.endsWith('true') ? 1 : 0;
  const negated = test.startsWith('not');
  return () => ((truth() === wanted) !== negated ? 1 : 0);
}

function singleRow(plan: QueryPlan, scope: Scope): () => Row | null {
  const query = scope.query(plan);
  let row: Row | null = null;
  const take = (): boolean => {
    if (row) throw tooManyRows();
    row = query.columns.map((column) => column.read());
    return false;
  };
  return () => {
    row = null;
    query.run(take);
    return row;
  };
}

/** A NULL among the values keeps an ALL from being true, and means nothing to an ANY. */
function extremeOf({ form, nullMatters, type }: Subquery, plan: QueryPlan, scope: Scope): () => Extreme {
  const query = scope.query(plan);
  const { read } = storedAs(query.columns[0], type);
  const compare = comparatorFor(type);
  const sign = form === 'min' ? -1 : 1;
  return () => {
    let best: Value = null;
    let hasRows = false;
    const isUnknown = query.run(() => {
      const value = read();
      hasRows = true;
      if (value !== null && (best === null || sign * compare(value, best) > 0)) best = value;
      return value === null && nullMatters === true;
    });
    return { value: isUnknown ? null : best, hasRows };
  };
}
