import { buildCatalog } from '../../src/catalog/build.js';
import { column } from '../../src/expressions/build.js';
import type { Scope } from '../../src/expressions/scope.js';
import { SqlError } from '../../src/support/errors.js';
import { Warnings } from '../../src/support/warnings.js';
import type { Expression } from '../../src/syntax/ast.js';
import { parseStatement } from '../../src/syntax/parser.js';

export const catalog = buildCatalog(
  `CREATE TABLE t (
     id BIGINT NOT NULL PRIMARY KEY, i INT, j INT, k INT NOT NULL, tiny TINYINT, u TINYINT UNSIGNED NOT NULL,
     price DECIMAL(5,2), f DOUBLE, fixed FLOAT(5,2), y YEAR, d DATE, dt DATETIME, ts TIMESTAMP NULL, tm TIME,
     s VARCHAR(10), s2 VARCHAR(10), bin VARCHAR(10) COLLATE utf8mb4_bin, old VARCHAR(10) CHARSET utf8mb3,
     general VARCHAR(10) COLLATE utf8mb4_general_ci, latin VARCHAR(10) CHARSET latin1, e ENUM('b','a'));
   CREATE TABLE g (
     id INT NOT NULL PRIMARY KEY, a INT, born DATE, doc JSON,
     next INT AS (a + 1), twice INT AS (a * 2), colour VARCHAR(10) AS (doc->>'$.colour'),
     KEY by_next (next), KEY (colour), KEY ((MONTH(born))), KEY ((CAST(doc->'$.tags' AS UNSIGNED ARRAY))));`,
  { database: 'db' },
  new Warnings(),
);

const { relation } = catalog.tables.get('t')!;

/** The columns of `t`. */
export const scope: Scope = {
  column({ name }) {
    const ordinal = relation.columns.findIndex((each) => each.name === name);
    if (ordinal < 0) throw new SqlError(1054, `No column ${name}`);
    return column(relation, ordinal);
  },
};

export function parseExpression(text: string): Expression {
  const { statement } = parseStatement(`SELECT ${text}`);
  const body = statement.kind === 'query' ? statement.body : undefined;
  const item = body?.kind === 'select' ? body.items[0] : undefined;
  if (!item || item.kind === 'star') throw new Error(`Not an expression: ${text}`);
  return item.expr;
}

/** Runs `describe` on each line, giving an error as its number. */
export const eachLine = (input: string, describe: (line: string) => string): string =>
  input
    .split('\n')
    .map((line) => {
      try {
        return describe(line);
      } catch (error) {
        if (error instanceof SqlError) return `error ${error.errno}: ${error.message}`;
        throw error;
      }
    })
    .join('\n');
