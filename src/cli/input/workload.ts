// Workloads from scripts and slow query logs. Statements with one fingerprint become one query, weighted by their number.
import type { WorkloadQuery } from '../../advisor/workload.js';
import { InputError, LimitError, SqlError } from '../../support/errors.js';
import { fingerprint } from '../../syntax/fingerprint.js';
import { splitScript } from '../../syntax/script.js';
import type { Source } from '../failure.js';
import { expandFolders, readSource } from './files.js';
import { isSlowLog, readSlowLog } from './slow-log.js';

interface Occurrence {
  readonly text: string;
  readonly offset: number;
  readonly name?: string;
  readonly weight: number;
  readonly seconds: number;
}

/** Statements that have no plan, and surround queries in scripts and logs. Anything else is tried, so a typo shows. */
const PLANLESS =
  /^(?:\/\*!\d*\s*)?(?:set|use|begin|start|commit|rollback|savepoint|release|xa|show|lock|unlock|call|do|create|alter|drop|rename|truncate|analyze|optimize|check|flush|grant|revoke|kill|load|prepare|execute|deallocate|reset|purge)\b/i;

function annotation(comments: string, key: 'name' | 'weight'): string | undefined {
  const matches = comments.matchAll(new RegExp(`^[ \\t]*(?:--|#)[ \\t]*${key}[ \\t]*:(.*)$`, 'gim'));
  return [...matches].at(-1)?.[1].trim();
}

function* scriptOccurrences(source: Source): Generator<Occurrence> {
  let end = 0;
  for (const { text, offset } of splitScript(source.text)) {
    const comments = source.text.slice(end, offset);
    const weight = annotation(comments, 'weight') ?? '1';
    if (!/^\d+(\.\d+)?$/.test(weight))
      throw new InputError(`${source.name}: the weight '${weight}' must be a plain number, such as 1500 or 0.5`);
    yield { text, offset, name: annotation(comments, 'name') || undefined, weight: Number(weight), seconds: 0 };
    end = offset + text.length;
  }
}

/** A log covers a whole server. If it names the schema's database, the statements on the others are left out. */
function logOccurrences({ text }: Source, database: string): Occurrence[] {
  const statements = [...readSlowLog(text)];
  const isNamed = statements.some((statement) => statement.database === database);
  return statements
    .filter((statement) => !isNamed || (statement.database ?? database) === database)
    .map((statement) => ({ ...statement, weight: 1 }));
}

/** A statement that cannot be split into tokens stays apart, for planning to report. */
function groupKey({ name, text }: Occurrence): string {
  try {
    return JSON.stringify([name, fingerprint(text)]);
  } catch (error) {
    if (error instanceof SqlError || error instanceof LimitError) return text;
    throw error;
  }
}

/** Gives the line of each offset, for offsets in ascending order. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let next = text.indexOf('\n');
  return (offset) => {
    for (; next >= 0 && next < offset; next = text.indexOf('\n', next + 1)) line++;
    return line;
  };
}

/** A group is planned as its slowest statement, or in a script as its first. */
export function parseWorkload(sources: readonly Source[], database: string): WorkloadQuery[] {
  const groups = new Map<string, { sql: string; name: string; weight: number; seconds: number }>();
  for (const source of sources) {
    const lineAt = lineCounter(source.text);
    for (const occurrence of isSlowLog(source.text) ? logOccurrences(source, database) : scriptOccurrences(source)) {
      const { text, offset, seconds, name = `${source.name}:${lineAt(offset)}` } = occurrence;
      if (PLANLESS.test(text)) continue;
      const key = groupKey(occurrence);
      const group = groups.get(key);
      const example = group && group.seconds >= seconds ? group : { sql: text.trimEnd(), name, seconds };
      groups.set(key, { ...example, weight: (group?.weight ?? 0) + occurrence.weight });
    }
  }
  if (groups.size === 0) throw new InputError(`There is no query in ${sources.map(({ name }) => name).join(', ')}`);
  return [...groups.values()].map(({ name, sql, weight }) => ({ name, sql, weight }));
}

export function readWorkload(paths: readonly string[], database: string, encoding?: string): WorkloadQuery[] {
  const sources = expandFolders(paths, /\.(sql|log)(\.gz)?$/i).map((path) => readSource(path, encoding));
  return parseWorkload(sources, database);
}
