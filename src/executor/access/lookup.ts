import type { LookupAccess } from '../../plan/access.js';
import type { Row } from '../../values/value.js';
import type { Run } from '../runtime/scope.js';
import { keyedRead } from './lookup-key.js';
import { visitSpan, withoutRepeats, type Reading } from './reading.js';
import { tableScan } from './scan.js';

export function lookup(access: LookupAccess, reading: Reading): Run {
  const { scope, data, visit } = reading;
  const { backward } = access;
  const { multiValued } = access.index;
  const index = data.index(access.index);
  const { rowIds } = index;
  const span = { from: 0, to: 0 };
  const seek = (key: Row): boolean => {
    index.lookup(key, span);
    return visitSpan(rowIds, span, backward, multiValued ? withoutRepeats(visit) : visit);
  };
  return keyedRead(access, scope, seek, tableScan(reading));
}
