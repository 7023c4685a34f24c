import { Conditions, conjunction, listed, type Condition, type Query, type Term, type Visible } from './conditions.js';
import {
  aggregate,
  combine,
  distinct,
  groupsOf,
  order,
  type Bindings,
  type Cell,
  type SetOperator,
  type Tuple,
} from './naive.js';
import type { Random } from './random.js';
import { COLUMNS, TABLES, type Domain, type SampleTable } from './tables.js';

/** What hints can name in one SELECT. Its hints go in place of `marker`. */
export interface BlockOutline {
  readonly marker: string;
  readonly tables: { readonly alias: string; readonly table?: SampleTable }[];
}

interface Source {
  readonly sql: string;
  readonly columns: readonly Term[];
  /** Those on the inner side of an outer join. */
  readonly optional: readonly Term[];
  rows(outer: Bindings): readonly Bindings[];
}

/** A SELECT up to its WHERE. */
interface Body {
  readonly marker: string;
  readonly sql: string;
  readonly visible: Visible;
  rows(outer: Bindings): readonly Bindings[];
}

interface Summary {
  readonly sql: string;
  readonly domain: Domain;
  value(group: readonly Bindings[]): Cell;
}

class TooCostly extends Error {}

/** Undefined for the odd query whose nested loops would take the naive evaluator too long. */
export function naiveRows(query: Query): readonly Tuple[] | undefined {
  try {
    return query.rows({});
  } catch (error) {
    if (error instanceof TooCostly) return undefined;
    throw error;
  }
}

type Wanted = readonly (Domain | undefined)[];

const MOST_SCANS = 10_000;
const SET_OPERATORS: readonly SetOperator[] = ['UNION', 'UNION', 'INTERSECT', 'EXCEPT'];
/** IN tests each operand for NULLs by itself, as MySQL's rewrite has it, which is exact only for a UNION. */
const ONLY_UNION: readonly SetOperator[] = ['UNION'];

const named = (items: readonly { sql: string }[]): string => items.map(({ sql }, i) => `${sql} AS x${i}`).join(', ');
const domainsOf = (items: readonly { domain: Domain }[]): Domain[] => items.map((item) => item.domain);
const valuesOf = (terms: readonly Term[], bindings: Bindings): Tuple => terms.map((term) => term.value(bindings));

const columnsOf = (alias: string, columns: readonly { name: string; domain: Domain }[]): Term[] =>
  columns.map(({ name, domain }, i) => ({
    sql: `${alias}.${name}`,
    domain,
    value: (bindings) => bindings[alias]?.[i] ?? null,
  }));

export class Queries {
  readonly blocks: BlockOutline[] = [];
  private readonly conditions: Conditions;
  private aliases = 0;
  private scans = 0;

  constructor(private readonly random: Random) {
    const inside = ({ local, outer, depth }: Visible): Visible => ({
      local: [],
      outer: random.chance(55) ? [...local, ...(random.chance(30) ? outer : [])] : [],
      depth: depth - 1,
    });
    this.conditions = new Conditions(random, {
      list: (domains, visible) => this.query(domains, inside(visible), 2, ONLY_UNION),
      single: (domain, visible) =>
        random.chance(70)
          ? this.grouped([domain], this.body(inside(visible), 2), 0)
          : this.limited(this.plain([domain], this.body(inside(visible), 1)), 1),
    });
  }

  /** With `ordered`, its ORDER BY leaves no ties. */
  statement(): Query & { readonly ordered: boolean } {
    const { random } = this;
    const wanted = random.several(1, 3, () => undefined);
    const visible = { local: [], outer: [], depth: random.pick([0, 1, 1, 1, 2]) };
    const query = random.weighted(
      [12, () => this.query(wanted, visible, 4)],
      [4, () => this.indexedQuery()],
      [5, () => this.semijoins()],
      [1, () => this.windowed(this.body(visible, 2))],
    );
    return random.chance(30)
      ? { ...this.limited(query, random.pick([1, 3, Infinity])), ordered: true }
      : { ...query, ordered: false };
  }

  /** The pattern that most often gives duplicates: a semijoin beside LEFT JOIN ... IS NULL. */
  antijoinWithSemijoin(): Query {
    const block = this.outline();
    const left = this.table(block);
    const right = this.table(block);
    const source = join('LEFT JOIN', left, right, this.conditions.link(left.columns, right.columns));
    const visible = { local: this.random.pick([left.columns, source.columns]), outer: [], depth: 1 };
    const where = [this.conditions.isNull(right.columns[0], false), this.conditions.membership(visible)];
    return this.plain([undefined, undefined], filtered(block.marker, source, where, { ...visible, depth: 0 }));
  }

  /** Over the leading columns of the tables' indexes, for the access methods that chance seldom brings out. */
  private indexedQuery(): Query {
    const { random, conditions } = this;
    const block = this.outline();
    const source = this.table(block);
    const columns = random.shuffled(source.columns.slice(0, 4)).slice(0, random.pick([2, 3, 3, 4]));
    const visible = { local: columns, outer: [], depth: 0 };
    const body = filtered(
      block.marker,
      source,
      random.several(0, 3, () => conditions.indexable(columns)),
      visible,
    );
    const wanted = random.several(1, 2, () => undefined);
    return random.chance(55) ? this.plain(wanted, body) : this.grouped(wanted, body, random.pick([0, 1, 1, 1, 2]));
  }

  /** A join with up to three conjuncts that can become semijoins or antijoins, over tables in any order. */
  private semijoins(): Query {
    const { random, conditions } = this;
    const block = this.outline();
    const source = this.joined(block, { local: [], outer: [], depth: random.below(2) }, 1 + random.below(3));
    const visible = { local: source.columns, outer: [], depth: random.pick([1, 1, 2]) };
    const where = random.several(1, 3, () => conditions.semijoin(visible));
    const body = filtered(block.marker, source, where, { ...visible, depth: 0 });
    const wanted = [undefined, undefined];
    return random.chance(75) ? this.plain(wanted, body) : this.grouped(wanted, body, random.below(2));
  }

  private query(wanted: Wanted, visible: Visible, mostTables: number, operators = SET_OPERATORS): Query {
    const { random } = this;
    const body = (): Body => this.body(visible, mostTables);
    return random.weighted(
      [14, () => this.plain(wanted, body())],
      [4, () => this.grouped(wanted, body(), 1 + random.below(2))],
      [1, () => this.grouped(wanted, body(), 0)],
      [2, () => this.setOperation(wanted, visible, operators)],
    );
  }

  private outline(): BlockOutline {
    const block = { marker: `/*${this.blocks.length}*/`, tables: [] };
    this.blocks.push(block);
    return block;
  }

  private body(around: Visible, mostTables: number): Body {
    const { random, conditions } = this;
    const block = this.outline();
    const source = this.joined(block, around, Math.min(mostTables, random.pick([1, 1, 1, 2, 2, 2, 3, 3, 4])));
    const visible = { ...around, local: source.columns };
    const where = random.several(0, 2, () => conditions.condition(visible));
    if (around.outer.length > 0 && random.chance(70)) where.push(conditions.link(source.columns, around.outer));
    if (source.optional.length > 0 && random.chance(25))
      where.push(conditions.isNull(random.pick(source.optional), false));
    return filtered(block.marker, source, random.shuffled(where), visible);
  }

  private joined(block: BlockOutline, around: Visible, tables: number): Source {
    const { random, conditions } = this;
    if (tables === 1)
      return around.depth > 0 && random.chance(15) ? this.derived(block, around, []) : this.table(block);
    const rightTables = tables > 2 && random.chance(25) ? 2 : 1;
    const left = this.joined(block, around, tables - rightTables);
    const kind = random.pick(['JOIN', 'JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN'] as const);
    const isLateral = kind !== 'RIGHT JOIN' && rightTables === 1 && around.depth > 0 && random.chance(8);
    const right = isLateral ? this.derived(block, around, left.columns) : this.joined(block, around, rightTables);
    const visible = {
      ...around,
      local: [...left.columns, ...right.columns],
      depth: random.chance(20) ? around.depth : 0,
    };
    const on = [
      random.chance(90) ? conditions.link(left.columns, right.columns) : conditions.condition(visible, 1),
      ...(random.chance(30) ? [conditions.condition(visible, 1)] : []),
    ];
    return join(kind, left, rightTables > 1 ? { ...right, sql: `(${right.sql})` } : right, conjunction(on));
  }

  private table(block: BlockOutline): Source {
    const table = this.random.pick(this.random.chance(90) ? TABLES.filter(({ rows }) => rows.length > 1) : TABLES);
    const alias = `r${this.aliases++}`;
    block.tables.push({ alias, table });
    return {
      sql: `${table.name} ${alias}`,
      columns: columnsOf(alias, COLUMNS),
      optional: [],
      rows: (outer) => {
        if (++this.scans > MOST_SCANS) throw new TooCostly();
        return table.rows.map((row) => ({ ...outer, [alias]: row }));
      },
    };
  }

  private derived(block: BlockOutline, around: Visible, lateral: readonly Term[]): Source {
    const { random } = this;
    const outer = [...lateral, ...(random.chance(20) ? around.outer : [])];
    const whole = this.query(['number', undefined, undefined], { local: [], outer, depth: around.depth - 1 }, 2);
    const query = random.chance(15) ? this.limited(whole, random.pick([1, 4])) : whole;
    const alias = `r${this.aliases++}`;
    block.tables.push({ alias });
    return {
      sql: `${lateral.length > 0 ? 'LATERAL ' : ''}(${query.sql}) ${alias}`,
      columns: columnsOf(
        alias,
        query.domains.map((domain, i) => ({ name: `x${i}`, domain })),
      ),
      optional: [],
      rows: (bindings) => query.rows(bindings).map((row) => ({ ...bindings, [alias]: row })),
    };
  }

  private plain(wanted: Wanted, body: Body): Query {
    const { random, conditions } = this;
    const terms = wanted.map((domain) =>
      random.chance(3) ? conditions.constant(domain ?? 'number', false) : conditions.term(body.visible, domain),
    );
    const isDistinct = random.chance(15);
    return {
      sql: `SELECT ${body.marker} ${isDistinct ? 'DISTINCT ' : ''}${named(terms)} ${body.sql}`,
      domains: domainsOf(terms),
      rows(outer) {
        const rows = body.rows(outer).map((bindings) => valuesOf(terms, bindings));
        return isDistinct ? distinct(rows) : rows;
      },
    };
  }

  private summary(columns: readonly Term[], domain?: Domain): Summary {
    const { random } = this;
    const column = this.conditions.column(columns, domain);
    const mayCount = (domain ?? 'number') === 'number';
    if (mayCount && random.chance(20)) return { sql: 'COUNT(*)', domain: 'number', value: (group) => group.length };
    const name = random.pick(
      column.domain === 'number' ? (['COUNT', 'SUM', 'MIN', 'MAX'] as const) : (['MIN', 'MAX'] as const),
    );
    const isDistinct = random.chance(20);
    return {
      sql: `${name}(${isDistinct ? 'DISTINCT ' : ''}${column.sql})`,
      domain: column.domain,
      value: (group) => aggregate(name, group.map(column.value), isDistinct),
    };
  }

  private grouped(wanted: Wanted, body: Body, keyCount: number): Query {
    const { random } = this;
    const { local } = body.visible;
    const keys = random.shuffled(local).slice(0, keyCount);
    const items = wanted.map((domain) => {
      const key = keys.find((column) => (domain ?? column.domain) === column.domain && random.chance(45));
      return key ?? this.summary(local, domain);
    });
    const having = random.chance(25) ? this.summary(local, 'number') : undefined;
    const least = random.below(4);
    const rollup = keyCount > 0 && random.chance(10);
    const rowsAt = (rows: readonly Bindings[], level: number): Tuple[] =>
      (keyCount === 0 ? [rows] : groupsOf(rows, (bindings) => valuesOf(keys.slice(0, level), bindings)))
        .filter((group) => !having || Number(having.value(group)) > least)
        .map((group) =>
          items.map((item) => {
            const position = keys.indexOf(item as Term);
            if (position < 0) return (item as Summary).value(group);
            return position < level ? keys[position].value(group[0]) : null;
          }),
        );
    const clauses = [
      keyCount > 0 ? ` GROUP BY ${listed(keys)}` : '',
      rollup ? ' WITH ROLLUP' : '',
      having ? ` HAVING ${having.sql} > ${least}` : '',
    ];
    return {
      sql: `SELECT ${body.marker} ${named(items)} ${body.sql}${clauses.join('')}`,
      domains: domainsOf(items),
      rows(outer) {
        const rows = body.rows(outer);
        return (rollup ? [...keys.keys(), keyCount] : [keyCount]).flatMap((level) => rowsAt(rows, level));
      },
    };
  }

  /** Only ranks and RANGE frames, whose values do not depend on the order among peers. */
  private windowed(body: Body): Query {
    const { random, conditions } = this;
    const partition = conditions.column(body.visible.local);
    const [key, argument] = [0, 1].map(() => conditions.column(body.visible.local, 'number'));
    const name = random.pick(['COUNT', 'SUM', 'MIN', 'MAX'] as const);
    const sign = random.pick([1, -1]);
    const [from, to] = random.several(2, 2, () => random.below(5) - 2).sort((a, b) => a - b);
    const bound = (offset: number): string =>
      offset === 0 ? 'CURRENT ROW' : `${Math.abs(offset)} ${offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
    const window = `PARTITION BY ${partition.sql} ORDER BY ${key.sql}${sign < 0 ? ' DESC' : ''}`;
    const framed = `${name}(${argument.sql}) OVER (${window} RANGE BETWEEN ${bound(from)} AND ${bound(to)})`;
    const inFrame = (own: Cell, other: Cell): boolean => {
      if (own === null || other === null) return own === other;
      const distance = sign * (Number(other) - Number(own));
      return distance >= from && distance <= to;
    };
    return {
      sql: `SELECT ${body.marker} ${named([key, { sql: `RANK() OVER (${window})` }, { sql: framed }])} ${body.sql}`,
      domains: ['number', 'number', 'number'],
      rows: (outer) =>
        groupsOf(body.rows(outer), (bindings) => [partition.value(bindings)]).flatMap((rows) =>
          rows
            .map(key.value)
            .map((own) => [
              own,
              1 + rows.filter((other) => sign * order(key.value(other), own) < 0).length,
              aggregate(name, rows.filter((other) => inFrame(own, key.value(other))).map(argument.value)),
            ]),
        ),
    };
  }

  private setOperation(wanted: Wanted, visible: Visible, operators: readonly SetOperator[]): Query {
    const { random } = this;
    const left = this.plain(wanted, this.body(visible, 2));
    const right = this.query(left.domains, visible, 1, operators);
    const operator = random.pick(operators);
    const keepsAll = random.chance(40);
    return {
      sql: `${left.sql} ${operator}${keepsAll ? ' ALL' : ''} (${right.sql})`,
      domains: left.domains,
      rows: (outer) => combine(operator, keepsAll, left.rows(outer), right.rows(outer)),
    };
  }

  private limited(query: Query, count: number): Query {
    const { random } = this;
    const direction = random.pick([1, -1]);
    const keys = random
      .shuffled([...query.domains.keys()])
      .map((position) => ({ position, sign: random.chance(80) ? direction : -direction }));
    const offset = count < Infinity && random.chance(20) ? 1 : 0;
    const compareRows = (a: Tuple, b: Tuple): number =>
      keys.reduce((result, { position, sign }) => result || sign * order(a[position], b[position]), 0);
    const orderBy = keys.map(({ position, sign }) => `${position + 1}${sign < 0 ? ' DESC' : ''}`).join(', ');
    return {
      sql: `${query.sql} ORDER BY ${orderBy}${count < Infinity ? ` LIMIT ${offset}, ${count}` : ''}`,
      domains: query.domains,
      rows: (outer) =>
        query
          .rows(outer)
          .toSorted(compareRows)
          .slice(offset, offset + count),
    };
  }
}

function filtered(marker: string, source: Source, conditions: readonly Condition[], visible: Visible): Body {
  const where = conjunction(conditions);
  return {
    marker,
    sql: `FROM ${source.sql}${conditions.length > 0 ? ` WHERE ${where.sql}` : ''}`,
    visible,
    rows: (outer) => source.rows(outer).filter((bindings) => where.truth(bindings)),
  };
}

function join(kind: 'JOIN' | 'LEFT JOIN' | 'RIGHT JOIN', left: Source, right: Source, on: Condition): Source {
  const [preserved, other] = kind === 'RIGHT JOIN' ? [right, left] : [left, right];
  return {
    sql: `${left.sql} ${kind} ${right.sql} ON ${on.sql}`,
    columns: [...left.columns, ...right.columns],
    optional: [...preserved.optional, ...(kind === 'JOIN' ? other.optional : other.columns)],
    rows: (outer) =>
      preserved.rows(outer).flatMap((row) => {
        const matches = other.rows(row).filter((bindings) => on.truth(bindings));
        return matches.length > 0 || kind === 'JOIN' ? matches : [row];
      }),
  };
}
