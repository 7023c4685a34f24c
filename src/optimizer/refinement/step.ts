import type { Expr } from '../../expressions/expression.js';
import type { Access } from '../../plan/access.js';
import type { TableStep } from '../../plan/plan.js';
import type { TableSet } from '../../support/bit-set.js';
import type { BlockConstants } from '../block-constants.js';
import type { PlanningContext } from '../context.js';
import type { Placement } from '../joins/placement.js';
import type { ChosenSpan } from '../joins/semijoins/final-strategies.js';
import type { JoinGraph } from '../tables/join-graph.js';
import type { JoinTable, OuterJoin, SemijoinNest } from '../tables/join-table.js';
import type { RangeAnalyser } from '../tables/range-analyser.js';

/** A table in its final position, while its access and conditions are refined. */
export interface Step {
  readonly table: JoinTable;
  readonly placement: Placement;
  /** What is known before its row is read. */
  readonly before: TableSet;
  /** What becomes known with its row: the first step brings the outer references, the last all the rest. */
  readonly brings: TableSet;
  /** The join that fills it, if it is a materialized semijoin. */
  readonly inner?: Sequence;
  access: Access;
  rows: number;
  filter: number;
  /** The access changed after the search. With `rows`, so did the rows, for good. */
  stale?: 'access' | 'rows';
  /** Its range is settled, and is not analysed again. */
  keepsRange: boolean;
  shownAsTableScan: boolean;
  condition?: Expr;
  indexCondition?: Expr;
  joinBuffer?: TableStep['joinBuffer'];
}

/** The non-const tables of a block, or those of one materialized nest. */
export interface Sequence {
  readonly steps: readonly Step[];
  /** By position in `steps`. Materialization is not among them. */
  readonly spans: readonly ChosenSpan[];
  readonly nest?: SemijoinNest;
}

/** What the stages after the join search share. */
export interface Refinement {
  readonly context: PlanningContext;
  readonly graph: JoinGraph;
  readonly constants: BlockConstants;
  readonly ranges: RangeAnalyser;
  /** The block is in an expression. A lateral derived table is not. */
  readonly isSubquery: boolean;
  readonly main: Sequence;
  /** `main`, then the materialized nests. */
  readonly sequences: readonly Sequence[];
}

export const TABLE_SCAN: Access = { kind: 'table-scan' };

export const isLookup = ({ access }: Step): boolean => access.kind === 'lookup' || access.kind === 'fulltext';

/** The outer joins of a sequence that a step is on the inner side of, innermost first. */
export function joinsAround({ table }: Step, { nest }: Sequence): OuterJoin[] {
  const joins: OuterJoin[] = [];
  for (let join = table.outerJoin; join && join !== nest?.outerJoin; join = join.parent) joins.push(join);
  return joins;
}

export const innerSteps = (join: OuterJoin, sequence: Sequence): Step[] =>
  sequence.steps.filter((step) => joinsAround(step, sequence).includes(join));
