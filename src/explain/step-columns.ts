// What the traditional and JSON formats both say about one table: its access type, keys and figures.
import type { Index, KeyPart, Table } from '../catalog/catalog.js';
import { leafNames } from '../catalog/partitions.js';
import type { Access, LookupKey } from '../plan/access.js';
import type { SubqueryPlan, TableStep } from '../plan/plan.js';
import { firstBlockPlan } from '../plan/walk.js';
import { fixed } from './numbers.js';

export type AccessType =
  | 'system'
  | 'const'
  | 'eq_ref'
  | 'ref'
  | 'ref_or_null'
  | 'fulltext'
  | 'unique_subquery'
  | 'index_subquery'
  | 'index_merge'
  | 'range'
  | 'index'
  | 'ALL';

/** The leading parts of an index that an access uses. */
export interface KeyUse {
  readonly index: Index;
  readonly parts: readonly KeyPart[];
}

const TABLE_SCAN: Access = { kind: 'table-scan' };

export const shownAccess = (step: TableStep): Access => (step.shownAsTableScan ? TABLE_SCAN : step.access);

/** `strategy` is that of the subquery whose block holds the step. */
export function accessType({ source }: TableStep, access: Access, strategy?: SubqueryPlan['strategy']): AccessType {
  switch (access.kind) {
    case 'const':
      return access.index || source.kind === 'base' ? 'const' : 'system';
    case 'lookup':
      if (strategy === 'unique-lookup') return 'unique_subquery';
      return strategy === 'index-lookup' ? 'index_subquery' : access.type;
    case 'fulltext':
      return 'fulltext';
    case 'table-scan':
    case 'dynamic-range':
      return 'ALL';
    case 'index-scan':
      return 'index';
    case 'range':
    case 'loose-scan':
    case 'skip-scan':
      return 'range';
    case 'intersection':
    case 'union':
    case 'sort-union':
      return 'index_merge';
  }
}

export function tableName({ source, relation }: TableStep): string {
  if (source.kind === 'derived') return `<derived${firstBlockPlan(source.plan).block.number}>`;
  return source.kind === 'semijoin' ? `<subquery${source.number}>` : relation.alias;
}

export function partitionNames({ partitioning }: Table, leaves?: readonly number[]): string[] | undefined {
  if (!partitioning) return undefined;
  const names = leafNames(partitioning);
  return leaves ? leaves.map((leaf) => names[leaf]) : [...names];
}

export const stepPartitions = ({ source, table }: TableStep): string[] | undefined =>
  source.kind === 'base' ? partitionNames(table, source.partitions) : undefined;

const leading = (index: Index, parts: number): KeyUse[] => [{ index, parts: index.extendedParts.slice(0, parts) }];

export function keyUses(access: Access, table: Table): KeyUse[] {
  switch (access.kind) {
    case 'table-scan':
    case 'dynamic-range':
      return [];
    case 'const':
    case 'lookup':
      return access.index ? leading(access.index, access.keys.length) : [];
    case 'fulltext':
    case 'index-scan':
      return [{ index: access.index, parts: access.index.parts }];
    case 'range':
    case 'loose-scan':
    case 'skip-scan':
      return leading(access.index, access.parts);
    default:
      return mergedScans(access, table).flatMap((scan) => keyUses(scan, table));
  }
}

type Merge = Extract<Access, { kind: 'intersection' | 'union' | 'sort-union' }>;

/** The members of an index merge. Except in a plain union, the primary key's come last. */
function mergedScans(access: Merge, table: Table): readonly Access[] {
  if (access.kind === 'union') return access.branches;
  if (access.kind === 'intersection')
    return [...access.scans, ...(access.clusteredFilter ? [access.clusteredFilter] : [])];
  const clustered = access.branches.filter((scan) => scan.index === table.primaryKey);
  return [...access.branches.filter((scan) => !clustered.includes(scan)), ...clustered];
}

/** Such as `union(intersect(a,b),PRIMARY)`; undefined unless the access is an index merge. */
export function mergeText(access: Access, table: Table): string | undefined {
  if (access.kind !== 'intersection' && access.kind !== 'union' && access.kind !== 'sort-union') return undefined;
  const name = { intersection: 'intersect', union: 'union', 'sort-union': 'sort_union' }[access.kind];
  const members = mergedScans(access, table).map(
    (scan) => mergeText(scan, table) ?? keyUses(scan, table)[0].index.name,
  );
  return `${name}(${members.join(',')})`;
}

export const keyLengths = (uses: readonly KeyUse[]): string =>
  uses
    .map(({ index, parts }) => (index.kind === 'fulltext' ? 0 : parts.reduce((sum, part) => sum + part.bytes, 0)))
    .join(',');

/** Where each key part's value comes from. A single-table UPDATE or DELETE shows its range's parts as constants. */
export function keyReferences(access: Access, singleTable: boolean): string[] | undefined {
  if (access.kind === 'fulltext') return ['const'];
  if (access.kind === 'range' && singleTable) return Array.from({ length: access.parts }, () => 'const');
  if (access.kind !== 'lookup' && access.kind !== 'const') return undefined;
  return access.keys.length > 0 ? access.keys.map(keyReference) : undefined;
}

function keyReference({ constant, value }: LookupKey): string {
  if (constant) return 'const';
  if (value.kind !== 'column') return 'func';
  const { database, alias, columns } = value.relation;
  return `${database ? `${database}.` : ''}${alias}.${columns[value.ordinal].name}`;
}

/** A scan of a materialized semijoin has no row count. */
export const rowsPerScan = ({ source, access, rows }: TableStep): number | undefined =>
  source.kind === 'semijoin' && access.kind === 'table-scan' ? undefined : wholeRows(rows);

/** MySQL keeps row counts in 64 bits. */
export const wholeRows = (rows: number): number => Math.min(Math.trunc(rows), 2 ** 64);

export function filteredText({ source, rows, filter }: TableStep): string {
  const fetchesRows = source.kind === 'semijoin' ? rows >= 1 : rows > 0;
  return fixed(fetchesRows ? Math.fround(100 * filter) : 0, 2);
}
