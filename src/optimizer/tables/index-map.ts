import type { Table } from '../../catalog/catalog.js';
import { BitSet, type IndexSet } from '../../support/bit-set.js';

/** Which of a table's B-tree indexes hold each column. All lists are by ordinal. */
export interface IndexMap {
  readonly btrees: IndexSet;
  /** Full-text indexes too: MySQL lists one as a possible key for any comparison on its first column. */
  readonly leading: readonly IndexSet[];
  /** As a declared part, even a prefix. */
  readonly declaring: readonly IndexSet[];
  /** In full. Whole primary-key columns are in every index. */
  readonly holding: readonly IndexSet[];
}

const maps = new WeakMap<Table, IndexMap>();

export function indexMapOf(table: Table): IndexMap {
  let map = maps.get(table);
  if (!map) maps.set(table, (map = buildIndexMap(table)));
  return map;
}

function buildIndexMap(table: Table): IndexMap {
  const none = (): IndexSet[] => table.columns.map(() => BitSet.EMPTY);
  const [leading, declaring, holding] = [none(), none(), none()];
  for (const { kind, number, parts, multiValued } of table.indexes) {
    if (kind === 'spatial') continue;
    const add = (sets: IndexSet[], ordinal: number): void => void (sets[ordinal] = sets[ordinal].with(number));
    add(leading, parts[0].column.ordinal);
    for (const part of parts) add(declaring, part.column.ordinal);
    if (multiValued || kind === 'fulltext') continue;
    for (const part of [...parts, ...(table.primaryKey?.parts ?? [])]) {
      if (part.prefix === undefined) add(holding, part.column.ordinal);
    }
  }
  return { btrees: BitSet.from(table.indexes.filter((index) => index.kind === 'btree')), leading, declaring, holding };
}
