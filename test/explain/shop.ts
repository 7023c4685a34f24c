import { gunzipSync } from 'node:zlib';
import { loadSqlDataset, openSchema } from '../../src/core/open.js';
import { shopFile } from '../dataset/fixture.js';

export const shop = openSchema({
  schema: shopFile('schema.sql').toString(),
  statistics: JSON.parse(shopFile('statistics.json').toString()),
});

export const shopData = loadSqlDataset(shop, gunzipSync(shopFile('data.sql.gz'))).dataset;
