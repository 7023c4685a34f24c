import { describe, expect, it } from 'vitest';
import { executeQuery } from '../../src/core/execute-query.js';
import { loadSqlDataset, openSchema } from '../../src/core/open.js';
import { planQuery } from '../../src/core/plan-query.js';
import { shop, shopData } from '../explain/shop.js';

const schema = openSchema({
  schema: `
    CREATE TABLE posts (
      id INT PRIMARY KEY, title VARCHAR(40) NOT NULL, a INT, b INT,
      padded ENUM('x','y') CHARACTER SET latin1 NOT NULL, unpadded ENUM('x','y') NOT NULL,
      KEY (padded), KEY (unpadded), FULLTEXT KEY words (title));
    CREATE TABLE pairs (x INT, y INT, PRIMARY KEY (x, y));
    CREATE TABLE nothing (id INT PRIMARY KEY, n INT, note TEXT, KEY (n));`,
  statistics: { version: 1, tables: { nothing: { rows: 0, indexes: { n: { distinct: [0, 0], samples: [] } } } } },
});
const rows = Array.from({ length: 40 }, (_, id) => {
  const member = id === 0 ? 'y' : 'x';
  return `(${id}, '${id % 4 === 0 ? 'quick fox' : 'lazy dog'}', ${id % 5}, ${id % 3}, '${member}', '${member}')`;
});
const { dataset } = loadSqlDataset(schema, `INSERT INTO posts VALUES ${rows.join(',')}`);

const run = (sql: string) => executeQuery(schema, { sql, explain: ['traditional', 'tree'] }, { dataset });
const explained = (sql: string) => run(sql).explain.traditional ?? [];

describe('lookups on an ENUM', () => {
  it('tests the equality again only under a NO PAD collation', () => {
    expect(explained("SELECT * FROM posts WHERE padded = 'y'")).toMatchObject([{ type: 'ref', Extra: null }]);
    expect(explained("SELECT * FROM posts WHERE unpadded = 'y'")).toMatchObject([{ Extra: 'Using index condition' }]);
  });
});

describe('full-text indexes', () => {
  const counting = "SELECT COUNT(*) FROM posts WHERE MATCH (title) AGAINST ('fox')";

  it('count the rows of a lone MATCH while planning', () => {
    expect(explained(counting)).toMatchObject([{ Extra: 'Select tables optimized away' }]);
    expect(run(counting).rows).toEqual([[10]]);
    expect(planQuery(schema, { sql: counting }).explain.traditional).toEqual(explained(counting));
  });

  it('are searched at run time when the WHERE holds more', () => {
    expect(explained(`${counting} AND a = 0`)).toMatchObject([{ type: 'fulltext' }]);
    expect(run(`${counting} AND a = 0`).rows).toEqual([[2]]);
  });

  it('are possible keys for a comparison that they cannot serve', () => {
    expect(explained("SELECT * FROM posts WHERE title = 'x'")).toMatchObject([
      { type: 'ALL', possible_keys: 'words', filtered: 2.5 },
    ]);
  });
});

describe('an OR that collapses into an equality', () => {
  it.each([
    ['(b = 2 OR id = 4) AND (id = 1 OR b <=> 0 AND b = 3)', []],
    ['(id IN (4, 3) OR b = 2 AND a = 2) AND (b = 1 OR a = 7 AND a = 0)', [[4]]],
  ])('leaves the constants of its siblings alone: %s', (where, expected) => {
    expect(run(`SELECT id FROM posts WHERE ${where}`).rows).toEqual(expected);
  });
});

describe('the skip-scan candidates of an IN subquery', () => {
  it("are limited to the numbers of the outer table's indexes", () => {
    const [, inner] = explained('SELECT x FROM pairs WHERE x = 1 OR y IN (SELECT id FROM posts WHERE id > 37)');
    expect(inner.possible_keys).toBe('PRIMARY');
  });
});

describe('a sort of a derived table', () => {
  const cost = (bound: string): number =>
    run(`SELECT * FROM (SELECT DISTINCT a FROM posts) d WHERE a > ${bound} ORDER BY a`).plan.cost ?? NaN;

  it('is charged once for an independent subquery in its filter', () => {
    const subquery = 'SELECT AVG(b) FROM posts';
    expect(cost(`(${subquery}) + (${subquery})`) - cost(`(${subquery})`)).toBeCloseTo(run(subquery).plan.cost ?? NaN);
  });
});

describe('a table whose statistics hold no rows', () => {
  it.each(['n >= 5', 'n IS NOT NULL', 'n = 2'])('gives %s one row', (where) => {
    const { explain } = planQuery(schema, { sql: `SELECT * FROM nothing WHERE ${where}` });
    expect(explain.traditional).toMatchObject([{ key: 'n', rows: 1, filtered: 100 }]);
  });
});

describe('a UNION of strings', () => {
  const general = 'CAST(title AS CHAR) COLLATE utf8mb4_general_ci';

  it('refuses columns whose collations conflict', () => {
    const sql = `SELECT t FROM (SELECT ${general} AS t FROM posts LIMIT 1) d UNION SELECT title FROM posts`;
    expect(() => run(sql)).toThrow(expect.objectContaining({ errno: 1271 }));
    expect(run(`SELECT ${general} FROM posts UNION SELECT title FROM posts`).rows).toHaveLength(2);
  });
});

describe('the trace on the shop schema', () => {
  const traced = (sql: string): string => JSON.stringify(planQuery(shop, { sql, trace: true }).trace);

  it.each([
    'SELECT counted_on FROM stock WHERE warehouse_id NOT IN (SELECT id FROM warehouses)',
    `SELECT d.v FROM warehouses w, LATERAL
       (SELECT MAX(reserved) AS v FROM stock WHERE warehouse_id = w.id AND product_id IN (3233, 683, 1570)) d`,
  ])('has no second range analysis for %s', (sql) => {
    expect(traced(sql)).not.toContain('rechecking_index_usage');
  });

  it("does not take an intersection to cover an UPDATE's assigned column", () => {
    const where = "WHERE warehouse_id = 1 AND coupon = 'x'";
    const covered = '"isect_covering_with_this_index":true';
    expect(traced(`UPDATE orders SET coupon = NULL ${where}`)).toContain(covered);
    expect(traced(`UPDATE orders SET total = 0 ${where}`)).not.toContain(covered);
  });

  it("weighs a joined DELETE's ranges against a covering scan of its target", () => {
    const sql = "DELETE c FROM countries c JOIN warehouses w ON w.country_code = c.code WHERE c.code > 'ZD'";
    expect(traced(sql)).toContain('"best_covering_index_scan":{"index":"uq_name"');
  });

  it('analyses the ranges of a table whose key comes from a const table without a row', () => {
    const sql = `SELECT 1 FROM products p JOIN order_items i ON i.product_id = p.id
                 WHERE i.order_id = 54495 AND i.line_no = 40 AND p.barcode < 5`;
    const { trace } = planQuery(shop, { sql, trace: true }, { dataset: shopData });
    expect(JSON.stringify(trace)).toContain('NULL < barcode < 5');
  });
});
