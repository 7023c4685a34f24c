// Reads a folder of statements that were recorded on MySQL 8.0.45.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { loadSqlDataset, openSchema } from '../../src/core/open.js';

export const SHOP = fileURLToPath(new URL('../corpus/shop', import.meta.url));

export function openRecordings(folder) {
  const bytes = (name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : undefined);
  const schema = openSchema({ schema: String(bytes('schema.sql')), statistics: bytes('statistics.json')?.toString() });
  const dump = bytes('data.sql.gz');
  const lines = gunzipSync(bytes('cases.jsonl.gz')).toString().trim().split('\n');
  return {
    schema,
    dataset: dump && loadSqlDataset(schema, dump).dataset,
    cases: lines.map((line) => JSON.parse(line)),
  };
}
