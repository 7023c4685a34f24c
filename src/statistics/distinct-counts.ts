// Distinct counts that no statistic states: for a hypothetical index, and for a table at another size.
import type { Column, KeyPart, Table } from '../catalog/catalog.js';
import { distinctAmong } from './distribution.js';
import { sameColumnPart, type TableFacts } from './table-facts.js';

const GUESSED_ROWS_PER_VALUE = 10;
/** InnoDB samples its distinct counts, so even a unique key's may fall this short of the rows. */
const NEARLY_UNIQUE = 0.9;
const BISECTIONS = 50;

/** A figure for another table, by name. */
type TableFigure = (table: string) => number | undefined;

export interface DistinctEstimate {
  readonly distinct: number;
  readonly guessed: boolean;
}

const includesAll = (parts: readonly KeyPart[], wanted: readonly KeyPart[]): boolean =>
  wanted.every((each) => parts.some((part) => sameColumnPart(part, each)));

const referencedTable = (table: Table, column: Column): string | undefined =>
  table.foreignKeys.find((key) => key.columns.length === 1 && key.columns[0].name === column.name)?.referencedTable;

/** No two rows can agree on these parts, NULLs aside. */
const holdsUniqueKey = (table: Table, parts: readonly KeyPart[]): boolean =>
  table.indexes.some((index) => index.unique && includesAll(parts, index.parts));

function guessDistinct(table: Table, column: Column, rows: number, rowsOf: TableFigure): number {
  const { type } = column;
  if (type.kind === 'enum') return type.members.length;
  if (type.kind === 'bit') return 2 ** type.bits;
  const parent = referencedTable(table, column);
  const parentRows = parent === undefined ? undefined : rowsOf(parent);
  if (parentRows !== undefined) return distinctAmong(rows, parentRows);
  const isFlag = type.kind === 'integer' && type.bytes === 1 && type.length === 1;
  return Math.min(rows / GUESSED_ROWS_PER_VALUE, isFlag ? 2 : type.kind === 'integer' ? 256 ** type.bytes : Infinity);
}

/** The counted prefixes of the described table's indexes. */
const countedPrefixes = (facts: TableFacts): { parts: readonly KeyPart[]; distinct: number }[] =>
  facts.table.indexes.flatMap((index) =>
    (facts.indexEntry(index)?.distinct ?? [])
      .slice(0, index.extendedParts.length)
      .map((distinct, at) => ({ parts: index.extendedParts.slice(0, at + 1), distinct })),
  );

/** Starts from the largest counted subset of the parts and takes the other columns to be independent of it. */
export function estimateDistinct(
  facts: TableFacts,
  table: Table,
  parts: readonly KeyPart[],
  rows: number,
  rowsOf: TableFigure,
): DistinctEstimate {
  const counted = countedPrefixes(facts);
  const subset = counted
    .filter((each) => includesAll(parts, each.parts))
    .sort((a, b) => b.parts.length - a.parts.length || b.distinct - a.distinct)
    .at(0);
  const others = parts.filter((part) => !includesAll(subset?.parts ?? [], [part]));
  const known = others.map((part) => facts.distinctOf(part));
  const guessed = known.includes(undefined);
  if (holdsUniqueKey(table, parts) && (guessed || parts.length > 1)) return { distinct: rows, guessed: false };

  const factors = others.map(({ column }, at) => known[at] ?? guessDistinct(table, column, rows, rowsOf));
  if (subset) factors.push(subset.distinct);
  const combinations = factors.reduce((product, factor) => product * Math.max(1, factor), 1);
  const ceilings = counted.filter((each) => includesAll(each.parts, parts)).map((each) => each.distinct);
  return { distinct: Math.min(rows, ...ceilings, Math.max(1, distinctAmong(rows, combinations), ...factors)), guessed };
}

/** How many values there must be to draw from, for `rows` rows to show `distinct` of them. */
function domainBehind(distinct: number, rows: number): number {
  let low = distinct;
  let high = rows * rows;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = Math.sqrt(low * high);
    if (distinctAmong(rows, middle) < distinct) low = middle;
    else high = middle;
  }
  return high;
}

/** How the values that a column can take multiply when its table grows by `factor`. */
export function domainGrowth(table: Table, column: Column, factor: number, factorOf: TableFigure): number {
  if (column.type.kind !== 'integer' && column.type.kind !== 'string') return 1;
  const parent = referencedTable(table, column);
  if (parent !== undefined) return factorOf(parent) ?? 1;
  const isKey = table.primaryKey?.parts[0].column.name === column.name || column.autoIncrement;
  return isKey ? factor : 1;
}

/**
 * The distinct values at `factor` times the rows. Values seen only once or twice suggest many more to come, so
 * near-unique columns grow; a column whose every value is common stays as it is, unless its domain grows.
 */
export function grownDistinct(distinct: number, rows: number, factor: number, growth: number): number {
  if (factor === 1 || distinct === 0) return distinct;
  if (distinct >= rows * NEARLY_UNIQUE) return Math.max(1, distinct * factor);
  return Math.max(1, distinctAmong(rows * factor, domainBehind(distinct, rows) * growth));
}
