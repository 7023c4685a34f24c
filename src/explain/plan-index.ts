import type { Relation, Subquery } from '../expressions/expression.js';
import type { DerivedRows, StatementPlan, SubqueryPlan, TableStep } from '../plan/plan.js';
import { derivedTablesOf, nestedPlans, stepsOf } from '../plan/walk.js';

/** Finds the parts of a statement's plan that an expression or a table in another block refers to. */
export class PlanIndex {
  private readonly steps: (TableStep | undefined)[] = [];
  private subqueries?: Map<number, SubqueryPlan>;
  private readonly derived: DerivedRows[] = [];

  constructor(readonly plan: StatementPlan) {
    const plans = new Set([plan.query]);
    for (const query of plans) {
      for (const found of query.subqueries) (this.subqueries ??= new Map()).set(found.subquery.query.number, found);
      if (query.kind === 'block') {
        for (const step of stepsOf(query.join)) this.steps[step.relation.id] = step;
        this.derived.push(...derivedTablesOf(query));
      }
      for (const nested of nestedPlans(query)) plans.add(nested);
    }
  }

  step(relation: Relation): TableStep | undefined {
    const step = this.steps[relation.id];
    return step?.relation === relation ? step : undefined;
  }

  subquery(node: Pick<Subquery, 'query'>): SubqueryPlan | undefined {
    return this.subqueries?.get(node.query.number);
  }

  /** The references to a derived table's rows. A CTE may have several, and its plan is shown under the first. */
  referencesTo({ plan }: DerivedRows): DerivedRows[] {
    return this.derived.filter((derived) => derived.plan === plan);
  }

  showsBody(derived: DerivedRows): boolean {
    return !derived.cte || this.referencesTo(derived)[0] === derived;
  }

  isTarget(relation: Relation): boolean {
    return this.plan.statement.targets.some((target) => target.relation === relation);
  }
}
