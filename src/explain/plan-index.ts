import type { Relation, Subquery } from '../expressions/expression.js';
import type { DerivedRows, QueryPlan, StatementPlan, SubqueryPlan, TableStep } from '../plan/plan.js';
import { derivedTablesOf, nestedPlans, stepsOf } from '../plan/walk.js';

/** Finds the parts of a statement's plan that an expression or a table in another block refers to. */
export class PlanIndex {
  private readonly steps: (TableStep | undefined)[] = [];
  private readonly subqueries: SubqueryPlan[] = [];
  private readonly derived: DerivedRows[] = [];

  constructor(readonly plan: StatementPlan) {
    const plans: QueryPlan[] = [plan.query];
    for (const query of plans) {
      this.subqueries.push(...query.subqueries);
      if (query.kind === 'block') {
        for (const step of stepsOf(query.join)) this.steps[step.relation.id] = step;
        this.derived.push(...derivedTablesOf(query));
      }
      for (const nested of nestedPlans(query)) if (!plans.includes(nested)) plans.push(nested);
    }
  }

  step(relation: Relation): TableStep | undefined {
    const step = this.steps[relation.id];
    return step?.relation === relation ? step : undefined;
  }

  subquery(node: Pick<Subquery, 'query'>): SubqueryPlan | undefined {
    return this.subqueries.find(({ subquery }) => subquery.query.number === node.query.number);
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
