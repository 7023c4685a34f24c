import type { Node } from './expressions.js';

interface HintNode<Kind extends string> extends Node<Kind> {
  /** As written, for warnings. */
  readonly text: string;
}

/** `alias` or `alias@block`. */
export interface HintedTable {
  readonly alias: string;
  readonly block?: string;
}

export interface BlockNameHint extends HintNode<'block-name'> {
  readonly name: string;
}

export interface JoinOrderHint extends HintNode<'join-order'> {
  readonly name: 'join_fixed_order' | 'join_order' | 'join_prefix' | 'join_suffix';
  /** The leading `@block`. */
  readonly block?: string;
  readonly tables: readonly HintedTable[];
}

/** With no tables it applies to the whole block. */
export interface TableHint extends HintNode<'table'> {
  readonly name: 'bka' | 'bnl' | 'hash_join' | 'merge' | 'derived_condition_pushdown';
  /** False for the NO_ form. */
  readonly enabled: boolean;
  readonly block?: string;
  readonly tables: readonly HintedTable[];
}

/** With no indexes it applies to all of the table's. A leading `@block` is folded into `table`. */
export interface IndexLevelHint extends HintNode<'index'> {
  readonly name:
    | 'index'
    | 'join_index'
    | 'group_index'
    | 'order_index'
    | 'index_merge'
    | 'skip_scan'
    | 'mrr'
    | 'icp'
    | 'range_optimization';
  readonly enabled: boolean;
  readonly table: HintedTable;
  readonly indexes: readonly string[];
}

/** Named as in `optimizer_switch`. */
export type SemijoinStrategyName = 'duplicateweedout' | 'firstmatch' | 'loosescan' | 'materialization';

export interface SemijoinHint extends HintNode<'semijoin'> {
  readonly enabled: boolean;
  readonly block?: string;
  readonly strategies: readonly SemijoinStrategyName[];
}

export interface SubqueryHint extends HintNode<'subquery'> {
  readonly block?: string;
  readonly strategy: 'intoexists' | 'materialization';
}

export interface SetVariableHint extends HintNode<'set-var'> {
  /** Lower case. */
  readonly name: string;
  readonly value: string;
}

export interface ExecutionTimeHint extends HintNode<'max-execution-time'> {
  readonly milliseconds: number;
}

export type ResourceGroupHint = HintNode<'resource-group'>;

export type Hint =
  | BlockNameHint
  | JoinOrderHint
  | TableHint
  | IndexLevelHint
  | SemijoinHint
  | SubqueryHint
  | SetVariableHint
  | ExecutionTimeHint
  | ResourceGroupHint;

/** USE, FORCE or IGNORE INDEX after a table's name. */
export interface IndexHint {
  readonly offset: number;
  readonly action: 'use' | 'force' | 'ignore';
  /** Absent without a FOR clause. */
  readonly scope?: 'join' | 'order' | 'group';
  readonly indexes: readonly string[];
}
