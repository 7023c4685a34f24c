// One plan at a time over HTTP, beside MariaDB's EXPLAIN of the same statements on the shop data.
// Usage: npm run bench:latency -- [corpus folder, which holds job/] [--rounds N]
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Connection, RowDataPacket } from 'mysql2/promise';
import { create, PlanClient } from './support/client.js';
import { catalogSourceOf, JOIN_FAMILIES, ONE_TABLE_FAMILIES, SHOP, statementsOf, unpacked } from './support/corpus.js';
import { type MariaDb, startMariaDb, withMariaDbCollations } from './support/mariadb.js';
import { startService } from './support/service.js';
import { checkTarget, printFigure, printMachine } from './support/targets.js';
import { type Call, timeGroups } from './support/timing.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '25' } },
});
const [corpus] = positionals;
const jobSuite = corpus && (existsSync(join(corpus, 'job')) ? join(corpus, 'job') : corpus);

async function loadShop(mariadb: MariaDb): Promise<Connection> {
  // MariaDB has no functional or invisible indexes in MySQL's syntax.
  const schema = withMariaDbCollations(catalogSourceOf(SHOP).schema).replaceAll(
    /^ {2}KEY .*(\(\(|INVISIBLE).*\n/gm,
    '',
  );
  await mariadb.load(`SET foreign_key_checks = 0;\n${schema}`);
  await mariadb.load(`SET foreign_key_checks = 0;\n${unpacked(SHOP, 'data.sql.gz')}`, 'shop');
  const connection = await mariadb.connect({ database: 'shop', rowsAsArray: true });
  const [tables] = await connection.query<RowDataPacket[]>("SHOW FULL TABLES WHERE Table_type = 'BASE TABLE'");
  await connection.query(`ANALYZE TABLE ${tables.map((row) => row[0]).join(', ')}`);
  return connection;
}

/** Both sides get the statements that MariaDB accepts. */
async function acceptedBy(connection: Connection, families: readonly string[]): Promise<string[]> {
  const accepted: string[] = [];
  for (const sql of statementsOf(SHOP, families)) {
    await connection.query(`EXPLAIN ${sql}`).then(
      () => accepted.push(sql),
      () => {},
    );
  }
  return accepted;
}

const mariadb = await startMariaDb(['--query-cache-type=0']);
const service = await startService();
try {
  const connection = await loadShop(mariadb);
  const oneTable = await acceptedBy(connection, ONE_TABLE_FAMILIES);
  const joins = await acceptedBy(connection, JOIN_FAMILIES);
  const client = await PlanClient.open(service.url);
  const explaining = (statements: string[]): Call[] =>
    statements.map((sql) => () => connection.query(`EXPLAIN ${sql}`));
  const planning = async (suite: string, statements: string[]): Promise<Call[]> => {
    const catalog = await create(`${service.url}/v1/catalogs`, catalogSourceOf(suite));
    return statements.map((sql) => () => client.plan({ catalog, sql }));
  };
  const groups = [explaining(oneTable), await planning(SHOP, oneTable), explaining(joins), await planning(SHOP, joins)];
  if (jobSuite) groups.push(await planning(jobSuite, statementsOf(jobSuite)));
  const [oneTableBaseline, oneTableTime, joinBaseline, joinTime, jobTime] = await timeGroups(
    groups,
    Number(values.rounds),
  );
  client.close();
  await connection.end();

  printMachine();
  printFigure(`MariaDB, ${oneTable.length} one-table statements`, oneTableBaseline, 'ms');
  printFigure('dryplan', oneTableTime, 'ms');
  checkTarget('ratio', oneTableTime / oneTableBaseline, '×', 'at most', 2);
  printFigure(`MariaDB, ${joins.length} joins`, joinBaseline, 'ms');
  printFigure('dryplan', joinTime, 'ms');
  checkTarget('ratio', joinTime / joinBaseline, '×', 'at most', 2.5);
  if (jobSuite) {
    printFigure('dryplan, Join Order Benchmark', jobTime, 'ms');
    checkTarget("ratio to MariaDB's one-table figure", jobTime / oneTableBaseline, '×', 'at most', 5);
  } else {
    console.log('The Join Order Benchmark was left out: give the corpus folder as an argument.');
  }
} finally {
  await Promise.all([service.stop(), mariadb.stop()]);
}
