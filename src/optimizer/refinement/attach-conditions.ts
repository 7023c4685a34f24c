// Gives each table the parts of the WHERE and ON conditions that can be tested as soon as its row is read.
import { FALSE, guard, isNull, junction, TRUE } from '../../expressions/build.js';
import type { Expr, Guard } from '../../expressions/expression.js';
import { conjuncts, sameExpr } from '../../expressions/walk.js';
import { BitSet, type TableSet } from '../../support/bit-set.js';
import type { JoinGraph } from '../tables/join-graph.js';
import { NONDETERMINISTIC, type OuterJoin } from '../tables/join-table.js';
import { innerSteps, joinsAround, type Refinement, type Sequence, type Step } from './step.js';

/** Unflattened, since FORMAT=JSON shows the nesting. */
const both = (first: Expr | undefined, second: Expr | undefined): Expr | undefined =>
  first && second ? junction('and', [first, second]) : (first ?? second);

/** The strongest condition that `condition` implies and that needs only `available`, keeping only parts that use `fresh`. */
export function partWithin(
  graph: JoinGraph,
  condition: Expr,
  available: TableSet,
  fresh = BitSet.EMPTY,
): Expr | undefined {
  if (condition.kind === 'and') {
    const parts: Expr[] = [];
    for (const term of condition.args) {
      const part = partWithin(graph, term, available, fresh);
      if (part) parts.push(part);
    }
    return parts.length > 1 ? junction('and', parts) : parts[0];
  }
  const tables = graph.tablesOf(condition);
  if (!fresh.isEmpty && !tables.intersects(fresh)) return undefined;
  if (tables.minus(graph.constSet).isSubsetOf(available)) return condition;
  if (condition.kind !== 'or') return undefined;
  const branches: Expr[] = [];
  for (const branch of condition.args) {
    const part = partWithin(graph, branch, available);
    if (!part) return undefined;
    branches.push(part);
  }
  return junction('or', branches);
}

function guarded(kind: 'matched' | 'not-complemented', join: OuterJoin, sequence: Sequence, condition: Expr): Guard {
  const steps = innerSteps(join, sequence);
  return guard({ kind, first: steps[0].table.relation, last: steps[steps.length - 1].table.relation }, condition);
}

/** A condition from outside an outer join may reject an inner row only once the join has its match. */
function afterMatches(step: Step, sequence: Sequence, condition: Expr, own?: OuterJoin): Expr {
  let wrapped = condition;
  for (const join of joinsAround(step, sequence)) {
    if (join === own) break;
    wrapped = guarded('matched', join, sequence, wrapped);
  }
  return wrapped;
}

export function attachWhere({ graph, main, sequences }: Refinement): void {
  const where = graph.where ?? (graph.outerJoins.length > 0 ? TRUE : undefined);
  if (!where) return;
  const notNull = notNullTests(sequences);
  const terms = where.kind === 'and' ? where.args : [where];
  const tables = terms.map((term) => graph.tablesOf(term));
  for (const sequence of sequences) {
    for (const step of sequence.steps) {
      const brings = step === main.steps[0] ? step.brings.union(graph.unreadSet) : step.brings;
      const concerned = terms.filter((_, at) => tables[at].intersects(brings));
      const own = partWithin(graph, junction('and', concerned), step.before.union(brings), brings);
      const condition = both(own, notNull.get(step)) ?? (step.table.range && TRUE);
      step.condition = condition && afterMatches(step, sequence, condition);
    }
  }
}

/** A lookup by a NULL finds nothing, so the table that supplies the value may drop such rows at once. */
function notNullTests(sequences: readonly Sequence[]): Map<Step, Expr | undefined> {
  const tests = new Map<Step, Expr | undefined>();
  for (const { steps } of sequences) {
    for (const { access, table } of steps) {
      // MySQL exempts lookups into an inner side even after its join has become inner.
      if (access.kind !== 'lookup' || access.type === 'const' || table.outerJoin || table.ref?.outerJoined) continue;
      for (const { value, nullRejecting } of access.keys) {
        if (!nullRejecting || value.kind !== 'column' || !value.nullable) continue;
        const source = steps.find((step) => step.table.relation === value.relation);
        if (!source) continue;
        const earlier = tests.get(source);
        const test = isNull(value, true);
        if (!conjuncts(earlier).some((other) => sameExpr(other, test))) tests.set(source, both(earlier, test));
      }
    }
  }
  return tests;
}

export function attachOnConditions({ graph, sequences }: Refinement): void {
  for (const join of graph.outerJoins) {
    for (const sequence of sequences) {
      if (sequence.nest?.outerJoin === join) attachOn(graph, join, sequence, sequence.steps, (part) => part);
      const steps = innerSteps(join, sequence);
      if (steps.length === 0) continue;
      const inside = (part: Expr): Expr => guarded('not-complemented', join, sequence, part);
      const rejectMatches = (): void => {
        steps[0].condition = both(steps[0].condition, inside(guarded('matched', join, sequence, FALSE)));
      };
      // An antijoin's test for a match follows the ON of a lone table, and precedes that of a nest.
      if (join.kind === 'anti' && steps.length > 1) rejectMatches();
      attachOn(graph, join, sequence, steps, inside);
      if (join.kind === 'anti' && steps.length === 1) rejectMatches();
    }
  }
}

function attachOn(
  graph: JoinGraph,
  join: OuterJoin,
  sequence: Sequence,
  steps: readonly Step[],
  wrap: (part: Expr) => Expr,
): void {
  if (!join.on) return;
  const constant = partWithin(graph, join.on, BitSet.EMPTY);
  if (constant) steps[0].condition = both(steps[0].condition, wrap(constant));
  for (const [at, step] of steps.entries()) {
    const last = at === steps.length - 1 && sequence.nest?.outerJoin !== join;
    const brings = last ? step.table.bit.with(NONDETERMINISTIC) : step.table.bit;
    const available = step.before.union(brings);
    const part = partWithin(graph, join.on, available, at === 0 ? available.minus(graph.constSet) : brings);
    if (part) step.condition = both(step.condition, wrap(afterMatches(step, sequence, part, join)));
  }
}
