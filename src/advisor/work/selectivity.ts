// The share of rows that pass a condition. MySQL's own `filtered` depends on which indexes exist, so by it the same
// query would seem to return different numbers of rows before and after a new index. These figures come from samples.
import type { PreparedQuery } from '../../core/prepare.js';
import { compile } from '../../expressions/compile.js';
import type { ColumnRef, Expr, Relation } from '../../expressions/expression.js';
import { hasSubquery, isDeterministic, unwrap } from '../../expressions/properties.js';
import { conjuncts, sameColumn } from '../../expressions/walk.js';
import type { TableStep } from '../../plan/plan.js';
import { blockPlansOf, stepsOf } from '../../plan/walk.js';
import { SqlError } from '../../support/errors.js';
import type { Value } from '../../values/value.js';
import { columnsIn } from '../predicates.js';
import { type ColumnSamples, columnSamples, type Evidence } from './column-samples.js';

const GUESSES = { equality: 0.1, inequality: 1 / 3, band: 1 / 9, other: 0.5 };

const product = (factors: readonly number[]): number => factors.reduce((a, b) => a * b, 1);
const holds = (value: Value): boolean => value !== null && Number(value) !== 0;

function soleColumn(condition: Expr): ColumnRef | undefined {
  const columns = columnsIn(condition);
  const isSole = columns.length > 0 && columns.every((column) => sameColumn(column, columns[0]));
  return isSole && !hasSubquery(condition) && isDeterministic(condition) ? columns[0] : undefined;
}

export class Selectivity {
  private readonly steps = new Map<Relation, TableStep>();
  private readonly samples = new Map<string, ColumnSamples | undefined>();

  constructor(
    private readonly prepared: PreparedQuery,
    private readonly evidence: Evidence,
  ) {
    for (const block of blockPlansOf(prepared.plan.query))
      for (const step of stepsOf(block.join)) this.steps.set(step.relation, step);
  }

  /** Conditions on one column are tried together on its samples. Different columns are taken to be independent. */
  of(conditions: readonly Expr[]): number {
    const groups: { column: ColumnRef; conditions: Expr[] }[] = [];
    let share = 1;
    for (const condition of conditions.flatMap(conjuncts)) {
      const column = soleColumn(condition);
      const group = column && groups.find((other) => sameColumn(other.column, column));
      if (group) group.conditions.push(condition);
      else if (column) groups.push({ column, conditions: [condition] });
      else share *= this.guess(condition);
    }
    return share * product(groups.map((group) => this.sampled(group.column, group.conditions)));
  }

  /** Undefined for a column of a temporary table. */
  distinct(column: ColumnRef): number | undefined {
    return this.samplesOf(column)?.distinct;
  }

  private samplesOf({ relation, ordinal }: ColumnRef): ColumnSamples | undefined {
    const key = `${relation.id}.${ordinal}`;
    if (!this.samples.has(key)) {
      const step = this.steps.get(relation);
      const table = step?.source.kind === 'base' ? step.table : undefined;
      const { statistics } = this.prepared;
      this.samples.set(key, table && columnSamples(this.evidence, table, table.columns[ordinal], statistics.of(table)));
    }
    return this.samples.get(key);
  }

  private sampled(column: ColumnRef, conditions: readonly Expr[]): number {
    const guess = (): number => product(conditions.map((condition) => this.guess(condition)));
    const samples = this.samplesOf(column);
    const passes = samples?.values.length ? this.trySamples(samples.values, conditions) : undefined;
    if (!samples || !passes) return guess();
    const { values, nullShare } = samples;
    // One sample may be a chance hit on a rare value, so it tells no more than none.
    const share = passes.count > 1 ? passes.count / values.length : Math.min(guess(), 0.5 / values.length);
    return share * (1 - nullShare) + (passes.nulls ? nullShare : 0);
  }

  /** Undefined where the conditions cannot be evaluated. */
  private trySamples(values: readonly Value[], conditions: readonly Expr[]) {
    const { now, plan } = this.prepared;
    let current: Value = null;
    try {
      const environment = { column: () => () => current, now, settings: plan.statement.settings };
      const tests = conditions.map((condition) => compile(condition, environment));
      const passes = (value: Value): boolean => {
        current = value;
        return tests.every((test) => holds(test()));
      };
      return { count: values.filter(passes).length, nulls: passes(null) };
    } catch (error) {
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  }

  private guess(condition: Expr): number {
    const node = unwrap(condition);
    switch (node.kind) {
      case 'literal':
        return Number(holds(node.value));
      case 'guard':
      case 'and':
        return this.of(node.args);
      case 'or':
        return 1 - product(node.args.map((arg) => 1 - this.of([arg])));
      case 'not':
        return Math.max(GUESSES.equality, 1 - this.of(node.args));
      case 'comparison':
        if (node.operator === '<>') return 1 - this.equality(node);
        return node.operator === '=' || node.operator === '<=>' ? this.equality(node) : GUESSES.inequality;
      case 'in-list': {
        const share = Math.min(1, (node.args.length - 1) * this.equality(node.args[0]));
        return node.negated ? Math.max(GUESSES.equality, 1 - share) : share;
      }
      case 'is-null':
        return node.negated ? 1 - GUESSES.equality : GUESSES.equality;
      case 'between':
        return node.negated ? 1 - GUESSES.band : GUESSES.band;
      case 'like':
        return GUESSES.band;
      case 'match':
        return 1;
      default:
        return GUESSES.other;
    }
  }

  private equality(expr: Expr): number {
    const counts = columnsIn(expr).flatMap((column) => this.distinct(column) ?? []);
    return counts.length > 0 ? 1 / counts.reduce((a, b) => Math.max(a, b)) : GUESSES.equality;
  }
}
