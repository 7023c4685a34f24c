import { groupsOf, type Cell, type Tuple } from './naive.js';
import { Random } from './random.js';

export type Domain = 'number' | 'text' | 'date';

export interface SampleTable {
  readonly name: string;
  readonly indexes: readonly string[];
  readonly rows: readonly Tuple[];
}

/** Every table has these columns, with its own types and keys. */
export const COLUMNS: readonly { readonly name: string; readonly domain: Domain }[] = [
  { name: 'id', domain: 'number' },
  { name: 'a', domain: 'number' },
  { name: 'b', domain: 'number' },
  { name: 'c', domain: 'number' },
  { name: 'u', domain: 'number' },
  { name: 's', domain: 'text' },
  { name: 'd', domain: 'date' },
];

export const SAMPLES: Readonly<Record<Domain, readonly Cell[]>> = {
  number: [0, 1, 1, 2, 2, 3, 4, 5],
  text: ['', 'a', 'A', 'ab', 'abc', 'aBd', 'b', 'c'],
  date: ['2023-12-31', '2024-01-01', '2024-02-29', '2025-06-15'],
};

interface Shape {
  readonly name: string;
  readonly rows: number;
  readonly types?: Readonly<Record<string, string>>;
  readonly keys: Readonly<Record<string, string>>;
  readonly options?: string;
}

const USUAL_TYPES: Readonly<Record<string, string>> = {
  id: 'INT NOT NULL',
  a: 'INT',
  b: 'INT NOT NULL',
  c: 'INT',
  u: 'INT',
  s: 'VARCHAR(8)',
  d: 'DATE',
};

const SHAPES: readonly Shape[] = [
  { name: 't1', rows: 10, keys: { PRIMARY: 'id', ka: 'a', kb: 'b', kc: 'c', uu: 'u', ks: 's' } },
  { name: 't2', rows: 14, keys: { PRIMARY: 'id', kabc: 'a, b, c', kba: 'b, a', ksd: 's, d' } },
  { name: 't3', rows: 7, types: { a: 'BIGINT', c: 'DECIMAL(5,1)', s: 'CHAR(4)' }, keys: {} },
  {
    name: 't4',
    rows: 11,
    types: { a: 'TINYINT UNSIGNED', c: 'DOUBLE' },
    keys: { PRIMARY: 'b, id', kac: 'a DESC, c', kc: 'c', ks: 's(2)', kd: 'd' },
  },
  {
    name: 't5',
    rows: 9,
    keys: { PRIMARY: 'id, b', ka: 'a', kca: 'c, a DESC' },
    options:
      'PARTITION BY RANGE (b) (PARTITION p0 VALUES LESS THAN (2), PARTITION p1 VALUES LESS THAN (4), PARTITION p2 VALUES LESS THAN MAXVALUE)',
  },
  { name: 'one_row', rows: 1, keys: { PRIMARY: 'id', ka: 'a' } },
  { name: 'no_rows', rows: 0, keys: { PRIMARY: 'id', ka: 'a' } },
];

export const literal = (cell: Cell): string => (typeof cell === 'string' ? `'${cell}'` : String(cell ?? 'NULL'));

function definitionOf({ name, types, keys, options = '' }: Shape): string {
  const columns = Object.entries({ ...USUAL_TYPES, ...types }).map((entry) => entry.join(' '));
  const indexes = Object.entries(keys).map(
    ([key, parts]) => `${key === 'PRIMARY' ? 'PRIMARY KEY' : key === 'uu' ? 'UNIQUE KEY uu' : `KEY ${key}`} (${parts})`,
  );
  return `CREATE TABLE ${name} (${[...columns, ...indexes].join(', ')}) ${options};`;
}

function rowsOf({ rows }: Shape, random: Random): Tuple[] {
  const sample = (domain: Domain): Cell => (random.chance(20) ? null : random.pick(SAMPLES[domain]));
  const unique = random.shuffled(Array.from({ length: rows }, (_, value) => value));
  return unique.map((u, id) => [
    id + 1,
    sample('number'),
    random.pick(SAMPLES.number),
    sample('number'),
    random.chance(20) ? null : u,
    sample('text'),
    sample('date'),
  ]);
}

const seeded = new Random(2024);

export const TABLES: readonly SampleTable[] = SHAPES.map((shape) => ({
  name: shape.name,
  indexes: Object.keys(shape.keys),
  rows: rowsOf(shape, seeded),
}));

export const SCHEMA = SHAPES.map(definitionOf).join('\n');

export const DATA = TABLES.flatMap(({ name, rows }) =>
  rows.map((row) => `INSERT INTO ${name} VALUES (${row.map(literal).join(', ')});`),
).join('\n');

/** Claims large tables with few distinct keys, which brings out the plans that tiny tables never get. */
export function inflatedStatistics(random: Random): unknown {
  const tables = SHAPES.map(({ name, keys }, position) => {
    const rows = random.pick([50, 2000, 100_000]);
    const indexes = Object.entries(keys)
      .filter(([key]) => key !== 'PRIMARY' && key !== 'uu')
      .map(([key, parts]) => {
        const first = Math.max(1, groupsOf(TABLES[position].rows, (row) => [row[1]]).length) * random.pick([1, 1, 8]);
        return [key, { distinct: parts.split(',').map((_, part) => Math.min(rows, first * 3 ** part)) }];
      });
    return [name, { rows, pages: Math.ceil(rows / 100), indexes: Object.fromEntries(indexes) }];
  });
  return { version: 1, tables: Object.fromEntries(tables) };
}
