import type { LookupAccess } from '../../plan/access.js';
import type { Row } from '../../values/value.js';
import { Chains, END } from '../runtime/chains.js';
import type { Run, Scope } from '../runtime/scope.js';
import type { TemporaryTable } from '../runtime/temporary-table.js';
import { keyedRead } from './lookup-key.js';
import type { Visit } from './reading.js';

export function temporaryScan(table: TemporaryTable, visit: Visit): Run {
  return () => {
    for (let rowId = table.start; rowId < table.rows.length; rowId++) if (visit(rowId)) return true;
    return false;
  };
}

/** Looks rows up by an automatic key, which is a hash table built on first use after each fill. */
export function temporaryLookup(access: LookupAccess, table: TemporaryTable, scope: Scope, visit: Visit): Run {
  const columns = access.index.extendedParts.slice(0, access.keys.length).map((part) => part.column);
  const chains = new Chains(
    columns.map((column) => column.type),
    scope.meter,
  );
  let indexedVersion = -1;
  const build = (): void => {
    chains.clear();
    // Entered last row first, so that each chain runs in the order of the rows.
    for (let rowId = table.rows.length - 1; rowId >= table.start; rowId--) {
      const row = table.rows[rowId];
      chains.add(columns.map((column) => row[column.ordinal]));
    }
    indexedVersion = table.version;
  };
  const seek = (key: Row): boolean => {
    if (indexedVersion !== table.version) build();
    const last = table.rows.length - 1;
    for (let entry = chains.first(key); entry !== END; entry = chains.next(entry)) if (visit(last - entry)) return true;
    return false;
  };
  return keyedRead(access, scope, seek, temporaryScan(table, visit));
}
