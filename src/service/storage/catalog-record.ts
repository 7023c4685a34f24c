// A stored catalog is lines of JSON: the script first, then the checked statistics, one table a line.
import { createHash } from 'node:crypto';
import { buildCatalogInSteps, type ScriptLimits } from '../../catalog/build.js';
import type { Schema } from '../../core/open.js';
import { type StatisticsDocument, STATISTICS_VERSION, type TableDocument } from '../../statistics/document.js';
import type { Steps } from '../../support/steps.js';
import { Warnings } from '../../support/warnings.js';

interface Head {
  readonly schema: string;
  readonly database?: string;
  readonly hasStatistics: boolean;
}

export interface OpenCatalog {
  readonly schema: Schema;
  readonly script: string;
  /** Catalogs that differ only in their statistics have the same one, and can use each other's datasets. */
  readonly scriptId: string;
}

const NEWLINE = 10;

export function contentId(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 32);
}

export function writeCatalog(schema: string, database?: string, statistics?: StatisticsDocument): Uint8Array {
  const head: Head = { schema, database, hasStatistics: statistics !== undefined };
  const lines = [head, ...Object.entries(statistics?.tables ?? {})];
  return Buffer.from(lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
}

function* linesOf(record: Uint8Array): Generator<unknown, void> {
  const bytes = Buffer.from(record.buffer, record.byteOffset, record.length);
  for (let start = 0, end = bytes.indexOf(NEWLINE); end >= 0; start = end + 1, end = bytes.indexOf(NEWLINE, start)) {
    yield JSON.parse(bytes.toString('utf8', start, end));
  }
}

export function* readCatalog(record: Uint8Array, limits: ScriptLimits): Steps<OpenCatalog> {
  const lines = linesOf(record);
  const { schema: script, database, hasStatistics } = lines.next().value as Head;
  const catalog = yield* buildCatalogInSteps(script, { ...limits, database }, new Warnings());
  const tables: [string, TableDocument][] = [];
  for (const line of lines) {
    tables.push(line as [string, TableDocument]);
    yield;
  }
  const statistics: StatisticsDocument = { version: STATISTICS_VERSION, tables: Object.fromEntries(tables) };
  const schema = { catalog, statistics: hasStatistics ? statistics : undefined, warnings: [] };
  return { schema, script, scriptId: contentId(script) };
}
