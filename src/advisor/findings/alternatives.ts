// The choices that the optimizer weighed, read from its trace.
import { isObject } from '../../statistics/shapes.js';
import type { TraceDocument } from '../../trace/trace.js';

/** One way to read a table by its constant conditions. Without `index`, the table scan. */
export interface AccessOption {
  readonly index?: string;
  readonly rows: number;
  readonly cost: number;
}

export interface JoinOption {
  readonly aliases: readonly string[];
  readonly cost: number;
}

export interface BlockAlternatives {
  /** By alias. */
  readonly accesses: Map<string, AccessOption[]>;
  /** The join orders that were costed, whole or in part. */
  readonly joins: JoinOption[];
}

type Fields = Readonly<Record<string, unknown>>;

const fieldsOf = (value: unknown): Fields => (isObject(value) ? value : {});
const itemsOf = (value: unknown): Fields[] => (Array.isArray(value) ? value.map(fieldsOf) : []);

/** A trace names a table by its quoted name, then its quoted alias if that differs. */
const aliasIn = (name: unknown): string =>
  (
    String(name)
      .match(/`(?:[^`]|``)*`/g)
      ?.at(-1) ?? ''
  )
    .slice(1, -1)
    .replaceAll('``', '`');

function accessOptions(analysis: Fields): AccessOption[] {
  const ranges = itemsOf(fieldsOf(analysis.analyzing_range_alternatives).range_scan_alternatives);
  return [fieldsOf(analysis.table_scan), ...ranges].flatMap(({ index, rows, cost }) =>
    typeof rows === 'number' && typeof cost === 'number'
      ? [{ index: typeof index === 'string' ? index : undefined, rows, cost }]
      : [],
  );
}

function visit(value: unknown, around: BlockAlternatives, blocks: Map<number, BlockAlternatives>): void {
  if (Array.isArray(value)) for (const item of value) visit(item, around, blocks);
  if (!isObject(value)) return;
  const { 'select#': number, table, range_analysis: analysis, plan_prefix: prefix } = value;
  let block = around;
  if (typeof number === 'number') blocks.set(number, (block = blocks.get(number) ?? emptyBlock()));
  if (isObject(analysis) && !block.accesses.has(aliasIn(table)))
    block.accesses.set(aliasIn(table), accessOptions(analysis));
  const cost = value.new_cost_for_plan ?? value.cost_for_plan;
  if (Array.isArray(prefix) && typeof cost === 'number')
    block.joins.push({ aliases: [...prefix, table].map(aliasIn), cost });
  for (const child of Object.values(value)) visit(child, block, blocks);
}

const emptyBlock = (): BlockAlternatives => ({ accesses: new Map(), joins: [] });

/** By block number. A single-table UPDATE or DELETE traces its steps outside any block. */
export function readAlternatives(trace: TraceDocument | undefined): Map<number, BlockAlternatives> {
  const outermost = emptyBlock();
  const blocks = new Map([[1, outermost]]);
  visit(trace?.steps, outermost, blocks);
  return blocks;
}
