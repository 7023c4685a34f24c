import { describe, expect, test } from 'vitest';
import { type AdviceRequest, adviseIndexes } from '../../src/advisor/advise.js';
import { compareQueries } from '../../src/advisor/compare.js';
import { openSchema } from '../../src/core/open.js';
import { LimitError } from '../../src/support/errors.js';
import { shop } from './shop.js';

const advise = (sqls: readonly string[], rest?: Partial<AdviceRequest>) =>
  adviseIndexes(shop, { queries: sqls.map((sql) => ({ sql })), ...rest });

const NEWEST = 'SELECT * FROM reviews ORDER BY written_on DESC LIMIT 10';
const KIOSK = "SELECT * FROM orders WHERE channel = 'kiosk' AND total > 2000";

describe('indexes to create', () => {
  test.each([
    [KIOSK, ['channel', 'total']],
    [NEWEST, ['written_on']],
    ['SELECT * FROM reviews ORDER BY helpful DESC, written_on LIMIT 10', ['helpful', 'written_on DESC']],
    ['SELECT SUM(total) FROM orders WHERE warehouse_id = 3', ['warehouse_id', 'total']],
    ['SELECT MAX(helpful) FROM reviews', ['helpful']],
    ['SELECT r.* FROM customers c JOIN reviews r ON r.written_on = c.born_on WHERE c.id < 50', ['written_on']],
  ])('%s', (sql, columns) => {
    expect(advise([sql]).create.map((index) => index.columns)).toEqual([columns]);
  });

  test('queries that are well served get none', () => {
    const advice = advise(['SELECT * FROM orders WHERE id = 5', 'SELECT * FROM countries WHERE vat > 20']);
    expect(advice.create).toEqual([]);
    expect(advice.costAfter).toBe(advice.costBefore);
  });

  test('an invisible index is made visible rather than built again', () => {
    expect(advise(['SELECT * FROM orders WHERE total > 2490']).create[0].ddl).toBe(
      'ALTER TABLE orders ALTER INDEX ix_total VISIBLE',
    );
  });

  test('one index serves queries that share its start, and its gain is against having none', () => {
    const advice = advise([
      "SELECT * FROM customers WHERE tier = 'pro'",
      "SELECT * FROM customers WHERE tier = 'pro' ORDER BY born_on LIMIT 5",
    ]);
    expect(advice.create.map((index) => index.columns)).toEqual([['tier', 'born_on']]);
    expect(advice.create[0].gain).toBeCloseTo(advice.costBefore - advice.costAfter, 0);
  });

  test('the promised costs are those of a comparison', () => {
    const advice = advise([KIOSK, NEWEST]);
    const whatIf = [...advice.create, ...advice.drop].map(({ ddl }) => ddl).join(';');
    const queries = [{ sql: KIOSK }, { sql: NEWEST }];
    const comparison = compareQueries({ queries, before: { schema: shop }, after: { schema: shop, whatIf } });
    expect(comparison.summary.improved).toBe(2);
    expect(comparison.costAfter).toBeCloseTo(advice.costAfter, 1);
  });

  test('weights decide among too many, and heavy writes outweigh a rare read', () => {
    const queries = [{ sql: KIOSK }, { sql: NEWEST, weight: 100 }];
    expect(advise([], { queries, maxIndexes: 1 }).create).toMatchObject([{ table: 'reviews', helps: [{ query: 1 }] }]);
    const write = { sql: 'UPDATE reviews SET written_on = CURRENT_DATE WHERE id = 1', weight: 1e6 };
    expect(advise([], { queries: [{ sql: NEWEST }, write] }).create).toEqual([]);
  });

  test('a gain that rests on guessed statistics comes with a warning', () => {
    const schema = openSchema({
      schema: 'CREATE TABLE t (id INT PRIMARY KEY, a INT)',
      statistics: { tables: { t: { rows: 1e6, pages: 2000 } } },
    });
    const { warnings } = adviseIndexes(schema, { queries: [{ sql: 'SELECT * FROM t WHERE a = 1' }] });
    expect(warnings).toContainEqual({ code: 'guessed-statistics', message: expect.stringContaining('ix_a') });
  });

  test('a broken query is reported, and the rest are advised on', () => {
    expect(advise(['SELECT nothing FROM orders', NEWEST])).toMatchObject({
      skipped: [{ query: 0, error: { errno: 1054 } }],
      create: [{ helps: [{ query: 1 }] }],
    });
  });

  test('what is proved when time runs out is still reported', () => {
    const queries = [{ sql: KIOSK }, { sql: NEWEST }];
    const within = (most: number) => {
      let checks = 0;
      const checkTime = (): void => {
        if (++checks > most) throw new LimitError('time', 'Time is up');
      };
      return { advice: adviseIndexes(shop, { queries }, { budget: { checkTime, memoryBytes: Infinity } }), checks };
    };
    const { advice } = within(within(Infinity).checks / 2);
    expect(advice.complete).toBe(false);
    expect(advice.create).not.toEqual([]);
  });
});

describe('indexes to drop', () => {
  const schema = openSchema({
    schema: `CREATE TABLE parent (id INT PRIMARY KEY, code INT, KEY referenced (code));
      CREATE TABLE t (id INT PRIMARY KEY, n INT AUTO_INCREMENT, a INT, b INT, c INT, d INT, u INT, p INT, s VARCHAR(9),
        KEY counter (n), KEY a (a), KEY ab (a, b), KEY ab2 (a, b), KEY by_c (c), KEY d (d), UNIQUE KEY u (u), KEY p (p), KEY s (s),
        FOREIGN KEY (p) REFERENCES parent (code));
      CREATE TABLE untouched (id INT PRIMARY KEY, a INT, KEY a (a))`,
  });
  const drops = (...sqls: string[]): string[] =>
    adviseIndexes(schema, { queries: sqls.map((sql) => ({ sql })) }).drop.map(
      ({ kind, table, index }) => `${kind} ${table}.${index}`,
    );

  test('never a unique one, one that a key needs, or one on a table that the workload leaves alone', () => {
    expect(drops('SELECT * FROM t WHERE a = 1 AND b = 2', 'SELECT * FROM parent WHERE id = 1').sort()).toEqual([
      'redundant t.a',
      'redundant t.ab2',
      'unused t.by_c',
      'unused t.d',
      'unused t.s',
    ]);
  });

  test('nor one that a hint names, that MAX reads, or that waits for a condition to be repaired', () => {
    const advice = drops(
      'SELECT * FROM t IGNORE INDEX (by_c) WHERE a = 1 AND b = 2',
      'SELECT MAX(d) FROM t',
      'SELECT * FROM t WHERE s = 5',
    );
    expect(advice.sort()).toEqual(['redundant t.a', 'redundant t.ab2']);
  });
});
