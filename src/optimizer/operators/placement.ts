// Takes the outer-join guards off the steps' conditions, and says at which level of the tree each part belongs.
import { FALSE, TRUE } from '../../expressions/build.js';
import type { Constants } from '../../expressions/constants.js';
import type { Expr, Relation } from '../../expressions/expression.js';
import { hasSubquery, isFalse, isPredicate, isTrue } from '../../expressions/properties.js';
import type { JoinSequence, JoinSpan } from '../../plan/plan.js';
import { referencesOf } from '../../query/walk.js';

export interface Placement {
  /** By step: what filters its rows. */
  readonly onStep: readonly Expr[][];
  /** What filters an outer join's result, NULL-complemented rows included. */
  readonly aboveJoin: ReadonlyMap<JoinSpan, Expr[]>;
}

export const isOuterJoin = (span: JoinSpan): boolean => span.kind === 'left' || span.kind === 'anti';

export function placeConditions({ steps, spans }: JoinSequence, constants: Constants): Placement {
  const aboveJoin = new Map<JoinSpan, Expr[]>();
  const nestStartingAt = (first: Relation): JoinSpan | undefined =>
    spans.find((span) => isOuterJoin(span) && steps[span.first].relation === first);

  function place(condition: Expr, own: Expr[], above?: JoinSpan): void {
    if (condition.kind === 'and') {
      for (const part of condition.args) place(part, own, above);
    } else if (condition.kind === 'guard' && condition.when.kind !== 'left-not-null' && !above) {
      // The guards of deeper outer joins stay, as they do in MySQL's filters. Above those joins they are always on.
      const nest = condition.when.kind === 'matched' ? nestStartingAt(condition.when.first) : undefined;
      // The antijoin operator itself rejects the rows that match.
      if (nest?.kind === 'anti' && isFalse(condition.args[0])) return;
      place(condition.args[0], own, nest);
    } else {
      const test = folded(condition, constants);
      if (isTrue(test)) return;
      if (above) aboveJoin.set(above, [...(aboveJoin.get(above) ?? []), test]);
      else own.push(test);
    }
  }

  const onStep = steps.map(({ condition }) => {
    const own: Expr[] = [];
    if (condition) place(condition, own);
    return own;
  });
  return { onStep, aboveJoin };
}

/** A constant condition needs no filter if it holds, and no table if it does not. */
function folded(condition: Expr, constants: Constants): Expr {
  if (condition.kind !== 'wrapper' || condition.role !== 'cache' || hasSubquery(condition)) return condition;
  const [test] = condition.args;
  const value = isPredicate(test) && constants.isConstant(test) ? constants.valueOf(test) : undefined;
  return value === undefined ? condition : value === 1 ? TRUE : FALSE;
}

/** Whether an expression reads any of the relations, directly or from within a subquery. */
export const usesAny = (expr: Expr, relations: readonly Relation[]): boolean =>
  referencesOf([expr]).columns.some(({ relation }) => relations.includes(relation));

export function partition<T>(items: readonly T[], test: (item: T) => boolean): [T[], T[]] {
  const [passing, others]: [T[], T[]] = [[], []];
  for (const item of items) (test(item) ? passing : others).push(item);
  return [passing, others];
}
