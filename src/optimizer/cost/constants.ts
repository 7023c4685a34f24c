// The fixed figures of the cost model. Those that a user can set are in the settings.

export const PAGE_BYTES = 16_384;
/** Index pages are assumed to be half full. */
export const INDEX_PAGE_USED_BYTES = PAGE_BYTES / 2;
/** The unit in which sweeps and temporary files are counted. */
export const BLOCK_BYTES = 4096;

/** Surcharges on a table scan that make range analysis prefer a range which would otherwise tie with it. */
export const SCAN_READ_SURCHARGE = 1.1;
export const SCAN_EVALUATION_SURCHARGE = 1;
export const LIMITED_SCAN_READ_SURCHARGE = 1;
export const RANGE_SETUP_COST = 0.01;
/** Up to this many rows, the clustered index costs a page for each row. */
export const FEW_CLUSTERED_ROWS = 2;

/** A disk seek, as fractions of a block read: a fixed share, and one for each block passed over. */
export const SEEK_BASE_SHARE = 0.9;
export const SEEK_SHARE_PER_BLOCK = 0.1 / 128;

/** Cost-based multi-range read is considered only above this many rows. */
export const MULTI_RANGE_READ_MIN_ROWS = 50;
/** Comparing two row references while sorting a batch, as a fraction of a key comparison. */
export const REFERENCE_COMPARE_SHARE = 0.1;

/** What the tree that removes duplicate row references adds to each of them. */
export const TREE_NODE_BYTES = 24;
/** Sorted runs are merged this many at a time, until few enough remain for one last merge. */
export const RUNS_PER_MERGE = 7;
export const RUNS_IN_LAST_MERGE = 15;
