import { gunzipSync } from 'node:zlib';
import { loadSqlDataset, openSchema } from '../../src/core/open.js';
import type { Dataset } from '../../src/dataset/dataset.js';
import { shopFile } from '../dataset/fixture.js';

export const shop = openSchema({
  schema: shopFile('schema.sql').toString(),
  statistics: JSON.parse(shopFile('statistics.json').toString()),
});

let dataset: Dataset | undefined;

export const shopData = (): Dataset => (dataset ??= loadSqlDataset(shop, gunzipSync(shopFile('data.sql.gz'))).dataset);
