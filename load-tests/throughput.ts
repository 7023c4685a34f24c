// One-table plans a second, over 32 connections. The service caches no statements, so each is planned afresh.
// Usage: npm run bench:throughput -- [--seconds N]
import { parseArgs } from 'node:util';
import { create } from './support/client.js';
import { catalogSourceOf, ONE_TABLE_FAMILIES, SHOP, statementsOf } from './support/corpus.js';
import { flood } from './support/flood.js';
import { startService } from './support/service.js';
import { checkTarget, printFigure, printMachine } from './support/targets.js';

const seconds = Number(parseArgs({ options: { seconds: { type: 'string', default: '30' } } }).values.seconds);

const service = await startService();
try {
  const catalog = await create(`${service.url}/v1/catalogs`, catalogSourceOf(SHOP));
  const requests = statementsOf(SHOP, ONE_TABLE_FAMILIES).map((sql) => ({ catalog, sql }));
  const warmUp = await flood(service.url, requests, Math.min(seconds, 10));
  const { perSecond, failures, latencies } = await flood(service.url, requests, seconds);

  printMachine();
  checkTarget('plans', perSecond, '/s', 'at least', 3000);
  checkTarget('errors', warmUp.failures + failures, '', 'at most', 0);
  for (const rank of [50, 99]) printFigure(`p${rank}`, latencies[Math.floor((latencies.length * rank) / 100)], 'ms');
} finally {
  await service.stop();
}
