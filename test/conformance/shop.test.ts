import { describe, expect, test } from 'vitest';
import { compare } from './agreement.js';
import { KNOWN_DIFFERENCES } from './known-differences.js';
import { openRecordings, SHOP } from './recordings.js';

const shop = openRecordings(SHOP);

// The lists must match exactly: a new difference fails, and so does a listed one that is gone.
describe('the shop recordings differ only as listed', () => {
  for (const family of new Set(shop.cases.map((recording) => recording.family))) {
    test(family, () => {
      const found = {};
      const known = {};
      for (const recording of shop.cases.filter((one) => one.family === family)) {
        const failed = Object.entries(compare(shop, recording)).filter(([, agrees]) => agrees === false);
        if (failed.length > 0) found[recording.id] = failed.map(([check]) => check).join(' ');
        if (KNOWN_DIFFERENCES[recording.id]) known[recording.id] = KNOWN_DIFFERENCES[recording.id];
      }
      expect(found).toEqual(known);
    });
  }
});
