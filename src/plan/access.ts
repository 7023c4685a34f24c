import type { Column, Index } from '../catalog/catalog.js';
import type { Expr, Match } from '../expressions/expression.js';
import type { KeyRange } from '../ranges/key-range.js';
import type { EstimateSource } from '../statistics/statistics.js';
import type { IndexSet } from '../support/bit-set.js';
import type { Row } from '../values/value.js';

/** The value for one key part. It is not yet converted to the part's type. */
export interface LookupKey {
  readonly value: Expr;
  /** A NULL value finds nothing. False for `<=>` and IS NULL. */
  readonly nullRejecting: boolean;
  /** Rows with NULL in this part are read as well. */
  readonly orNull: boolean;
  /** IN's nullable left operand: when it is NULL, the whole table is scanned. */
  readonly scanOnNull: boolean;
  /** It uses only constants and const tables. */
  readonly constant: boolean;
}

/** A table read while planning. */
export interface ConstAccess {
  readonly kind: 'const';
  /** Absent for `system`. */
  readonly index?: Index;
  readonly keys: readonly LookupKey[];
  /** Absent when it is missing, or was assumed to exist because there is no dataset. */
  readonly row?: Row;
  /** Why an outer-joined table is NULL-complemented. */
  readonly missing?: 'const row not found' | 'unique row not found' | 'Impossible ON condition';
}

export interface LookupAccess {
  readonly kind: 'lookup';
  readonly type: 'const' | 'eq_ref' | 'ref' | 'ref_or_null';
  readonly index: Index;
  readonly keys: readonly LookupKey[];
  readonly backward: boolean;
}

export interface FulltextAccess {
  readonly kind: 'fulltext';
  readonly index: Index;
  readonly match: Match;
}

export interface TableScan {
  readonly kind: 'table-scan';
}

export interface IndexScan {
  readonly kind: 'index-scan';
  readonly index: Index;
  readonly backward: boolean;
}

/** A scan that runs range analysis again for each row of the earlier tables. */
export interface DynamicRange {
  readonly kind: 'dynamic-range';
  readonly indexes: IndexSet;
  readonly condition: Expr;
}

interface Estimated {
  readonly rows: number;
  readonly cost: number;
  readonly source: EstimateSource;
}

export interface RangeScan extends Estimated {
  readonly kind: 'range';
  readonly index: Index;
  /** Disjoint, in physical order. */
  readonly ranges: readonly KeyRange[];
  /** The parts of the longest bound, which give `key_len`. */
  readonly parts: number;
  readonly backward: boolean;
  readonly multiRangeRead: boolean;
}

export interface Intersection extends Estimated {
  readonly kind: 'intersection';
  readonly scans: readonly RangeScan[];
  /** Ranges on the primary key, tested against each row id instead of being scanned. */
  readonly clusteredFilter?: RangeScan;
  readonly covering: boolean;
}

export interface Union extends Estimated {
  readonly kind: 'union';
  readonly branches: readonly (RangeScan | Intersection)[];
}

export interface SortUnion extends Estimated {
  readonly kind: 'sort-union';
  readonly branches: readonly RangeScan[];
}

/** Reads one or two entries of each group. */
export interface LooseScan extends Estimated {
  readonly kind: 'loose-scan';
  readonly index: Index;
  readonly parts: number;
  readonly groupParts: number;
  /** On the group parts; none means all groups. */
  readonly ranges: readonly KeyRange[];
  /** For each part between the group parts and the next, the values it may take. */
  readonly infix: readonly Row[];
  /** `ranges` have one-part ends here, on `column`. */
  readonly extreme?: {
    readonly column: Column;
    readonly min: boolean;
    readonly max: boolean;
    readonly ranges: readonly KeyRange[];
  };
  /** It steps through the index instead of jumping. */
  readonly scanning: boolean;
}

export interface SkipScan extends Estimated {
  readonly kind: 'skip-scan';
  readonly index: Index;
  readonly parts: number;
  /** For each leading part that is restricted to points, its values. */
  readonly prefix: readonly Row[];
  /** With one-part ends, on the last of `parts`. */
  readonly range: KeyRange;
}

/** What range analysis can choose. */
export type RangeAccess = RangeScan | Intersection | Union | SortUnion | LooseScan | SkipScan;

export type Access = ConstAccess | LookupAccess | FulltextAccess | TableScan | IndexScan | DynamicRange | RangeAccess;
