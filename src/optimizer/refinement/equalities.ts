// With the join order known, equality sets become plain equalities, and each column gives way to its earliest equal.
import { and, column, comparison, equalitySet, junction, TRUE } from '../../expressions/build.js';
import type { ColumnRef, EqualitySet, Expr } from '../../expressions/expression.js';
import { isFalse } from '../../expressions/properties.js';
import { conjuncts, mapArgs, sameColumn, sameExpr, transform } from '../../expressions/walk.js';
import { classOf } from '../../values/type-info.js';
import { foldPredicate } from '../conditions/folding.js';
import { type EqualityScope, findSet, scopeOf } from '../equality-scope.js';
import { conditionScopes } from '../joins/indexable-predicates.js';
import type { JoinGraph } from '../tables/join-graph.js';
import type { SemijoinNest } from '../tables/join-table.js';
import type { Sequence } from './step.js';

/** A column of `<subqueryN>`, with the two sides of the comparison that it stands in. */
interface MaterializedColumn {
  readonly nest: SemijoinNest;
  readonly inner: Expr;
  readonly outer: Expr;
  readonly column: ColumnRef;
}

export class Equalities {
  /** By table number. The tables inside materialized nests rank after all others. */
  private readonly ranks: number[] = [];
  /** Lookup values give way to earlier columns only through the WHERE's own sets. */
  private lookupScope: EqualityScope | undefined;
  private readonly materialized: MaterializedColumn[] = [];

  constructor(
    private readonly graph: JoinGraph,
    sequences: readonly Sequence[],
  ) {
    this.lookupScope = scopeOf(graph.where);
    const steps = sequences.flatMap((sequence) => sequence.steps);
    [...graph.constTables, ...steps.map((step) => step.table)].forEach(
      (table, rank) => (this.ranks[table.number] = rank),
    );
    for (const { table, inner: sequence } of steps) {
      const nest = sequence?.nest;
      nest?.inner.forEach((inner, at) => {
        this.materialized.push({ nest, inner, outer: nest.outer[at], column: column(table.relation, at) });
      });
    }
    if (this.materialized.length > 0) this.exposeMaterializedColumns();
  }

  /** What a lookup outside a materialized nest reads in place of one of its select items. */
  exposed(value: Expr): Expr {
    return this.materialized.find(({ inner }) => sameExpr(inner, value))?.column ?? value;
  }

  lookupValue(value: Expr): Expr {
    const set = value.kind === 'column' ? findSet(this.lookupScope, value) : undefined;
    return set && value.kind === 'column' ? this.earliest(set, value) : value;
  }

  /** Rewrites the WHERE and every ON. */
  substituteAll(): void {
    const scopes = conditionScopes(this.graph);
    this.graph.mapConditions((condition, outerJoin) =>
      this.substitute(condition, outerJoin && scopes.get(outerJoin.parent)),
    );
  }

  private exposeMaterializedColumns(): void {
    const { graph } = this;
    const extended = (set: EqualitySet): EqualitySet => {
      const added = this.materialized.filter(({ inner }) => set.columns.some((member) => sameExpr(member, inner)));
      return added.length === 0
        ? set
        : { ...set, ...equalitySet([...set.columns, ...added.map((entry) => entry.column)], set.constant) };
    };
    const scopes = conditionScopes(graph);
    graph.mapConditions((condition, outerJoin) => {
      let terms = conjuncts(condition);
      for (const entry of this.materialized) {
        const inSet = entry.inner.kind === 'column' && findSet(scopes.get(outerJoin), entry.inner);
        if (entry.nest.outerJoin === outerJoin) terms = this.compareWithColumn(terms, entry, !inSet);
      }
      return transform(and(terms), (node) => (node.kind === 'equality-set' ? extended(node) : undefined));
    });
    this.lookupScope &&= { sets: this.lookupScope.sets.map(extended) };
  }

  /** Makes a pair's plain equality compare with the materialized column instead of the nest's own expression. */
  private compareWithColumn(terms: readonly Expr[], entry: MaterializedColumn, needed: boolean): readonly Expr[] {
    const { nest, inner, outer } = entry;
    const at = terms.findIndex(
      (term) => term.kind === 'comparison' && term.injectedBy === nest.number && sameExpr(term.args[1], inner),
    );
    if (at >= 0) return terms.with(at, comparison('=', terms[at].args[0], entry.column));
    return needed && !this.graph.tablesOf(outer).isEmpty ? [...terms, comparison('=', outer, entry.column)] : terms;
  }

  private substitute(condition: Expr, outer: EqualityScope | undefined): Expr {
    if (condition.kind === 'or')
      return junction(
        'or',
        condition.args.map((branch) => this.substitute(branch, outer)),
      );
    if (condition.kind === 'equality-set') return and(this.equalitiesOf(condition, outer));
    if (condition.kind !== 'and') return outer ? this.replaceColumns(condition, outer) : condition;
    const all = condition.args.filter((term) => term.kind === 'equality-set');
    const sets = all.filter((set) => !set.detached);
    const scope = sets.length > 0 ? { sets, parent: outer } : outer;
    const others = condition.args.filter((term) => term.kind !== 'equality-set' || term.detached);
    const withDetached = all.length > sets.length ? { sets: all, parent: outer } : scope;
    const terms = [
      // Sets with conflicting constants served only for lookups, and the FALSE beside them says the rest.
      ...(others.some(isFalse) ? [] : sets.toReversed().flatMap((set) => this.equalitiesOf(set, outer))),
      ...others.map((term) => this.substitute(term, term.kind === 'equality-set' ? scope : withDetached)),
    ];
    return terms.length === 0 ? TRUE : terms.length === 1 ? terms[0] : junction('and', terms);
  }

  /** Leaves out the equalities that an enclosing level already states. */
  private equalitiesOf(set: EqualitySet, outer: EqualityScope | undefined): Expr[] {
    const { constant } = set;
    const members = set.columns.toSorted((a, b) => this.rankOf(a) - this.rankOf(b));
    return members.flatMap((member, at) => {
      const inherited = findSet(outer, member);
      // A set that a collapsed OR left behind was never inherited, so it may hold another constant.
      if (constant && inherited?.constant && (!inherited.detached || sameExpr(constant, inherited.constant))) return [];
      const restated = inherited && members.slice(0, at).some((earlier) => findSet(outer, earlier) === inherited);
      if (restated && !this.nestOf(member)) return [];
      const head = constant ?? this.earliest(set, member);
      if (head.kind === 'column' && sameColumn(head, member)) return [];
      const equality = comparison('=', member, head);
      // An ON's literals are fitted to their columns only now, after lookups have taken them as written.
      return [head.kind === 'literal' ? foldPredicate(equality) : equality];
    });
  }

  /** Equal strings can differ in case or padding, so they are replaced only where they are merely compared. */
  private replaceColumns(expr: Expr, scope: EqualityScope): Expr {
    const compares = expr.kind === 'comparison' || expr.kind === 'between' || expr.kind === 'in-list';
    return mapArgs(expr, (arg) => {
      if (arg.kind !== 'column') return this.replaceColumns(arg, scope);
      const set = compares || classOf(arg.type) !== 'string' ? findSet(scope, arg) : undefined;
      if (!set || arg.merged) return arg;
      if (set.constant) return set.constant.kind === 'column' ? set.constant : arg;
      const earliest = this.earliest(set, arg);
      return earliest.relation === arg.relation ? arg : earliest;
    });
  }

  /** A materialized nest is filled on its own, so its columns can give way only to each other. */
  private earliest(set: EqualitySet, member: ColumnRef): ColumnRef {
    const nest = this.nestOf(member);
    let earliest = member;
    for (let at = set.columns.length - 1; at >= 0; at--) {
      const other = set.columns[at];
      if (this.nestOf(other) === nest && this.rankOf(other) <= this.rankOf(earliest)) earliest = other;
    }
    return earliest;
  }

  private rankOf({ relation }: ColumnRef): number {
    return this.ranks[this.graph.tableOf(relation)?.number ?? -1] ?? -1;
  }

  private nestOf({ relation }: ColumnRef): SemijoinNest | undefined {
    if (this.materialized.length === 0) return undefined;
    const nest = this.graph.tableOf(relation)?.semijoin;
    return this.materialized.some((entry) => entry.nest === nest) ? nest : undefined;
  }
}
