// Each generated piece of SQL comes with its meaning, so that the expected rows need no parser.
import { all, any, compare, not, OPERATORS, order, type Bindings, type Cell, type Truth, type Tuple } from './naive.js';
import type { Random } from './random.js';
import { literal, SAMPLES, type Domain } from './tables.js';

export interface Term {
  readonly sql: string;
  readonly domain: Domain;
  value(bindings: Bindings): Cell;
}

export interface Condition {
  readonly sql: string;
  truth(bindings: Bindings): Truth;
}

export interface Query {
  readonly sql: string;
  readonly domains: readonly Domain[];
  rows(outer: Bindings): readonly Tuple[];
}

/** The columns that a clause can see. */
export interface Visible {
  readonly local: readonly Term[];
  readonly outer: readonly Term[];
  /** How many more levels of subqueries may follow. */
  readonly depth: number;
}

export interface Subqueries {
  list(domains: readonly Domain[], visible: Visible): Query;
  single(domain: Domain, visible: Visible): Query;
}

export const conjunction = (parts: readonly Condition[]): Condition => ({
  sql: parts.map((part) => part.sql).join(' AND '),
  truth: (bindings) => all(parts, (part) => part.truth(bindings)),
});

export const listed = (terms: readonly { sql: string }[]): string => terms.map((term) => term.sql).join(', ');

export class Conditions {
  constructor(
    private readonly random: Random,
    private readonly subqueries: Subqueries,
  ) {}

  /** An odd one is NULL or in no table. A bare NULL in a derived table would turn into a binary string. */
  constant(domain: Domain, mayBeOdd = true): Term {
    const { random } = this;
    const odd = domain === 'number' ? [null, -1, 2.5, 7, 300] : [null];
    const cell = random.pick(mayBeOdd && random.chance(10) ? odd : SAMPLES[domain]);
    const sql = domain === 'date' && cell !== null ? `DATE ${literal(cell)}` : literal(cell);
    return { sql, domain, value: () => cell };
  }

  /** A constant if there is no such column. */
  column(columns: readonly Term[], domain?: Domain): Term {
    const fitting = columns.filter((column) => domain === undefined || column.domain === domain);
    return fitting.length > 0 ? this.random.pick(fitting) : this.constant(domain ?? 'number', false);
  }

  term(visible: Visible, domain?: Domain): Term {
    const { random } = this;
    const column = this.column(visible.local, domain);
    const isNumber = Number(column.domain === 'number');
    return random.weighted<Term>(
      [30, () => column],
      [2 * isNumber, () => plusOne(column)],
      [2 * isNumber, () => coalesce(column, this.constant('number'))],
      [isNumber, () => truthValue(this.condition(visible, 0))],
      [visible.depth > 0 ? 2 : 0, () => scalar(this.subqueries.single(column.domain, visible))],
    );
  }

  /** An equality between a column of each list. */
  link(left: readonly Term[], right: readonly Term[]): Condition {
    const column = this.column(left);
    const other = this.column(right, column.domain);
    return this.random.chance(85) ? comparison('=', column, other) : this.comparison(column, other);
  }

  condition(visible: Visible, nesting = 2): Condition {
    const { random } = this;
    const nested = (): Condition[] => random.several(2, 3, () => this.condition(visible, nesting - 1));
    const nests = Number(nesting > 0);
    return random.weighted<Condition>(
      [14, () => this.simple(visible)],
      [visible.depth > 0 ? 7 : 0, () => this.subquery(visible)],
      [4 * nests, () => disjunction(nested())],
      [nests, () => parenthesized(conjunction(nested()))],
      [nests, () => negation(this.condition(visible, nesting - 1))],
      [nests, () => this.tested(this.condition(visible, nesting - 1))],
    );
  }

  /** Compares columns with constants, perhaps under OR. */
  indexable(columns: readonly Term[], nesting = 1): Condition {
    const { random } = this;
    const column = this.column(columns);
    const constant = (): Term => this.constant(column.domain);
    const branch = (): Condition => conjunction(random.several(1, 2, () => this.indexable(columns, nesting - 1)));
    return random.weighted<Condition>(
      [4, () => comparison('=', column, constant())],
      [4, () => this.comparison(column, constant())],
      [1, () => inList(column, random.several(2, 3, constant))],
      [1, () => this.isNull(column, random.chance(50))],
      [4 * nesting, () => disjunction(random.several(2, 3, branch))],
    );
  }

  isNull(term: Term, negated: boolean): Condition {
    return {
      sql: `${term.sql} IS ${negated ? 'NOT ' : ''}NULL`,
      truth: (bindings) => (term.value(bindings) === null) !== negated,
    };
  }

  semijoin(visible: Visible): Condition {
    if (this.random.chance(70)) return this.membership(visible);
    return this.maybeNegated(exists(this.subqueries.list(['number'], visible)));
  }

  membership(visible: Visible): Condition {
    const terms = this.random.several(1, this.random.chance(20) ? 2 : 1, () => this.operand(visible));
    const query = this.subqueries.list(
      terms.map((term) => term.domain),
      visible,
    );
    return {
      sql: `(${listed(terms)}) IN (${query.sql})`,
      truth: (bindings) => {
        const left = terms.map((term) => term.value(bindings));
        return any(query.rows(bindings), (row) => all(left, (cell, i) => compare('=', cell, row[i])));
      },
    };
  }

  comparison(left: Term, right: Term): Condition {
    if (this.random.chance(90)) return comparison(this.random.pick(['=', '=', ...OPERATORS]), left, right);
    return {
      sql: `${left.sql} <=> ${right.sql}`,
      truth: (bindings) => order(left.value(bindings), right.value(bindings)) === 0,
    };
  }

  private operand(visible: Visible): Term {
    return this.random.chance(6) ? this.constant('number') : this.term({ ...visible, depth: 0 });
  }

  private simple(visible: Visible): Condition {
    const { random } = this;
    const term = this.term(visible);
    const constant = (): Term => this.constant(term.domain);
    return random.weighted<Condition>(
      [10, () => this.comparison(term, constant())],
      [4, () => this.comparison(term, this.term(visible, term.domain))],
      [visible.outer.length > 0 ? 3 : 0, () => this.comparison(term, this.column(visible.outer, term.domain))],
      [3, () => this.isNull(term, random.chance(40))],
      [1, () => disjunction([comparison('=', term, constant()), this.isNull(term, false)])],
      [3, () => this.maybeNegated(inList(term, random.several(1, 4, constant)))],
      [
        2,
        () =>
          this.maybeNegated(
            between(term, constant(), random.chance(25) ? this.term(visible, term.domain) : constant()),
          ),
      ],
      [term.domain === 'text' ? 4 : 0, () => this.maybeNegated(startsWith(term, random.pick(['a', 'ab', 'abc', 'B'])))],
    );
  }

  private subquery(visible: Visible): Condition {
    return this.random.weighted<Condition>(
      [5, () => this.maybeNegated(this.membership(visible))],
      [3, () => this.maybeNegated(exists(this.subqueries.list(['number'], visible)))],
      [2, () => this.quantified(visible)],
    );
  }

  private quantified(visible: Visible): Condition {
    const term = this.operand(visible);
    const operator = this.random.pick(OPERATORS);
    const query = this.subqueries.list([term.domain], visible);
    const [word, fold] = this.random.pick([['ANY', any] as const, ['ALL', all] as const]);
    return {
      sql: `${term.sql} ${operator} ${word} (${query.sql})`,
      truth: (bindings) => fold(query.rows(bindings), ([cell]) => compare(operator, term.value(bindings), cell)),
    };
  }

  private maybeNegated(condition: Condition): Condition {
    return this.random.chance(35) ? negation(condition) : condition;
  }

  private tested(condition: Condition): Condition {
    const [word, wanted] = this.random.pick([
      ['TRUE', true] as const,
      ['FALSE', false] as const,
      ['UNKNOWN', null] as const,
    ]);
    const negated = this.random.chance(50);
    return {
      sql: `(${condition.sql}) IS ${negated ? 'NOT ' : ''}${word}`,
      truth: (bindings) => (condition.truth(bindings) === wanted) !== negated,
    };
  }
}

const comparison = (operator: (typeof OPERATORS)[number], left: Term, right: Term): Condition => ({
  sql: `${left.sql} ${operator} ${right.sql}`,
  truth: (bindings) => compare(operator, left.value(bindings), right.value(bindings)),
});

const parenthesized = ({ sql, truth }: Condition): Condition => ({ sql: `(${sql})`, truth });

const negation = ({ sql, truth }: Condition): Condition => ({
  sql: `NOT (${sql})`,
  truth: (bindings) => not(truth(bindings)),
});

const disjunction = (parts: readonly Condition[]): Condition => ({
  sql: `(${parts.map((part) => part.sql).join(' OR ')})`,
  truth: (bindings) => any(parts, (part) => part.truth(bindings)),
});

const inList = (term: Term, items: readonly Term[]): Condition => ({
  sql: `${term.sql} IN (${listed(items)})`,
  truth: disjunction(items.map((item) => comparison('=', term, item))).truth,
});

const between = (term: Term, low: Term, high: Term): Condition => ({
  sql: `${term.sql} BETWEEN ${low.sql} AND ${high.sql}`,
  truth: conjunction([comparison('>=', term, low), comparison('<=', term, high)]).truth,
});

const startsWith = (term: Term, prefix: string): Condition => ({
  sql: `${term.sql} LIKE '${prefix}%'`,
  truth: (bindings) => term.value(bindings)?.toString().toLowerCase().startsWith(prefix.toLowerCase()) ?? null,
});

const exists = (query: Query): Condition => ({
  sql: `EXISTS (${query.sql})`,
  truth: (bindings) => query.rows(bindings).length > 0,
});

const scalar = ({ sql, domains, rows }: Query): Term => ({
  sql: `(${sql})`,
  domain: domains[0],
  value: (bindings) => rows(bindings).at(0)?.[0] ?? null,
});

const plusOne = (term: Term): Term => ({
  sql: `(${term.sql} + 1)`,
  domain: 'number',
  value: (bindings) => {
    const cell = term.value(bindings);
    return cell === null ? null : Number(cell) + 1;
  },
});

const coalesce = (term: Term, fallback: Term): Term => ({
  sql: `COALESCE(${term.sql}, ${fallback.sql})`,
  domain: term.domain,
  value: (bindings) => term.value(bindings) ?? fallback.value(bindings),
});

const truthValue = ({ sql, truth }: Condition): Term => ({
  sql: `(${sql})`,
  domain: 'number',
  value: (bindings) => {
    const holds = truth(bindings);
    return holds === null ? null : Number(holds);
  },
});
