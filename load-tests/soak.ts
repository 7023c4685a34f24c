// Plans at full speed, on the main thread and in workers, and watches the service's resident memory.
// Usage: npm run bench:soak -- [--seconds N]
import { parseArgs } from 'node:util';
import { create, residentMegabytes } from './support/client.js';
import { catalogSourceOf, JOIN_FAMILIES, ONE_TABLE_FAMILIES, SHOP, statementsOf, unpacked } from './support/corpus.js';
import { flood } from './support/flood.js';
import { startService } from './support/service.js';
import { checkTarget, median, printFigure, printMachine } from './support/targets.js';

const seconds = Number(parseArgs({ options: { seconds: { type: 'string', default: '600' } } }).values.seconds);
const READINGS = 20;
const QUARTER = READINGS / 4;
/** One request in so many names the dataset, which sends it to a worker. */
const WORKER_SHARE = 10;

const service = await startService();
try {
  const { url } = service;
  const catalog = await create(`${url}/v1/catalogs`, catalogSourceOf(SHOP));
  const dataset = await create(`${url}/v1/catalogs/${catalog}/datasets`, unpacked(SHOP, 'data.sql.gz'));
  const requests = statementsOf(SHOP, [...ONE_TABLE_FAMILIES, ...JOIN_FAMILIES]).map((sql, at) =>
    at % WORKER_SHARE === 0 ? { catalog, dataset, sql } : { catalog, sql },
  );

  printMachine();
  const readings: number[] = [];
  let errors = 0;
  while (readings.length < READINGS) {
    const { perSecond, failures } = await flood(url, requests, seconds / READINGS);
    const megabytes = await residentMegabytes(url);
    errors += failures;
    readings.push(megabytes);
    printFigure(
      `after ${(readings.length * seconds) / READINGS} s, at ${Math.round(perSecond)} plans/s`,
      megabytes,
      'MB',
    );
  }
  // Heaps, caches and the plan store fill during the first quarter.
  const growth = median(readings.slice(-QUARTER)) / median(readings.slice(QUARTER, 2 * QUARTER));
  checkTarget('memory, last quarter against the second', growth, '×', 'at most', 1.1);
  checkTarget('errors', errors, '', 'at most', 0);
} finally {
  await service.stop();
}
