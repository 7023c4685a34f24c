// The time to start, idle memory, and whether a large catalog slows planning.
// Usage: npm run bench:footprint
import { setTimeout as sleep } from 'node:timers/promises';
import { create, PlanClient, residentMegabytes } from './support/client.js';
import { catalogSourceOf, SHOP } from './support/corpus.js';
import { commandFolder, startService } from './support/service.js';
import { checkTarget, median, printFigure, printMachine } from './support/targets.js';
import { type Call, timeGroups } from './support/timing.js';

const STARTS = 5;
const ROUNDS = 100;
const QUERIED_TABLES = 10;

async function timeStart(): Promise<number> {
  const start = performance.now();
  const service = await startService();
  const { ok } = await fetch(`${service.url}/readyz`);
  const elapsed = ok ? performance.now() - start : Infinity;
  await service.stop();
  return elapsed;
}

function catalogOf(tables: number): object {
  const names = Array.from({ length: tables }, (_, at) => `t${at}`);
  const columns =
    'id INT PRIMARY KEY, owner INT, name VARCHAR(40), made DATETIME, KEY by_owner (owner, made), KEY (name)';
  const figures = { rows: 100_000, pages: 500, indexes: { by_owner: { distinct: [1000, 90_000, 100_000] } } };
  return {
    schema: names.map((name) => `CREATE TABLE ${name} (${columns});`).join('\n'),
    statistics: { tables: Object.fromEntries(names.map((name) => [name, figures])) },
  };
}

commandFolder();
printMachine();
const starts: number[] = [];
while (starts.length < STARTS) starts.push(await timeStart());
checkTarget('ready after', median(starts), 'ms', 'at most', 1000);

const service = await startService();
try {
  const { url } = service;
  await sleep(1000);
  checkTarget('idle memory', await residentMegabytes(url), 'MB', 'at most', 250);
  const client = await PlanClient.open(url);
  await client.plan({
    catalog: await create(`${url}/v1/catalogs`, catalogSourceOf(SHOP)),
    sql: 'SELECT * FROM orders',
  });
  await sleep(1000);
  checkTarget('idle memory, with a catalog and a worker', await residentMegabytes(url), 'MB', 'at most', 250);

  const planning = async (tables: number): Promise<Call[]> => {
    const catalog = await create(`${url}/v1/catalogs`, catalogOf(tables));
    return Array.from({ length: QUERIED_TABLES }, (_, at) => {
      const sql = `SELECT * FROM t${(at * tables) / QUERIED_TABLES} WHERE owner = 7 AND name > 'k' ORDER BY made`;
      return () => client.plan({ catalog, sql });
    });
  };
  const [small, large] = await timeGroups([await planning(10), await planning(1000)], ROUNDS);
  client.close();
  printFigure('a plan on a catalog of 10 tables', small, 'ms');
  printFigure('a plan on a catalog of 1,000 tables', large, 'ms');
  checkTarget('ratio', large / small, '×', 'at most', 1.1);
} finally {
  await service.stop();
}
