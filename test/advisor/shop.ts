import { readFileSync } from 'node:fs';
import { openSchema, type Schema } from '../../src/core/open.js';

export const shopFile = (name: string): Buffer => readFileSync(new URL(`../corpus/shop/${name}`, import.meta.url));

export const shop: Schema = openSchema({
  schema: String(shopFile('schema.sql')),
  statistics: String(shopFile('statistics.json')),
});
