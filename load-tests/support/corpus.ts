import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

export const SHOP = fileURLToPath(new URL('../../test/corpus/shop', import.meta.url));

interface RecordedCase {
  readonly family: string;
  readonly sql: string;
  readonly explain?: unknown;
  readonly settings?: unknown;
  readonly whatIf?: string;
}

export const unpacked = (suite: string, file: string): Buffer => gunzipSync(readFileSync(join(suite, file)));

export const catalogSourceOf = (suite: string): { schema: string; statistics: unknown } => ({
  schema: readFileSync(join(suite, 'schema.sql'), 'utf8'),
  statistics: JSON.parse(readFileSync(join(suite, 'statistics.json'), 'utf8')),
});

/** The statements that MySQL planned under its default settings: all, or those of some families. */
export function statementsOf(suite: string, families?: readonly string[]): string[] {
  return unpacked(suite, 'cases.jsonl.gz')
    .toString()
    .split('\n')
    .filter(Boolean)
    .map((line): RecordedCase => JSON.parse(line))
    .filter(
      ({ family, explain, settings, whatIf }) =>
        explain && !settings && !whatIf && (families?.includes(family) ?? true),
    )
    .map(({ sql }) => sql);
}

export const ONE_TABLE_FAMILIES = ['lookup', 'range', 'order'];
export const JOIN_FAMILIES = ['join', 'outer', 'semijoin'];
