// Whichever access method is chosen, a query must give the rows that a table scan gives.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { executeQuery } from '../../../src/core/execute-query.js';
import { loadSqlDataset, openSchema } from '../../../src/core/open.js';
import { planQuery } from '../../../src/core/plan-query.js';

const schema = openSchema({
  schema: `CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT, c INT, x INT, y INT NOT NULL,
    KEY abc (a, b, c), KEY falling (b DESC, y DESC, c), KEY kx (x), KEY ky (y))`,
  database: 'db',
});
const small = fc.integer({ min: 0, max: 4 });
const nullable = fc.option(small, { nil: 'NULL' });
const tuples = fc.sample(fc.tuple(nullable, nullable, nullable, nullable, small), { seed: 3, numRuns: 800 });
const { dataset } = loadSqlDataset(schema, `INSERT INTO t VALUES ${tuples.map((tuple, id) => `(${id},${tuple})`)}`);

function whereOn(columns: readonly string[]): fc.Arbitrary<string> {
  const column = fc.constantFrom(...columns);
  const operator = fc.constantFrom('=', '=', '=', '<', '<=', '>', '>=', '<>', '<=>');
  const predicate = fc.oneof(
    {
      weight: 6,
      arbitrary: fc
        .tuple(column, operator, fc.oneof(small, small, small, fc.constantFrom('1.5', 'NULL')))
        .map((words) => words.join(' ')),
    },
    fc.tuple(column, small, small).map(([name, low, high]) => `${name} BETWEEN ${low} AND ${high}`),
    fc.tuple(column, small, small).map(([name, one, other]) => `${name} IN (${one}, ${other})`),
    fc.tuple(column, fc.constantFrom('IS NULL', 'IS NOT NULL', '% 2 = 1')).map((words) => words.join(' ')),
    fc.tuple(column, column).map(([left, right]) => `${left} = ${right}`),
  );
  const joined = (operand: fc.Arbitrary<string>, word: string, maxLength: number) =>
    fc.array(operand, { minLength: 1, maxLength }).map((operands) => `(${operands.join(word)})`);
  return fc.oneof(
    joined(predicate, ' AND ', 3),
    joined(joined(predicate, ' AND ', 2), ' OR ', 3),
    joined(joined(predicate, ' OR ', 2), ' AND ', 2),
  );
}

const rowsOf = (sql: string): string[] =>
  executeQuery(schema, { sql, maxRows: 10_000 }, { dataset }).rows.map(String).sort();

test.each([
  ['intersect(', '/*+ INDEX_MERGE(t) */ id', ['id', 'x', 'y'], ''],
  ['union(', '/*+ INDEX_MERGE(t) */ *', ['id', 'a', 'b', 'x', 'y'], ''],
  ['skip scan', '/*+ SKIP_SCAN(t) */ id, a, b, c', ['a', 'b', 'c'], ''],
  ['skip scan', '/*+ SKIP_SCAN(t) */ id, b, y, c', ['b', 'y', 'c'], ''],
  ['MRR', '/*+ MRR(t) */ *', ['a', 'b', 'x'], ''],
  ['group-by', 'a, MIN(b), MAX(b)', ['a', 'b'], 'GROUP BY a'],
  ['group-by', 'a, MIN(c), MAX(c)', ['a', 'b', 'c'], 'GROUP BY a'],
  ['group-by', 'b, MIN(y), MAX(y)', ['b', 'y'], 'GROUP BY b'],
  ['group-by', 'DISTINCT a', ['a', 'b', 'c'], ''],
  ['group-by', 'COUNT(DISTINCT a, b)', ['a', 'b', 'c'], ''],
  ['optimized away', 'MIN(b), MAX(b)', ['a', 'b'], ''],
  ['Using index', 'MIN(b), COUNT(*)', ['a', 'b'], ''],
])('%s: SELECT %s', (method, select, columns, tail) => {
  let used = 0;
  const property = fc.property(whereOn(columns), (where) => {
    const sql = `SELECT ${select} FROM t WHERE ${where} ${tail}`;
    if (planQuery(schema, { sql }, { dataset }).explain.traditional?.[0].Extra?.includes(method)) used++;
    expect(rowsOf(sql)).toEqual(rowsOf(sql.replace(/\/\*.*\*\//, '').replace('FROM t', 'FROM t USE INDEX ()')));
  });
  fc.assert(property, { seed: 45, numRuns: 120 });
  expect(used).toBeGreaterThan(0);
});
