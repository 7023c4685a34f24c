import type { SkipScan } from '../../plan/access.js';
import type { Row } from '../../values/value.js';
import type { Run } from '../runtime/scope.js';
import { prefixJumper } from './prefixes.js';
import { combinations, EVERYTHING, locateWithin, visitSpan, type Reading } from './reading.js';

/** Reads one range for each distinct value of the parts before it. */
export function skipScan(access: SkipScan, reading: Reading): Run {
  const entries = reading.data.index(access.index);
  const spans = combinations(access.prefix)
    .map((prefix) => locateWithin(entries, prefix, EVERYTHING))
    .sort((a, b) => a.from - b.from);
  const jump = prefixJumper(access.index, access.parts - 1, reading);
  const readRange = (prefix: Row): boolean =>
    visitSpan(entries.rowIds, locateWithin(entries, prefix, access.range), false, reading.visit);
  return () => spans.some((span) => jump(span, readRange));
}
