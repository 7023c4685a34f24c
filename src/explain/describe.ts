// The plan as the API gives it: plain JSON, with one node for each line of FORMAT=TREE.
import type { Actuals, PlanActuals } from '../plan/operator.js';
import type { StatementPlan } from '../plan/plan.js';
import type { EstimateSource } from '../statistics/statistics.js';
import type { Line, LineKind } from './line.js';
import { outline } from './outline.js';
import { accessType, type AccessType } from './step-columns.js';

export interface PlanNode {
  readonly kind: LineKind;
  readonly label: string;
  readonly table?: string;
  readonly alias?: string;
  readonly index?: string;
  readonly access?: AccessType;
  /** The table's rows are not read, only the index. */
  readonly covering?: boolean;
  /** What a filter or hash join tests, or what is pushed to the index. */
  readonly condition?: string;
  /** The ranges that a scan reads, or the key that a lookup finds. */
  readonly ranges?: readonly string[];
  /** Estimated, for one run of the node. Absent where MySQL has no figure. */
  readonly rows?: number;
  readonly cost?: number;
  readonly estimateSource?: EstimateSource;
  /** Rows and milliseconds are averages over the loops, so `rows` compares with the estimate. */
  readonly actual?: {
    readonly rows: number;
    readonly loops: number;
    readonly firstRowMs: number;
    readonly totalMs: number;
  };
  /** On a block's top node: the tables that were read while planning, and so have no operator. */
  readonly constTables?: readonly PlanNode[];
  readonly children: readonly PlanNode[];
}

/** The select list's subqueries are the root's last children. */
export function describePlan(plan: StatementPlan, actuals?: PlanActuals): PlanNode {
  const [root, ...subqueries] = outline(plan, actuals !== undefined);
  return nodeOf(subqueries.length > 0 ? { ...root, children: [...root.children, ...subqueries] } : root, actuals);
}

/** Six significant digits or a whole number, and always finite, since JSON has no infinity. */
function rounded(value: number): number {
  if (value >= 1e5) return Math.round(Math.min(value, Number.MAX_VALUE));
  if (!(value > 1e-12)) return 0;
  const scale = 10 ** (5 - Math.floor(Math.log10(value)));
  return Math.round(value * scale) / scale;
}

function nodeOf(line: Line, actuals: PlanActuals | undefined): PlanNode {
  const { step, estimate, measured } = line;
  return {
    kind: line.kind,
    label: line.label,
    table: step?.source.kind === 'base' ? step.table.name : undefined,
    alias: step?.relation.alias,
    access: step && accessType(step, step.access),
    covering: step?.covering,
    estimateSource: step?.rowsSource,
    index: line.index,
    condition: line.condition,
    ranges: line.ranges,
    rows: estimate && rounded(estimate.shownRows ?? estimate.rows),
    cost: estimate && rounded(estimate.cost),
    actual: actuals && measured && averaged(actuals.get(measured)),
    constTables: line.constTables?.map((table) => nodeOf(table, undefined)),
    children: line.children.map((child) => nodeOf(child, actuals)),
  };
}

/** An operator that never ran has no figures. */
function averaged({ loops = 0, rows = 0, firstRowMs = 0, totalMs = 0 }: Partial<Actuals> = {}): PlanNode['actual'] {
  const perLoop = (total: number): number => (loops > 0 ? rounded(total / loops) : 0);
  return { rows: perLoop(rows), loops, firstRowMs: perLoop(firstRowMs), totalMs: perLoop(totalMs) };
}
