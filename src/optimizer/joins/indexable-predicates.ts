// Finds the predicates that an index could serve, and among them the equalities that hold for every row.
import { NULL } from '../../expressions/build.js';
import type { Constants } from '../../expressions/constants.js';
import type { ColumnRef, EqualitySet, Expr, Like } from '../../expressions/expression.js';
import { sameColumn, sameExpr } from '../../expressions/walk.js';
import { indexMismatch } from '../../ranges/index-compatibility.js';
import { BitSet, type TableSet } from '../../support/bit-set.js';
import { type EqualityScope, findSet, scopeOf } from '../equality-scope.js';
import type { JoinGraph } from '../tables/join-graph.js';
import {
  type JoinTable,
  type LookupCandidate,
  NONDETERMINISTIC,
  OUTER_REFERENCE,
  type OuterJoin,
} from '../tables/join-table.js';

/** A column compared with values that do not need its own table. */
export interface IndexablePredicate {
  readonly table: JoinTable;
  readonly column: ColumnRef;
  readonly values: readonly Expr[];
  /** What the values need. */
  readonly tables: TableSet;
  readonly equality: boolean;
}

export interface IndexableConditions {
  readonly predicates: readonly IndexablePredicate[];
  readonly candidates: readonly LookupCandidate[];
}

/** How an equality binds its column. */
type Binding = Pick<LookupCandidate, 'nullRejecting' | 'fromEqualitySet'>;

const EQUALS: Binding = { nullRejecting: true, fromEqualitySet: false };
const EQUALS_OR_NULL_ALIKE: Binding = { nullRejecting: false, fromEqualitySet: false };
const IN_SET: Binding = { nullRejecting: true, fromEqualitySet: true };

const isNullLiteral = (expr: Expr): boolean => expr.kind === 'literal' && expr.value === null;

export function findIndexable(graph: JoinGraph, constants: Constants): IndexableConditions {
  const finder = new PredicateFinder(graph, constants);
  const candidates: LookupCandidate[] = [];
  const scopes = conditionScopes(graph);
  const search = (condition: Expr | undefined, outerJoin?: OuterJoin): void => {
    finder.outerJoin = outerJoin;
    if (condition) finder.visit(condition, scopes.get(outerJoin), candidates);
  };
  search(graph.where);
  for (const outerJoin of graph.outerJoins) search(outerJoin.on, outerJoin);
  return { predicates: finder.predicates, candidates };
}

/** The equality sets in force in each ON, and under `undefined` in the WHERE. */
export function conditionScopes(graph: JoinGraph): ReadonlyMap<OuterJoin | undefined, EqualityScope | undefined> {
  const scopes = new Map<OuterJoin | undefined, EqualityScope | undefined>().set(undefined, scopeOf(graph.where));
  for (const outerJoin of graph.outerJoins.toReversed()) {
    scopes.set(outerJoin, scopeOf(outerJoin.on, scopes.get(outerJoin.parent)));
  }
  return scopes;
}

class PredicateFinder {
  readonly predicates: IndexablePredicate[] = [];
  /** A condition serves only the tables directly inside its own join. */
  outerJoin?: OuterJoin;

  constructor(
    private readonly graph: JoinGraph,
    private readonly constants: Constants,
  ) {}

  visit(expr: Expr, scope: EqualityScope | undefined, found: LookupCandidate[]): void {
    const [operand, ...rest] = expr.args;
    if (ignoresOuterReferences(expr) && this.graph.tablesOf(expr).has(OUTER_REFERENCE)) return;
    switch (expr.kind) {
      case 'and':
        for (const arg of expr.args) this.visit(arg, scope, found);
        return;
      case 'or':
        return void found.push(...this.commonToBranches(expr.args, scope));
      case 'guard':
        return this.visitGuarded(operand, scope, found);
      case 'equality-set':
        return this.visitSet(expr, found);
      case 'comparison': {
        if (expr.operator === '<>' && expr.args.every((arg) => arg.kind === 'column')) return;
        const binding = expr.operator === '=' ? EQUALS : expr.operator === '<=>' ? EQUALS_OR_NULL_ALIKE : undefined;
        this.compare(operand, rest, binding, scope, found);
        return this.compare(rest[0], [operand], binding, scope, found);
      }
      case 'is-null':
        return this.compare(operand, [NULL], expr.negated ? undefined : EQUALS_OR_NULL_ALIKE, scope, found);
      case 'between':
        if (!expr.negated && sameExpr(rest[0], rest[1])) this.compare(operand, [rest[0]], EQUALS, scope, found);
        else this.compare(operand, rest, undefined, scope, found);
        for (const bound of rest) this.compare(bound, [operand], undefined, scope, found);
        return;
      case 'in-list':
        for (const item of operand.kind === 'row' ? operand.args : [operand]) {
          this.compare(item, rest, undefined, scope, found);
        }
        return;
      case 'like':
        if (this.hasLiteralPrefix(expr)) this.compare(operand, [rest[0]], undefined, undefined, found);
        return;
      case 'call':
        if (expr.name === 'member of') this.compare(rest[0], [operand], EQUALS, scope, found);
        if (expr.name === 'json_contains' || expr.name === 'json_overlaps') {
          if (isArrayColumn(this.graph, operand)) this.compare(operand, [rest[0]], undefined, scope, found);
          if (isArrayColumn(this.graph, rest[0])) this.compare(rest[0], [operand], undefined, scope, found);
        }
        return;
      default:
    }
  }

  private hasLiteralPrefix({ args: [, pattern] }: Like): boolean {
    if (!this.constants.isConstant(pattern)) return false;
    const text = this.constants.valueOf(pattern);
    return text !== null && (typeof text !== 'string' || !/^[%_]/.test(text));
  }

  /** A guarded equality can be switched off for a NULL operand, and a lookup on it then has to become a scan. */
  private visitGuarded(condition: Expr, scope: EqualityScope | undefined, found: LookupCandidate[]): void {
    const { groupBy, orderBy } = this.graph.block;
    if (groupBy.length > 0 || orderBy.length > 0 || this.graph.isSetOperand) return;
    const guarded: LookupCandidate[] = [];
    this.visit(condition, scope, guarded);
    for (const candidate of guarded) found.push({ ...candidate, scanOnNull: true });
  }

  private visitSet({ constant, columns }: EqualitySet, found: LookupCandidate[]): void {
    for (const column of columns) {
      if (constant) this.note(column, [constant], IN_SET, found);
      else for (const other of columns) if (other !== column) this.note(column, [other], IN_SET, found);
    }
  }

  private commonToBranches(branches: readonly Expr[], scope: EqualityScope | undefined): LookupCandidate[] {
    let common: LookupCandidate[] | undefined;
    for (const branch of branches) {
      const own: LookupCandidate[] = [];
      this.visit(branch, scopeOf(branch, scope), own);
      common = common ? common.flatMap((earlier) => this.either(earlier, own) ?? []) : own;
    }
    return common ?? [];
  }

  private either(earlier: LookupCandidate, branch: readonly LookupCandidate[]): LookupCandidate | undefined {
    for (const later of branch) {
      if (!sameColumn(earlier.column, later.column)) continue;
      if (sameExpr(earlier.value, later.value)) {
        const nullRejecting = earlier.nullRejecting && later.nullRejecting;
        return { ...earlier, nullRejecting, orNull: earlier.orNull || later.orNull };
      }
      const orNull = { orNull: true, nullRejecting: false };
      if (isNullLiteral(later.value)) return { ...earlier, ...orNull };
      // MySQL misses `c IS NULL OR c = t.x`, though it sees the same branches in the other order.
      if (isNullLiteral(earlier.value) && later.tables.isEmpty) return { ...later, ...orNull };
    }
    return undefined;
  }

  private compare(
    operand: Expr,
    values: readonly Expr[],
    binding: Binding | undefined,
    scope: EqualityScope | undefined,
    found: LookupCandidate[],
  ): void {
    if (operand.kind !== 'column') return;
    this.note(operand, values, binding, found);
    for (const equal of findSet(scope, operand)?.columns ?? []) {
      if (!sameColumn(equal, operand)) this.note(equal, values, binding, found);
    }
  }

  private note(
    column: ColumnRef,
    values: readonly Expr[],
    binding: Binding | undefined,
    found: LookupCandidate[],
  ): void {
    const table = this.graph.tableOf(column.relation);
    if (!table || table.outerJoin !== this.outerJoin) return;
    let tables = BitSet.EMPTY;
    let usable = false;
    for (const value of values) {
      const needed = this.graph.tablesOf(value);
      usable ||= !needed.has(table.number) && !needed.has(NONDETERMINISTIC);
      tables = tables.union(needed);
    }
    if (!usable) return;
    this.predicates.push({ table, column, values, tables, equality: binding !== undefined });
    const [value] = values;
    if (!binding || (!binding.fromEqualitySet && !canLookUp(column, value))) return;
    const { nullRejecting, fromEqualitySet } = binding;
    found.push({ column, value, tables, nullRejecting, orNull: false, scanOnNull: false, fromEqualitySet });
  }
}

/** The hidden column behind a multi-valued index. */
function isArrayColumn(graph: JoinGraph, expr: Expr): boolean {
  if (expr.kind !== 'column') return false;
  return graph.tableOf(expr.relation)?.profile.table.columns[expr.ordinal].visibility === 'hidden';
}

/** A lookup's equality is not tested again, so unlike a range it cannot stand in for a stricter collation. */
const canLookUp = (column: ColumnRef, value: Expr): boolean => indexMismatch(column, value, '<') === undefined;

/** MySQL sees no use for an index in these once they hold an outer reference. */
const ignoresOuterReferences = (expr: Expr): boolean =>
  expr.kind === 'between' || expr.kind === 'in-list' || (expr.kind === 'comparison' && expr.operator === '<>');
