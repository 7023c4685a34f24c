// Turns a WHERE into filter terms for one table. All that does not depend on the join order is worked out here, once.
import type { Constants } from '../../expressions/constants.js';
import type { ColumnRef, EqualitySet, Expr, InList } from '../../expressions/expression.js';
import { someExpr, unwrap } from '../../expressions/properties.js';
import { BitSet, type TableSet } from '../../support/bit-set.js';
import { BETWEEN_FILTER, EQUALITY_FILTER, INEQUALITY_FILTER, MAX_IN_LIST_FILTER } from '../cost/join-costs.js';
import { indexMapOf } from '../tables/index-map.js';
import type { JoinGraph } from '../tables/join-graph.js';
import type { JoinTable } from '../tables/join-table.js';
import { histogramFilter } from './histogram-filter.js';

const f32 = Math.fround;

export interface ColumnFilter {
  readonly ordinal: number;
  readonly filter: number;
}

interface Counted {
  /** The other tables that must be available. */
  readonly needs: TableSet;
  /** It uses a parameter, a variable or a subquery, which are not available before the join starts. */
  readonly late: boolean;
  readonly columns: readonly ColumnFilter[];
}

export type FilterTerm =
  /** The filter of its first column that the access has not used. */
  | ({ readonly kind: 'predicate' } & Counted)
  | ({ readonly kind: 'in-list'; readonly items: number; readonly negated: boolean } & Counted)
  | { readonly kind: 'fixed'; readonly filter: number }
  | {
      readonly kind: 'equality-set';
      readonly hasConstant: boolean;
      readonly others: TableSet;
      readonly columns: readonly ColumnFilter[];
    }
  | { readonly kind: 'and' | 'or' | 'xor' | 'not'; readonly terms: readonly FilterTerm[] };

const PASS_ALL: FilterTerm = { kind: 'fixed', filter: 1 };

const isLate = (node: Expr): boolean =>
  node.kind === 'subquery' || node.kind === 'placeholder' || (node.kind === 'call' && node.name === '@');

export class TermBuilder {
  constructor(
    private readonly graph: JoinGraph,
    private readonly table: JoinTable,
    private readonly constants: Constants,
    /** The row count that guesses are bounded by. */
    private readonly rows = table.rows,
  ) {}

  term(expr: Expr): FilterTerm {
    const tables = this.graph.tablesOf(expr);
    if (!tables.has(this.table.number)) return PASS_ALL;
    switch (expr.kind) {
      case 'and':
      case 'or':
      case 'not':
        return { kind: expr.kind, terms: expr.args.map((arg) => this.term(arg)) };
      case 'wrapper':
        return expr.role === 'any' || expr.role === 'all'
          ? { kind: 'not', terms: [this.term(expr.args[0])] }
          : PASS_ALL;
      case 'call':
        return expr.name === 'xor' ? { kind: 'xor', terms: expr.args.map((arg) => this.term(arg)) } : PASS_ALL;
      case 'equality-set':
        return this.setTerm(expr);
      case 'in-list':
        return this.listTerm(expr, tables);
      case 'comparison':
      case 'between':
      case 'is-null':
      case 'like':
      case 'match':
        return this.predicateTerm(expr, tables);
      default:
        return PASS_ALL;
    }
  }

  private predicateTerm(expr: Expr, tables: TableSet): FilterTerm {
    const match = expr.kind === 'comparison' && expr.args.find((arg) => arg.kind === 'match');
    if (match) return this.term(match);
    if (expr.args.some((arg) => arg.kind === 'subquery' && !this.constants.isConstant(arg))) return PASS_ALL;
    const columns = this.ownColumns(expr.args).map((column) => ({
      ordinal: column.ordinal,
      filter: this.fromHistogram(expr, column) ?? this.guessFor(expr, column),
    }));
    return { kind: 'predicate', needs: tables.minus(this.table.bit), late: someExpr(expr, isLate), columns };
  }

  private guessFor(expr: Expr, column: ColumnRef): number {
    const unless = (negated: boolean, filter: number): number => (negated ? f32(1 - filter) : filter);
    switch (expr.kind) {
      case 'comparison':
        if (expr.operator !== '=' && expr.operator !== '<=>' && expr.operator !== '<>') {
          return this.guess(column, INEQUALITY_FILTER);
        }
        return unless(expr.operator === '<>', this.guess(column, EQUALITY_FILTER));
      case 'is-null':
        return unless(expr.negated, this.guess(column, EQUALITY_FILTER));
      default:
        return unless(expr.kind === 'between' && expr.negated, this.guess(column, BETWEEN_FILTER));
    }
  }

  private listTerm(list: InList, tables: TableSet): FilterTerm {
    const [operand] = list.args;
    const own = this.ownColumns(operand.kind === 'row' ? operand.args : [operand]);
    const measured = operand.kind === 'column' && own.length > 0 ? this.fromHistogram(list, operand) : undefined;
    if (measured !== undefined) return { kind: 'fixed', filter: measured };
    return {
      kind: 'in-list',
      items: list.args.length - 1,
      negated: list.negated,
      needs: tables.minus(this.table.bit),
      late: someExpr(list, isLate),
      columns: own.map((column) => ({ ordinal: column.ordinal, filter: this.guess(column, EQUALITY_FILTER) })),
    };
  }

  private setTerm(set: EqualitySet): FilterTerm {
    const members = set.columns.reduce((tables, column) => tables.union(this.graph.tablesOf(column)), BitSet.EMPTY);
    return {
      kind: 'equality-set',
      hasConstant: set.constant !== undefined,
      others: members.minus(this.table.bit),
      columns: this.ownColumns(set.columns).map((column) => ({
        ordinal: column.ordinal,
        filter: this.memberFilter(set, column),
      })),
    };
  }

  /** Index statistics outrank a histogram here, and only here. */
  private memberFilter(set: EqualitySet, column: ColumnRef): number {
    const { table } = this.table.profile;
    const index = table.indexes[indexMapOf(table).leading[column.ordinal].first];
    if (!index) return this.fromHistogram(set, column) ?? this.guess(column, EQUALITY_FILTER);
    const rowsPerKey = this.table.rowsPerKey(index, 1);
    return rowsPerKey === undefined ? this.guess(column, EQUALITY_FILTER) : Math.min(1, f32(rowsPerKey / this.rows));
  }

  private fromHistogram(predicate: Expr, column: ColumnRef): number | undefined {
    const { statistics, table } = this.table.profile;
    const histogram = statistics.histogram(table.columns[column.ordinal]);
    return histogram && histogramFilter(histogram, predicate, column, this.constants);
  }

  /** No guess is below one value's share of the column. */
  private guess({ type }: ColumnRef, filter: number): number {
    const possible = type.kind === 'enum' ? type.members.length : type.kind === 'bit' ? 2 ** type.bits : Infinity;
    return Math.max(filter, f32(1 / Math.min(this.rows, possible)));
  }

  private ownColumns(operands: readonly Expr[]): ColumnRef[] {
    return operands
      .map(unwrap)
      .filter((operand): operand is ColumnRef => operand.kind === 'column' && operand.relation === this.table.relation);
  }
}

/** An IN list is taken to keep at most half of the rows. */
export const listFilter = (items: number, each: number): number => Math.min(f32(items * each), MAX_IN_LIST_FILTER);
