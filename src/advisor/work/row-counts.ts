// How many rows each operator yields in one full run.
import type { Expr } from '../../expressions/expression.js';
import { unwrap } from '../../expressions/properties.js';
import { conjuncts } from '../../expressions/walk.js';
import type { Filter, HashJoin, JoinType, Materialize, Operator, ReadTable } from '../../plan/operator.js';
import type { Settings } from '../../settings/settings.js';
import type { Selectivity } from './selectivity.js';
import { isFullScan, settledByAccess, type TablePass, tablePass } from './table-reads.js';

/** An antijoin is taken to keep at least this share, since matches are never spread quite evenly. */
const LEAST_UNMATCHED_SHARE = 0.1;
const GUESSED_ROWS_PER_GROUP = 10;

function joinedRows(join: JoinType, rows: number, matches: number): number {
  switch (join) {
    case 'inner':
      return rows * matches;
    case 'left':
      return rows * Math.max(1, matches);
    case 'semi':
      return rows * Math.min(1, matches);
    case 'anti':
      return rows * Math.max(LEAST_UNMATCHED_SHARE, 1 - matches);
  }
}

export const sourceOf = ({ from }: Materialize): Operator => ('plan' in from ? from.plan.root : from.input);

/** The conjuncts of a filter that can still reject a row. */
export function openConditions({ input, condition }: Filter): readonly Expr[] {
  if (input.kind !== 'read') return conjuncts(condition);
  const isSettled = settledByAccess(input.step);
  return conjuncts(condition).filter((conjunct) => !isSettled(conjunct));
}

export class RowCounts {
  private readonly counts = new Map<Operator, number>();
  private readonly passes = new Map<ReadTable, TablePass>();

  constructor(
    private readonly selectivity: Selectivity,
    private readonly settings: Settings,
  ) {}

  of(operator: Operator): number {
    let rows = this.counts.get(operator);
    if (rows === undefined) this.counts.set(operator, (rows = Math.min(this.count(operator), 2 ** 64)));
    return rows;
  }

  pass(read: ReadTable): TablePass {
    let pass = this.passes.get(read);
    if (!pass) this.passes.set(read, (pass = this.measurePass(read)));
    return pass;
  }

  /** The rows of the hash table that have one probe row's key. */
  bucketRows({ build, keys }: HashJoin): number {
    return this.of(build) * this.selectivity.of(keys.map((key) => key.condition));
  }

  private measurePass({ step, materialize }: ReadTable): TablePass {
    const { source } = step;
    if (source.kind === 'base') return tablePass(step, source.statistics, this.selectivity, this.settings);
    const stored = materialize ? this.of(sourceOf(materialize)) : step.rows;
    const rows = isFullScan(step) ? stored : Math.min(stored, Math.max(1, step.rows));
    const rowWork = this.settings.memory_temptable_row_cost;
    return { fetched: rows, rows, startWork: rowWork, rowsWork: rows * rowWork };
  }

  private groups(keys: readonly Expr[], input: Operator): number {
    const rows = this.of(input);
    const combinations = keys.map(unwrap).reduce((count, key) => {
      const distinct = key.kind === 'column' ? this.selectivity.distinct(key) : undefined;
      return count * (distinct ?? Math.max(1, rows / GUESSED_ROWS_PER_GROUP));
    }, 1);
    return Math.min(rows, combinations);
  }

  private count(operator: Operator): number {
    switch (operator.kind) {
      case 'read':
        return this.pass(operator).rows;
      case 'single-row':
      case 'count-rows':
        return 1;
      case 'zero-rows':
        return 0;
      case 'values':
        return operator.rows.length;
      case 'filter':
        return this.of(operator.input) * this.selectivity.of(openConditions(operator));
      case 'nested-loop':
      case 'batched-key-join':
        return joinedRows(operator.join, this.of(operator.outer), this.of(operator.inner));
      case 'hash-join': {
        const matches = this.bucketRows(operator) * this.selectivity.of(operator.extraConditions);
        return joinedRows(operator.join, this.of(operator.probe), matches);
      }
      case 'skip-duplicates':
        return this.groups(operator.keys, operator.input);
      case 'sort':
        return Math.min(this.of(operator.input), operator.limit ?? Infinity);
      case 'limit':
        return Math.min(Math.max(0, this.of(operator.input) - operator.offset), operator.count);
      case 'stream-aggregate':
        return operator.implicit ? 1 : this.groups(operator.groupBy, operator.input);
      case 'hash-aggregate':
        return this.groups(operator.groupBy, operator.input);
      case 'buffer':
        return operator.distinctOn ? this.groups(operator.distinctOn, operator.input) : this.of(operator.input);
      case 'weedout':
      case 'invalidate':
      case 'window':
        return this.of(operator.input);
      case 'combine': {
        const operands = operator.operation.operator === 'union' ? operator.operands : operator.operands.slice(0, 1);
        return operands.reduce((rows, operand) => rows + this.of(operand.root), 0);
      }
    }
  }
}
