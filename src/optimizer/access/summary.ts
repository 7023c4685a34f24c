// How a trace describes an access that range analysis chose.
import type { Intersection, RangeAccess, RangeScan, SortUnion, Union } from '../../plan/access.js';
import { printKeyRange } from '../../ranges/print.js';
import type { TraceFields } from '../../trace/trace.js';

export function summarize(access: RangeScan | Intersection | Union | SortUnion): TraceFields {
  switch (access.kind) {
    case 'range':
      return {
        type: 'range_scan',
        index: access.index.name,
        rows: access.rows,
        ranges: access.ranges.map((range) => printKeyRange(access.index, range, 'trace')),
      };
    case 'intersection':
      return {
        type: 'index_roworder_intersect',
        rows: access.rows,
        cost: access.cost,
        covering: access.covering,
        clustered_pk_scan: access.clusteredFilter !== undefined,
        intersect_of: access.scans.map(summarize),
      };
    case 'union':
      return { type: 'index_roworder_union', union_of: access.branches.map(summarize) };
    case 'sort-union':
      return { type: 'index_merge', index_merge_of: access.branches.map(summarize) };
  }
}

/** An access, with its description for the trace. */
export interface Proposal {
  readonly access: RangeAccess;
  describe(): TraceFields;
}

export const proposalOf = (access: RangeScan | Intersection | Union | SortUnion): Proposal => ({
  access,
  describe: () => summarize(access),
});
