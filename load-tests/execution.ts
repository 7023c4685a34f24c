// Measures execution and loading beside MariaDB, and exits with 1 if a ratio is over its limit.
// Usage: tsx load-tests/execution.ts FOLDER, where FOLDER has TPC-H's schema.sql, statistics.json, data.sql.gz
// and cases.jsonl.gz.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { gunzipSync } from 'node:zlib';
import { executeQuery } from '../src/core/execute-query.js';
import { loadSqlDataset, openSchema, type Schema } from '../src/core/open.js';
import type { Dataset } from '../src/dataset/dataset.js';
import { startMariaDb, withMariaDbCollations, type MariaDb } from './support/mariadb.js';

interface Ratio {
  readonly measure: string;
  readonly figures: string;
  readonly ratio: number;
  readonly limit: number;
}

interface Corpus {
  readonly script: string;
  readonly schema: Schema;
  readonly dump: Buffer;
  readonly queries: readonly { readonly id: string; readonly sql: string }[];
}

const QUERY_RUNS = 20;
const LOAD_RUNS = 5;
const SMALL_TABLE_ROWS = 60_000;
const GROWTH = 10;
const ROWS_PER_INSERT = 5000;
const MEBIBYTE = 2 ** 20;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function readCorpus(folder: string): Corpus {
  const read = (name: string): Buffer => readFileSync(join(folder, name));
  const script = read('schema.sql').toString();
  const cases = gunzipSync(read('cases.jsonl.gz')).toString().trim().split('\n');
  return {
    script,
    schema: openSchema({ schema: script, statistics: read('statistics.json').toString() }),
    dump: gunzipSync(read('data.sql.gz')),
    queries: cases.map((line) => JSON.parse(line)).filter(({ family }) => family === 'tpch'),
  };
}

/**
 * The least milliseconds that each task takes. The tasks take turns, so that a busy machine slows them alike.
 * `prepare` runs untimed before each turn.
 */
async function fastest(runs: number, tasks: readonly (() => unknown)[], prepare?: () => unknown): Promise<number[]> {
  const best = tasks.map(() => Infinity);
  for (let run = 0; run < runs; run++) {
    for (const [position, task] of tasks.entries()) {
      await prepare?.();
      const started = performance.now();
      await task();
      best[position] = Math.min(best[position], performance.now() - started);
    }
  }
  return best;
}

const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

const timeRatio = (measure: string, time: number, baseline: number, limit: number): Ratio => ({
  measure,
  figures: `${time.toFixed(1)} ms / ${baseline.toFixed(1)} ms`,
  ratio: time / baseline,
  limit,
});

const rowsOf = (schema: Schema, dataset: Dataset, sql: string) =>
  executeQuery(schema, { sql, maxRows: Infinity }, { dataset }).rows;

async function heldBytes(): Promise<number> {
  // Buffers are freed a moment after the collection that finds them unused.
  for (let round = 0; round < 3; round++) {
    collectGarbage();
    await sleep(50);
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Taken after the queries have run, so that the indexes and caches built on first use count. */
async function memoryRatio({ schema, dump, queries }: Corpus): Promise<Ratio> {
  const datasets = [loadSqlDataset(schema, dump).dataset];
  for (const { sql } of queries) rowsOf(schema, datasets[0], sql);
  const withDataset = await heldBytes();
  datasets.pop();
  const freed = withDataset - (await heldBytes());
  const figures = `${(freed / MEBIBYTE).toFixed(1)} MiB / ${(dump.length / MEBIBYTE).toFixed(1)} MiB`;
  return { measure: 'dataset memory / dump size', figures, ratio: freed / dump.length, limit: 3 };
}

/** Leaves the data in MariaDB. It loads as from mysqldump, with key checks off. */
async function loadRatio({ script, schema, dump }: Corpus, mariadb: MariaDb): Promise<Ratio> {
  const { database } = schema.catalog;
  const unchecked = 'SET foreign_key_checks = 0, unique_checks = 0;\n';
  const inserts = Buffer.concat([Buffer.from(unchecked), dump]);
  const [ours, theirs] = await fastest(
    LOAD_RUNS,
    [() => loadSqlDataset(schema, dump), () => mariadb.load(inserts, database)],
    () => mariadb.load(`${unchecked}DROP DATABASE IF EXISTS \`${database}\`;\n${withMariaDbCollations(script)}`),
  );
  return timeRatio('dump load / MariaDB', ours, theirs, 1);
}

/** MariaDB takes a list of column names for a CTE, but not for a derived table. */
const forMariaDb = (sql: string): string =>
  sql.replace(/^(.*?)(\(SELECT .*\)) AS (\w+) (\([\w, ]+\))/, 'WITH $3 $4 AS $2 $1$3');

/** Both sides parse, plan and execute each time. */
async function queryRatio({ schema, dump, queries }: Corpus, mariadb: MariaDb): Promise<Ratio> {
  const { dataset } = loadSqlDataset(schema, dump);
  const connection = await mariadb.connect({ database: schema.catalog.database });
  await connection.query(`ANALYZE TABLE ${[...schema.catalog.tables.keys()].join(', ')}`);
  const times: number[][] = [];
  for (const { id, sql } of queries) {
    const runOurs = () => rowsOf(schema, dataset, sql);
    const runTheirs = async () => (await connection.query(forMariaDb(sql)))[0] as unknown[];
    const counts = [runOurs().length, (await runTheirs()).length];
    if (counts[0] !== counts[1]) throw new Error(`${id} gives ${counts[0]} rows, and ${counts[1]} in MariaDB`);
    const [ours, theirs] = await fastest(QUERY_RUNS, [runOurs, runTheirs]);
    console.log(`${id.padEnd(8)} ${ours.toFixed(1).padStart(7)} ms   MariaDB ${theirs.toFixed(1).padStart(7)} ms`);
    times.push([ours, theirs]);
  }
  await connection.end();
  const [ours, theirs] = [0, 1].map((side) => geometricMean(times.map((pair) => pair[side])));
  return timeRatio(`${queries.length} queries / MariaDB`, ours, theirs, 1);
}

function eventsDump(rows: number): Buffer {
  const statements = [];
  for (let first = 0; first < rows; first += ROWS_PER_INSERT) {
    const tuples = Array.from({ length: ROWS_PER_INSERT }, (_, offset) => {
      const id = first + offset;
      const scattered = (id * 7919) % 1_000_003;
      const day = `2024-0${1 + (id % 9)}-${10 + (id % 19)}`;
      return `(${id + 1_000_000},${scattered % 5000},${scattered / 100},'kind ${id % 12}','${day}','note ${scattered}')`;
    });
    statements.push(`INSERT INTO events VALUES ${tuples.join()};`);
  }
  return Buffer.from(statements.join('\n'));
}

/** The small input is timed over as many rows as the large, since a short run escapes a busy machine's delays. */
async function growth<T>(runs: number, large: T, small: T, work: (input: T) => unknown): Promise<[number, number]> {
  const repeatSmall = (): void => {
    for (let run = 0; run < GROWTH; run++) work(small);
  };
  const [largeTime, smallTimes] = await fastest(runs, [() => work(large), repeatSmall], collectGarbage);
  return [largeTime, smallTimes / GROWTH];
}

async function growthRatios(): Promise<Ratio[]> {
  const schema = openSchema({
    schema: `CREATE TABLE events (id INT PRIMARY KEY, account INT NOT NULL, amount DECIMAL(10,2) NOT NULL,
      kind VARCHAR(20) NOT NULL, day DATE NOT NULL, note VARCHAR(40), KEY (account))`,
  });
  const scan = "SELECT kind, COUNT(*), SUM(amount) FROM events WHERE day >= '2024-03-01' GROUP BY kind";
  const [large, small] = [GROWTH, 1].map((factor) => eventsDump(factor * SMALL_TABLE_ROWS));
  const load = (dump: Buffer): Dataset => loadSqlDataset(schema, dump).dataset;
  const loadTimes = await growth(LOAD_RUNS, large, small, load);
  const scanTimes = await growth(QUERY_RUNS, load(large), load(small), (dataset) => rowsOf(schema, dataset, scan));
  return [
    timeRatio('load of ten times the rows', ...loadTimes, 12),
    timeRatio('scan of ten times the rows', ...scanTimes, 12),
  ];
}

const [folder] = process.argv.slice(2);
if (!folder) {
  console.error('Give the folder of the TPC-H corpus.');
  process.exit(2);
}
const corpus = readCorpus(folder);
const ratios = [await memoryRatio(corpus)];
const mariadb = await startMariaDb();
try {
  ratios.push(await loadRatio(corpus, mariadb), await queryRatio(corpus, mariadb));
} finally {
  await mariadb.stop();
}
ratios.push(...(await growthRatios()));

for (const { measure, figures, ratio, limit } of ratios) {
  const verdict = `${ratio.toFixed(2)} (at most ${limit})${ratio <= limit ? '' : ' FAILED'}`;
  console.log(`${measure.padEnd(28)} ${figures.padEnd(24)} ${verdict}`);
}
process.exitCode = ratios.every(({ ratio, limit }) => ratio <= limit) ? 0 : 1;
