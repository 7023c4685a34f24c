import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  hasMariaDb,
  type MariaDb,
  MARIADB_MISSING,
  startMariaDb,
  withMariaDbCollations,
} from '../../load-tests/support/mariadb.js';
import { cleanUp, temporaryFolder } from '../../load-tests/support/service.js';
import { capture, type CaptureOptions } from '../../src/capture/capture.js';
import { connect, type Server } from '../../src/capture/server.js';
import { openSchema, type Schema } from '../../src/core/open.js';
import { planQuery } from '../../src/core/plan-query.js';
import { shop, shopFile } from '../advisor/shop.js';
import { dryplan } from '../cli/dryplan.js';

/** MariaDB has no functional indexes, and calls an invisible one ignored. */
const SHOP = withMariaDbCollations(String(shopFile('schema.sql')))
  .replace(/ *KEY `ix_born_month`.*\n/, '')
  .replace('/*!80000 INVISIBLE */', 'IGNORED');

const ODD = `
  CREATE TABLE \`we\`\`ird?; t\` (\`__proto__\` INT PRIMARY KEY, \`a b\` VARBINARY(4), flags BIT(4), big BIGINT, note TEXT, KEY \`k\`\`1\` (note(3)));
  INSERT INTO \`we\`\`ird?; t\` VALUES (1, 0xFF00, 5, 9007199254740993, 'abcdef'), (2, NULL, 1, 1, 'Ab');
  CREATE TABLE tokens (id CHAR(32) PRIMARY KEY, n INT) SELECT MD5(seq) id, seq % 10 n FROM seq_1_to_20000;
  CREATE TABLE special (a INT) PARTITION BY LIST (a) (PARTITION p DEFAULT);
  CREATE FUNCTION twice(n INT) RETURNS INT DETERMINISTIC RETURN n * 2;
  ANALYZE TABLE tokens;
  CREATE USER reader@localhost IDENTIFIED BY 'letmein';
  GRANT SELECT ON shop.* TO reader@localhost;`;

function planOf(schema: Schema, sql: string): string | undefined {
  try {
    return planQuery(schema, { sql })
      .explain.traditional?.map((row) => `${row.table} ${row.type} ${row.key}`)
      .join();
  } catch {
    return undefined;
  }
}

describe.skipIf(!hasMariaDb)(`capture from MariaDB${hasMariaDb ? '' : `: ${MARIADB_MISSING}`}`, () => {
  const folder = temporaryFolder();
  let mariadb: MariaDb;

  beforeAll(async () => {
    mariadb = await startMariaDb();
    await mariadb.load(`SET foreign_key_checks = 0;\n${SHOP}\n${gunzipSync(shopFile('data.sql.gz'))}`);
    await mariadb.load(`ANALYZE TABLE ${[...shop.catalog.tables.keys()].join(', ')}`, 'shop');
    await mariadb.load(ODD, 'odd');
  }, 300_000);

  afterAll(async () => {
    cleanUp();
    await mariadb?.stop();
  });

  const open = (database: string) =>
    connect({ host: 'localhost', socketPath: mariadb.socketPath, user: 'root', database }, 100);

  async function run(database: string, options: Partial<CaptureOptions> = {}) {
    const server = await open(database);
    const messages: string[] = [];
    const note = (message: string): void => void messages.push(message);
    const captured = await capture(server, {
      values: true,
      sampleRows: 50_000,
      progress: note,
      warn: note,
      ...options,
    });
    const [[, rowsRead]] = await server.rows("SHOW SESSION STATUS LIKE 'Rows_read'");
    await server.close();
    return { ...captured, tables: captured.statistics.tables, log: messages.join('\n'), rowsRead: Number(rowsRead) };
  }

  test('the captured files plan as the originals do', async () => {
    const { schema, statistics } = await run('shop');
    const captured = openSchema({ schema, statistics: JSON.stringify(statistics) });
    expect(captured.warnings).toEqual([]);
    expect([...captured.catalog.views.keys()]).toEqual([...shop.catalog.views.keys()]);
    const cases = String(gunzipSync(shopFile('cases.jsonl.gz')))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const plans = cases
      .filter((_, at) => at % 5 === 0)
      .map(({ sql }) => [planOf(shop, sql), planOf(captured, sql)])
      .filter(([original]) => original);
    const agreeing = plans.filter(([original, copy]) => original === copy);

    expect(agreeing.length / plans.length).toBeGreaterThan(0.95);
  });

  test('a large table is sampled without being scanned, and its ends are found', async () => {
    const { tables, log, rowsRead } = await run('shop', { tables: ['orders'], sampleRows: 2000 });
    expect(log).toContain('in runs along the primary key');
    expect(rowsRead).toBeLessThan(4000);
    const { id, channel, coupon } = tables.orders.columns ?? {};
    expect([id.samples?.[0], id.samples?.at(-1)]).toEqual([1, 60_000]);
    expect(channel.distinct).toBe(4);
    expect((coupon.nulls ?? 0) / (shop.statistics?.tables.orders.columns?.coupon.nulls ?? 1)).toBeCloseTo(1, 0);
  });

  test('a large table with a text key is sampled from its start, which says nothing of that key', async () => {
    const { tables, rowsRead } = await run('odd', { tables: ['tokens'], sampleRows: 200 });
    expect(rowsRead).toBeLessThan(6000);
    expect(tables.tokens.columns).toMatchObject({ n: { distinct: 10 } });
    expect(tables.tokens.columns?.id.samples).toBeUndefined();
  });

  test('odd names and values survive, and a table that MySQL would refuse is left out', async () => {
    const { tables, schema, log } = await run('odd');
    const { columns = {}, indexes = {} } = tables['we`ird?; t'];
    expect(Object.entries(columns).map(([name, column]) => [name, column.samples])).toEqual([
      ['__proto__', [1, 2]],
      ['a b', ['0xFF00']],
      ['flags', [1, 5]],
      ['big', [1, '9007199254740993']],
      ['note', ['Ab', 'abcdef']],
    ]);
    expect(indexes['k`1'].samples).toEqual([['Ab'], ['abc']]);
    expect(log).toContain('special is left out');
    expect(openSchema({ schema }).catalog.functions.get('twice')?.deterministic).toBe(true);
  });

  test('the session cannot write', async () => {
    const server = await open('odd');
    await expect(server.rows('DELETE FROM tokens')).rejects.toMatchObject({ errno: 1792 });
    await server.close();
  });

  test('the command takes a password from the environment, explains missing privileges, and can leave values out', () => {
    const args = [
      'capture',
      `mysql://reader@localhost/shop?socket=${mariadb.socketPath}`,
      '-o',
      folder,
      '--no-values',
      '--sample-rows',
      '500',
    ];
    expect(dryplan(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('DRYPLAN_MYSQL_PASSWORD') });
    const env = { DRYPLAN_MYSQL_PASSWORD: 'letmein' };
    const { status, stderr } = dryplan(args, { env });
    expect(status).toBe(0);
    expect(stderr).toContain("GRANT SELECT ON mysql.innodb_table_stats TO 'reader'@'localhost'");
    expect(stderr).toContain('SHOW VIEW');
    const statistics = readFileSync(join(folder, 'statistics.json'), 'utf8');
    expect(statistics).not.toMatch(/samples|histogram/);
    expect(JSON.parse(statistics).tables.orders.rows).toBeGreaterThan(50_000);
    expect(dryplan(args, { env }).stderr).toContain('--force');
  });

  test("MySQL's cache figures and histograms are read, from answers shaped as its manual shows them", async () => {
    const real = await open('odd');
    const histogram = { 'histogram-type': 'singleton', buckets: [[1, 1]], 'null-values': 0 };
    const server: Server = {
      ...real,
      isMariaDb: false,
      async rows(sql, values) {
        if (sql.includes('innodb_cached_indexes'))
          return [
            ['odd/tokens', 'PRIMARY', 0],
            ['other/tokens', 'PRIMARY', 99],
          ];
        return sql.includes('column_statistics')
          ? [['tokens', 'n', JSON.stringify(histogram)]]
          : real.rows(sql, values);
      },
    };
    const { statistics } = await capture(server, { values: true, sampleRows: 0, progress() {}, warn() {} });
    await real.close();
    expect(statistics.tables.tokens).toMatchObject({ cached: 0, columns: { n: { histogram } } });
  });
});
