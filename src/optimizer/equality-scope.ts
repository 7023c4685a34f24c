import type { ColumnRef, EqualitySet, Expr } from '../expressions/expression.js';
import { conjuncts, sameColumn } from '../expressions/walk.js';

/** The equality sets in force at some point of a condition: those of its own AND, then those around it. */
export interface EqualityScope {
  readonly sets: readonly EqualitySet[];
  readonly parent?: EqualityScope;
}

const isEqualitySet = (expr: Expr): expr is EqualitySet => expr.kind === 'equality-set';

export function scopeOf(condition: Expr | undefined, parent?: EqualityScope): EqualityScope | undefined {
  const sets = conjuncts(condition).filter(isEqualitySet);
  return sets.length > 0 ? { sets, parent } : parent;
}

export function findSet(scope: EqualityScope | undefined, column: ColumnRef): EqualitySet | undefined {
  for (let level = scope; level; level = level.parent) {
    for (const set of level.sets) {
      for (const member of set.columns) if (sameColumn(member, column)) return set;
    }
  }
  return undefined;
}
