import { buildCatalog } from '../../src/catalog/build.js';
import type { ResolvedStatement } from '../../src/query/query.js';
import { resolveStatement, type ResolveOptions } from '../../src/resolver/resolve.js';
import { DEFAULT_SETTINGS } from '../../src/settings/settings.js';
import { locatingErrors } from '../../src/support/errors.js';
import { Warnings } from '../../src/support/warnings.js';
import { parseStatement } from '../../src/syntax/parser.js';

const catalog = buildCatalog(
  `CREATE TABLE t (id INT PRIMARY KEY, a INT NOT NULL, b INT, s VARCHAR(20), d DATE NOT NULL, note TEXT,
     g INT AS (a + 1), KEY ix_a (a), UNIQUE KEY ux_b (b), KEY ix_s (s) INVISIBLE, FULLTEXT KEY ft (note));
   CREATE TABLE u (id INT PRIMARY KEY, a INT NOT NULL, c INT DEFAULT 7, KEY ix_a (a), KEY ix_c (c));
   CREATE TABLE w (id INT PRIMARY KEY, e INT, j JSON, secret INT INVISIBLE);
   CREATE TABLE p (id INT) PARTITION BY HASH (id) PARTITIONS 3;
   CREATE VIEW small AS SELECT id, a + 1 AS next FROM t WHERE a < 10;
   CREATE VIEW totals (a, n) AS SELECT a, COUNT(*) FROM u GROUP BY a;
   CREATE VIEW pairs AS SELECT t.id, u.c FROM t JOIN u ON u.a = t.a;
   CREATE ALGORITHM = TEMPTABLE VIEW frozen AS SELECT id FROM u;
   CREATE VIEW nested AS SELECT (SELECT MAX(id) FROM u) AS x, (SELECT MAX(id) FROM w) AS y FROM t WHERE a > (SELECT MIN(id) FROM p);
   CREATE VIEW stale AS SELECT gone FROM t;`,
  { database: 'db' },
  new Warnings(),
);

export function resolve(sql: string, options: Partial<ResolveOptions> = {}): ResolvedStatement {
  const complete = { catalog, settings: DEFAULT_SETTINGS, warnings: new Warnings(), ...options };
  return locatingErrors(sql, () =>
    resolveStatement(parseStatement(sql, complete.settings.sql_mode).statement, complete),
  );
}
