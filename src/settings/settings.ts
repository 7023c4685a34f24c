export const DEFAULT_SWITCHES = {
  index_merge: true,
  index_merge_union: true,
  index_merge_sort_union: true,
  index_merge_intersection: true,
  engine_condition_pushdown: true,
  index_condition_pushdown: true,
  mrr: true,
  mrr_cost_based: true,
  block_nested_loop: true,
  batched_key_access: false,
  materialization: true,
  semijoin: true,
  loosescan: true,
  firstmatch: true,
  duplicateweedout: true,
  subquery_materialization_cost_based: true,
  use_index_extensions: true,
  condition_fanout_filter: true,
  derived_merge: true,
  use_invisible_indexes: false,
  skip_scan: true,
  hash_join: true,
  subquery_to_derived: false,
  prefer_ordering_index: true,
  hypergraph_optimizer: false,
  derived_condition_pushdown: true,
};

/** The numeric variables, and the rows of `mysql.server_cost` and `mysql.engine_cost`. */
export const DEFAULT_NUMBERS = {
  eq_range_index_dive_limit: 200,
  optimizer_prune_level: 1,
  optimizer_search_depth: 62,
  optimizer_trace_max_mem_size: 16_777_216,
  range_optimizer_max_mem_size: 8_388_608,
  join_buffer_size: 262_144,
  sort_buffer_size: 262_144,
  read_rnd_buffer_size: 262_144,
  max_heap_table_size: 16_777_216,
  tmp_table_size: 16_777_216,
  max_seeks_for_key: 2 ** 64,
  max_join_size: 2 ** 64,
  innodb_buffer_pool_size: 134_217_728,
  cte_max_recursion_depth: 1000,
  group_concat_max_len: 1024,
  row_evaluate_cost: 0.1,
  key_compare_cost: 0.05,
  memory_block_read_cost: 0.25,
  io_block_read_cost: 1,
  memory_temptable_create_cost: 1,
  memory_temptable_row_cost: 0.1,
  disk_temptable_create_cost: 20,
  disk_temptable_row_cost: 0.5,
};

export const DEFAULT_TRACE_FEATURES = {
  greedy_search: true,
  range_optimizer: true,
  dynamic_range: true,
  repeated_subselect: true,
};

export type Switches = Readonly<typeof DEFAULT_SWITCHES>;

/** MySQL's variables, under the names that users know them by. */
export interface Settings extends Readonly<typeof DEFAULT_NUMBERS> {
  readonly optimizer_switch: Switches;
  readonly optimizer_trace_features: Readonly<typeof DEFAULT_TRACE_FEATURES>;
  /** Upper-case names, with combinations such as ANSI expanded. */
  readonly sql_mode: ReadonlySet<string>;
}

export const DEFAULT_SETTINGS: Settings = {
  ...DEFAULT_NUMBERS,
  optimizer_switch: DEFAULT_SWITCHES,
  optimizer_trace_features: DEFAULT_TRACE_FEATURES,
  sql_mode: new Set([
    'ONLY_FULL_GROUP_BY',
    'STRICT_TRANS_TABLES',
    'NO_ZERO_IN_DATE',
    'NO_ZERO_DATE',
    'ERROR_FOR_DIVISION_BY_ZERO',
    'NO_ENGINE_SUBSTITUTION',
  ]),
};
