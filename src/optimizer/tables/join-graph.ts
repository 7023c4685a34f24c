import type { Expr, Relation } from '../../expressions/expression.js';
import { dependsOnlyOnArgs, isRowIndependent } from '../../expressions/properties.js';
import type { Block } from '../../query/query.js';
import { isCacheable, outerColumns } from '../../query/walk.js';
import { BitSet, type TableSet } from '../../support/bit-set.js';
import {
  AFTER_GROUPING,
  type JoinTable,
  NONDETERMINISTIC,
  OUTER_REFERENCE,
  type OuterJoin,
  type SemijoinNest,
} from './join-table.js';

/** A block's tables and how they are joined. */
export class JoinGraph {
  /** By table number. */
  readonly tables: JoinTable[] = [];
  /** Inner ones before those around them. */
  readonly outerJoins: OuterJoin[] = [];
  semijoins: SemijoinNest[] = [];
  where?: Expr;
  /** In order of discovery. */
  readonly constTables: JoinTable[] = [];
  constSet: TableSet = BitSet.EMPTY;
  /** The const tables that were known to be empty without being read. Their columns never turn into constants. */
  unreadSet: TableSet = BitSet.EMPTY;
  private readonly numbers = new Map<Relation, number>();

  constructor(
    public block: Block,
    readonly isSetOperand: boolean,
    /** The const tables of the whole statement. Those of enclosing blocks are constants here. */
    readonly constRelations: Set<Relation>,
  ) {
    block.relations.forEach((relation, number) => this.numbers.set(relation, number));
  }

  add(table: JoinTable): void {
    this.tables.push(table);
    this.numbers.set(table.relation, table.number);
  }

  tableOf(relation: Relation): JoinTable | undefined {
    const number = this.numbers.get(relation);
    return number === undefined ? undefined : this.tables[number];
  }

  members(set: TableSet): JoinTable[] {
    return this.tables.filter((table) => set.has(table.number));
  }

  setOf(relations: readonly Relation[]): TableSet {
    return relations.reduce((set, relation) => set.union(this.bitOf(relation)), BitSet.EMPTY);
  }

  /** LIMIT plus OFFSET. */
  get limit(): number {
    const { limit } = this.block;
    return limit ? limit.count + limit.offset : Infinity;
  }

  /** Replaces the WHERE and every ON. */
  mapConditions(change: (condition: Expr, outerJoin?: OuterJoin) => Expr | undefined): void {
    this.where &&= change(this.where);
    for (const outerJoin of this.outerJoins) outerJoin.on &&= change(outerJoin.on, outerJoin);
  }

  /** What an expression needs at run time: const tables are already read. */
  needs(expr: Expr): TableSet {
    return this.tablesOf(expr).minus(this.constSet);
  }

  tablesOf(expr: Expr): TableSet {
    if (expr.kind === 'column') return this.bitOf(expr.relation);
    if (expr.kind === 'literal') return BitSet.EMPTY;
    if (expr.kind === 'aggregate')
      return BitSet.of(expr.block === this.block.number ? AFTER_GROUPING : OUTER_REFERENCE);
    let tables = this.ownTables(expr);
    for (const arg of expr.args) tables = tables.union(this.tablesOf(arg));
    return tables;
  }

  private ownTables(expr: Expr): TableSet {
    switch (expr.kind) {
      case 'call':
        return dependsOnlyOnArgs(expr) ? BitSet.EMPTY : BitSet.of(NONDETERMINISTIC);
      case 'window':
        return BitSet.of(AFTER_GROUPING);
      case 'wrapper':
        if (expr.role === 'rollup') return BitSet.of(AFTER_GROUPING);
        // These report to the enclosing IN as they run.
        if (expr.role === 'null-probe' || expr.role === 'not-null-test') return BitSet.of(OUTER_REFERENCE);
        if (expr.role === 'cache' && !isRowIndependent(expr.args[0])) return BitSet.of(OUTER_REFERENCE);
        return expr.relation ? this.bitOf(expr.relation) : BitSet.EMPTY;
      case 'guard':
        return expr.when.kind === 'left-not-null' ? BitSet.of(OUTER_REFERENCE) : this.bitOf(expr.when.first);
      case 'subquery': {
        const read = this.setOf(outerColumns(expr.query).map((column) => column.relation));
        return isCacheable(expr.query) ? read : read.with(NONDETERMINISTIC);
      }
      default:
        return BitSet.EMPTY;
    }
  }

  private bitOf(relation: Relation): TableSet {
    const number = this.numbers.get(relation);
    if (number !== undefined) return BitSet.of(number);
    return this.constRelations.has(relation) ? BitSet.EMPTY : BitSet.of(OUTER_REFERENCE);
  }
}
