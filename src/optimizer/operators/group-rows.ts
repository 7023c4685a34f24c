// How many rows an aggregation is expected to give.
import type { ColumnRef, Expr } from '../../expressions/expression.js';
import { unwrap } from '../../expressions/properties.js';
import type { TableStep } from '../../plan/plan.js';

/** Up to the first of these input sizes the square root is used, and from the second the statistics. */
const FEW_ROWS = [10, 11] as const;
/** Columns are taken to be partly correlated. */
const CORRELATION_EXPONENT = 0.67;
const SEVERAL_TERMS_EXPONENT = 0.9;
const ONE_GROUP = [1.01, 1.02] as const;
const MANY_GROUPS = [50, 55] as const;

export function groupRows(terms: readonly Expr[], rollup: boolean, input: number, steps: readonly TableStep[]): number {
  const groups = input < 1 ? input : blend(input, FEW_ROWS, Math.sqrt, (rows) => distinctRows(terms, rows, steps));
  return rollup ? groups + rollupRows(terms, groups, steps) : groups;
}

type Formula = (x: number) => number;

/** `low` up to the gap, `high` beyond it, and a weighted mean of both within it. */
function blend(x: number, [from, to]: readonly [number, number], low: Formula, high: Formula): number {
  if (x <= from) return low(x);
  if (x >= to) return high(x);
  const weight = (x - from) / (to - from);
  return low(x) * (1 - weight) + high(x) * weight;
}

function rollupRows(terms: readonly Expr[], groups: number, steps: readonly TableStep[]): number {
  const geometric: Formula = (rows) => (1 - rows) / (1 - rows ** (1 / terms.length));
  const perPrefix: Formula = (rows) =>
    terms.slice(1).reduce((sum, _, at) => sum + distinctRows(terms.slice(0, at + 1), rows, steps), 1);
  return blend(
    groups,
    ONE_GROUP,
    (rows) => rows * terms.length,
    (rows) => blend(rows, MANY_GROUPS, geometric, perPrefix),
  );
}

function distinctRows(terms: readonly Expr[], input: number, steps: readonly TableStep[]): number {
  const columns = terms.map(bareTerm).filter((term) => term.kind === 'column');
  const expressions = terms.length - columns.length;
  const counts = distinctCounts(columns, steps);
  const largest = Math.max(1, ...counts);
  const product = counts.reduce((a, b) => a * b, 1);
  const rows = largest * (product / largest) ** CORRELATION_EXPONENT * input ** (expressions / (expressions + 1));
  const several = counts.length > 1 || (counts.length === 1 && expressions > 0);
  return Math.min(rows, several ? input ** SEVERAL_TERMS_EXPONENT : input);
}

const bareTerm = (term: Expr): Expr => unwrap(term.kind === 'wrapper' && term.role === 'rollup' ? term.args[0] : term);

/** One count for each run of columns that an index leads with, and one for every other column. */
function distinctCounts(columns: readonly ColumnRef[], steps: readonly TableStep[]): number[] {
  const counts: number[] = [];
  for (const step of steps) {
    const unused = new Set(columns.filter(({ relation }) => relation === step.relation).map(({ ordinal }) => ordinal));
    while (unused.size > 0) {
      const count = takeLongestPrefix(step, unused);
      if (count === undefined) break;
      counts.push(count);
    }
    for (const ordinal of unused) counts.push(columnCount(step, ordinal));
  }
  return counts;
}

function takeLongestPrefix({ source, table }: TableStep, unused: Set<number>): number | undefined {
  if (source.kind !== 'base') return undefined;
  let [best, bestParts] = [table.indexes[0], 0];
  for (const index of table.indexes) {
    if (index.kind !== 'btree') continue;
    const firstOther = index.parts.findIndex(({ column }) => !unused.has(column.ordinal));
    const parts = firstOther < 0 ? index.parts.length : firstOther;
    if (parts > bestParts) [best, bestParts] = [index, parts];
  }
  if (bestParts === 0) return undefined;
  for (const { column } of best.parts.slice(0, bestParts)) unused.delete(column.ordinal);
  return Math.fround(source.statistics.rows / source.statistics.rowsPerKey(best, bestParts));
}

function columnCount({ source, table, rows }: TableStep, ordinal: number): number {
  if (source.kind !== 'base') return Math.sqrt(source.kind === 'derived' ? source.plan.rows : rows);
  const histogram = source.statistics.histogram(table.columns[ordinal]);
  if (!histogram) return Math.sqrt(source.statistics.rows);
  return histogram.distinctValues + (histogram.nullFraction > 0 ? 1 : 0);
}
