// MySQL's `filtered`: the fraction of a table's fetched rows that the WHERE keeps.
import type { Constants } from '../../expressions/constants.js';
import type { Expr } from '../../expressions/expression.js';
import { conjuncts } from '../../expressions/walk.js';
import { usedColumns } from '../access/range-access.js';
import { MIN_FILTERED_ROWS } from '../cost/join-costs.js';
import type { JoinGraph } from '../tables/join-graph.js';
import type { IndexLookups, JoinTable } from '../tables/join-table.js';
import { type ColumnFilter, type FilterTerm, listFilter, TermBuilder } from './selectivity.js';
import { TableTally } from './table-tally.js';

const f32 = Math.fround;

/** With nothing available, only true constants count. */
const NOTHING = new TableTally();

export class RowFilter {
  private readonly terms: FilterTerm[];
  private readonly mentioned: number[] = [];
  /** A column is used by the access being judged while its entry equals `round`, so nothing has to be cleared. */
  private readonly usedIn: number[];
  private round = 0;
  private available = NOTHING;

  constructor(
    graph: JoinGraph,
    private readonly table: JoinTable,
    constants: Constants,
    relevant: readonly Expr[],
    rows?: number,
  ) {
    const builder = new TermBuilder(graph, table, constants, rows);
    this.terms = relevant.map((conjunct) => builder.term(conjunct));
    this.usedIn = table.relation.columns.map(() => 0);
    for (const conjunct of relevant) this.noteColumns(conjunct);
  }

  /** One filter for each table, by table number. */
  static forTables(graph: JoinGraph, constants: Constants): RowFilter[] {
    const relevant = graph.tables.map((): Expr[] => []);
    if (graph.tables[0].profile.settings.optimizer_switch.condition_fanout_filter) {
      for (const conjunct of conjuncts(graph.where)) {
        for (const number of graph.needs(conjunct).members()) relevant[number]?.push(conjunct);
      }
    }
    return graph.tables.map((table) => new RowFilter(graph, table, constants, relevant[table.number]));
  }

  /** For a lookup on the first `parts` parts of an index. */
  afterLookup({ index, match }: IndexLookups, parts: number, rows: number, available: TableTally): number {
    if (this.mentioned.length === 0) return 1;
    this.round++;
    const keyParts = index.extendedParts;
    const used = match ? index.parts.length : parts;
    for (let part = 0; part < used; part++) this.usedIn[keyParts[part].column.ordinal] = this.round;
    return this.compose(rows, available);
  }

  /** For the table's range access if it has one, or else a scan. */
  afterScan(rows: number, available = NOTHING): number {
    if (this.mentioned.length === 0) return 1;
    this.round++;
    const { range } = this.table;
    if (range) for (const ordinal of usedColumns(range)) this.usedIn[ordinal] = this.round;
    return this.compose(rows, available);
  }

  /** The share of one column's predicates alone. */
  ofColumn(ordinal: number): number {
    this.usedIn.fill(++this.round);
    this.usedIn[ordinal] = 0;
    this.available = NOTHING;
    return this.product(this.terms);
  }

  private compose(rows: number, available: TableTally): number {
    const { table } = this;
    if (rows < 1 || table.baseRows < 1 || table.rows < 1 || this.allMentionedAreUsed()) return 1;
    let filter = this.rangeEstimates();
    if (!this.allMentionedAreUsed()) {
      this.available = available;
      filter = f32(filter * this.product(this.terms));
    }
    filter = Math.max(filter, f32(1 / table.rows));
    return filter * rows < MIN_FILTERED_ROWS ? f32(MIN_FILTERED_ROWS / f32(rows)) : filter;
  }

  /** Range analysis has counted rows for some predicates, which beats any guess. */
  private rangeEstimates(): number {
    const { estimates, profile, rows } = this.table;
    let filter = 1;
    for (let number = 0; number < estimates.length; number++) {
      const estimate = estimates[number];
      if (!estimate) continue;
      const parts = profile.table.indexes[number].extendedParts;
      let unused = 0;
      while (unused < estimate.parts && !this.isUsed(parts[unused].column.ordinal)) unused++;
      if (unused < estimate.parts) continue;
      for (let part = 0; part < unused; part++) this.usedIn[parts[part].column.ordinal] = this.round;
      filter = f32(filter * Math.min(1, f32(f32(estimate.rows) / f32(rows))));
    }
    return filter;
  }

  private product(terms: readonly FilterTerm[]): number {
    let filter = 1;
    for (let at = 0; at < terms.length; at++) filter = f32(filter * this.evaluate(terms[at]));
    return filter;
  }

  private evaluate(term: FilterTerm): number {
    switch (term.kind) {
      case 'equality-set': {
        const comparable = term.hasConstant || this.available.holdsAny(term.others) || this.anyUsed(term.columns);
        return comparable ? this.unusedProduct(term.columns) : 1;
      }
      case 'predicate':
        if (!this.counts(term)) return 1;
        for (const { ordinal, filter } of term.columns) if (!this.isUsed(ordinal)) return filter;
        return 1;
      case 'in-list': {
        const each = this.counts(term) ? this.unusedProduct(term.columns) : 1;
        if (each === 1) return 1;
        return term.negated ? f32(1 - listFilter(term.items, each)) : listFilter(term.items, each);
      }
      case 'fixed':
        return term.filter;
      case 'and':
        return this.product(term.terms);
      case 'or':
        return term.terms.reduce((either, branch) => {
          const filter = this.evaluate(branch);
          return f32(f32(either + filter) - f32(either * filter));
        }, 0);
      case 'not': {
        const filter = this.evaluate(term.terms[0]);
        return filter === 1 ? 1 : f32(1 - filter);
      }
      case 'xor': {
        const [a, b] = term.terms.map((operand) => this.evaluate(operand));
        return a === 1 || b === 1 ? 1 : f32(f32(a + b) - f32(2 * f32(a * b)));
      }
    }
  }

  private counts({ needs, late }: FilterTerm & { kind: 'predicate' | 'in-list' }): boolean {
    return this.available.holdsAll(needs) && !(late && this.available === NOTHING);
  }

  private unusedProduct(columns: readonly ColumnFilter[]): number {
    let product = 1;
    for (const { ordinal, filter } of columns) if (!this.isUsed(ordinal)) product = f32(product * filter);
    return product;
  }

  private anyUsed(columns: readonly ColumnFilter[]): boolean {
    for (const { ordinal } of columns) if (this.isUsed(ordinal)) return true;
    return false;
  }

  private allMentionedAreUsed(): boolean {
    for (const ordinal of this.mentioned) if (!this.isUsed(ordinal)) return false;
    return true;
  }

  private isUsed(ordinal: number): boolean {
    return this.usedIn[ordinal] === this.round;
  }

  private noteColumns(expr: Expr): void {
    for (const arg of expr.args) this.noteColumns(arg);
    if (expr.kind !== 'column' || expr.relation !== this.table.relation) return;
    if (!this.mentioned.includes(expr.ordinal)) this.mentioned.push(expr.ordinal);
  }
}
