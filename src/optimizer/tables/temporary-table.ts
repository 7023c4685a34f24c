// Derived tables, materialized semijoins and table functions, dressed as tables so that they are planned like any other.
import type { Column, Index, KeyPart, Table } from '../../catalog/catalog.js';
import type { Relation } from '../../expressions/expression.js';
import type { Settings } from '../../settings/settings.js';
import type { EstimateSource, TableStatistics } from '../../statistics/statistics.js';
import { BitSet } from '../../support/bit-set.js';
import { DEFAULT_COLLATION } from '../../values/collations.js';
import { isBlobLike, keyBytes, memoryBytes } from '../../values/type-info.js';
import type { TableProfile } from '../access/contract.js';
import { profileOf } from './profile.js';
import type { ColumnNeeds } from './read-columns.js';

export const DISTINCT_KEY = '<auto_distinct_key>';
const ROW_ID_BYTES = 8;

export interface AutomaticKey {
  readonly name: string;
  readonly ordinals: readonly number[];
}

export interface TemporaryTable {
  readonly relation: Relation;
  readonly rows: number;
  readonly rowsSource: EstimateSource;
  readonly keys: readonly AutomaticKey[];
  readonly outerJoined: boolean;
  readonly needs: ColumnNeeds;
}

export function automaticKeyBytes({ columns }: Relation, ordinals: readonly number[]): number {
  return ordinals.reduce((sum, ordinal) => sum + keyBytes(columns[ordinal].type) + +columns[ordinal].nullable, 0);
}

export function temporaryProfile(temporary: TemporaryTable, settings: Settings): TableProfile {
  const { relation, outerJoined, needs } = temporary;
  const table = shapeOf(relation, temporary.keys);
  const all = BitSet.from(table.indexes);
  const hints = { usable: { join: all, group: all, order: all }, forced: { join: false, group: false, order: false } };
  const statistics = statisticsOf(temporary);
  const profile = profileOf({ relation, table, statistics, hints, outerJoined, needs }, settings);
  const complete = table.indexes.filter((index) => index.parts.length === table.columns.length);
  return { ...profile, covering: BitSet.from(complete), shortestCovering: undefined };
}

function shapeOf(relation: Relation, keys: readonly AutomaticKey[]): Table {
  const columns = relation.columns.map((column, ordinal): Column => ({
    ...column,
    ordinal,
    visibility: 'visible',
    autoIncrement: false,
  }));
  const indexes = keys.map(({ name, ordinals }, number): Index => {
    const parts = ordinals.map((ordinal): KeyPart => ({
      column: columns[ordinal],
      descending: false,
      bytes: automaticKeyBytes(relation, [ordinal]),
    }));
    return {
      name,
      number,
      kind: 'btree',
      unique: name === DISTINCT_KEY,
      visible: true,
      multiValued: false,
      parts,
      extendedParts: parts,
      keyBytes: automaticKeyBytes(relation, ordinals),
    };
  });
  const nullFlags = columns.filter((column) => column.nullable).length;
  const recordBytes = columns.reduce((sum, column) => sum + memoryBytes(column.type), Math.ceil(nullFlags / 8));
  const name = relation.alias;
  const definition = { name, collation: DEFAULT_COLLATION, columns: [], indexes: [], foreignKeys: [] };
  return { name, definition, relation, columns, indexes, foreignKeys: [], referenceBytes: ROW_ID_BYTES, recordBytes };
}

/** Only the row count is known, and everything is in memory. */
function statisticsOf({ rows, rowsSource }: TemporaryTable): TableStatistics {
  return {
    rows,
    rowsSource,
    pages: 0,
    rowsUpperBound: rows,
    cachedIsMeasured: true,
    cached: () => 1,
    rowsPerKey: () => 1,
    leafPages: () => 0,
    dive: () => ({ rows, source: 'guess' }),
    pinned: () => undefined,
    histogram: () => undefined,
  };
}

export const canBeKeyPart = (relation: Relation, ordinal: number): boolean =>
  !isBlobLike(relation.columns[ordinal].type);
