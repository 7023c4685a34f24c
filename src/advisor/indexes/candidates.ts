// The indexes that might help a query: equalities first, then an order or one range, then columns that make it cover.
import type { Column, Index, Table } from '../../catalog/catalog.js';
import { MAX_KEY_BYTES } from '../../catalog/indexes.js';
import { createIndexDdl, type PrintedKeyPart } from '../../catalog/print.js';
import type { Relation, SortKey } from '../../expressions/expression.js';
import { unwrap } from '../../expressions/properties.js';
import type { BlockPlan, TableStep } from '../../plan/plan.js';
import type { Block } from '../../query/query.js';
import { aggregatesOf } from '../../query/walk.js';
import { quoteIdentifierIfNeeded as quoted } from '../../syntax/keywords.js';
import { isBlobLike, keyBytes } from '../../values/type-info.js';
import type { Predicate } from '../predicates.js';
import type { Selectivity } from '../work/selectivity.js';

export interface CandidatePart extends PrintedKeyPart {
  readonly column: Column;
}

export interface Candidate {
  readonly table: Table;
  readonly parts: readonly CandidatePart[];
  /** The same for candidates with the same table and parts. */
  readonly id: string;
  /** The invisible index that already has these parts. */
  readonly invisible?: Index;
}

const MOST_KEY_COLUMNS = 4;
const MOST_COVERING_COLUMNS = 6;
const MOST_COVERING_BYTES = 512;
/** The characters indexed of a column too long to index whole. */
const PREFIX_LENGTH = 64;
const LONGEST_NAME = 64;
/** Each further column must raise the gain by about this much to be worth its room. */
const COLUMN_DISCOUNT = 0.03;

export const discountedGain = (gain: number, { parts, invisible }: Candidate): number =>
  invisible ? gain : gain * (1 - COLUMN_DISCOUNT) ** parts.length;

const samePart = (a: CandidatePart, b: CandidatePart): boolean =>
  a.column.name === b.column.name && a.prefix === b.prefix && a.descending === b.descending;

export const startsWithParts = (parts: readonly CandidatePart[], start: readonly CandidatePart[]): boolean =>
  start.length <= parts.length && start.every((part, at) => samePart(part, parts[at]));

export const partLabel = ({ column, prefix, descending }: CandidatePart): string =>
  `${column.name}${prefix === undefined ? '' : `(${prefix})`}${descending ? ' DESC' : ''}`;

/** `taken` holds the names of other new indexes. */
export function freeIndexName(table: Table, wanted: string, taken: readonly string[] = []): string {
  const used = new Set([...table.indexes.map((index) => index.name), ...taken].map((name) => name.toLowerCase()));
  const stem = wanted.slice(0, LONGEST_NAME - 4);
  let name = stem;
  for (let number = 2; used.has(name.toLowerCase()); number++) name = `${stem}_${number}`;
  return name;
}

export const indexName = ({ table, parts, invisible }: Candidate, taken?: readonly string[]): string =>
  invisible?.name ?? freeIndexName(table, ['ix', ...parts.map((part) => part.column.name)].join('_'), taken);

export const makeVisibleDdl = (table: Table, index: Index): string =>
  `ALTER TABLE ${quoted(table.name)} ALTER INDEX ${quoted(index.name)} VISIBLE`;

export const candidateDdl = ({ table, parts, invisible }: Candidate, name: string): string =>
  invisible ? makeVisibleDdl(table, invisible) : createIndexDdl(table.name, name, parts);

function partsFor(column: Column, descending = false): CandidatePart[] {
  const { type } = column;
  if (type.kind === 'json' || type.kind === 'geometry' || column.visibility === 'hidden') return [];
  const tooLong = isBlobLike(type) || keyBytes(type) > MAX_KEY_BYTES / 2;
  return [{ column, descending, prefix: tooLong ? PREFIX_LENGTH : undefined }];
}

const bytesOf = (parts: readonly CandidatePart[]): number =>
  parts.reduce((sum, { column, prefix }) => sum + keyBytes(column.type, prefix), 0);

const withoutRepeats = (parts: readonly CandidatePart[]): CandidatePart[] =>
  parts.filter((part, at) => parts.findIndex((other) => other.column === part.column) === at);

/** An index can be read backwards, so only a mixed order needs DESC. */
function orderParts({ relation, table }: TableStep, keys: readonly SortKey[]): CandidatePart[] {
  const parts = keys.flatMap(({ expr, descending }) => {
    const key = unwrap(expr);
    const isOwn = key.kind === 'column' && key.relation === relation;
    return isOwn ? partsFor(table.columns[key.ordinal], descending !== keys[0].descending) : [];
  });
  return parts.length === keys.length && parts.every((part) => part.prefix === undefined) ? parts : [];
}

function ordersOf(block: Block): (readonly SortKey[])[] {
  const extremes = aggregatesOf(block).filter(({ name }) => name === 'min' || name === 'max');
  const groups = block.distinct && block.groupBy.length === 0 ? block.select.map((item) => item.expr) : block.groupBy;
  const grouping = [...groups, ...extremes.slice(0, 1).map((extreme) => extreme.args[0])];
  return [block.orderBy, grouping.map((expr) => ({ expr, descending: false }))];
}

function keysFor(step: TableStep, block: Block, predicates: readonly Predicate[], selectivity: Selectivity) {
  const usable = predicates.filter((predicate) => !predicate.obstacle);
  const shares = new Map(usable.map((predicate) => [predicate, selectivity.of([predicate.condition])]));
  usable.sort((a, b) => (shares.get(a) ?? 1) - (shares.get(b) ?? 1));
  const pick = (test: (predicate: Predicate) => boolean): CandidatePart[] =>
    withoutRepeats(usable.filter(test).flatMap(({ column }) => partsFor(step.table.columns[column.ordinal])));
  const required = (kind: Predicate['kind'], partner?: Relation): CandidatePart[] =>
    pick((predicate) => !predicate.optional && predicate.kind === kind && predicate.partner === partner);

  const equal = required('equality').slice(0, MOST_KEY_COLUMNS - 1);
  const lists = required('list');
  const ranges = required('range');
  const partners = new Set(usable.flatMap(({ partner }) => partner ?? []));
  const joins = [...partners].map((partner) => required('equality', partner)).filter((parts) => parts.length > 0);
  const orders = ordersOf(block)
    .map((keys) => orderParts(step, keys))
    .filter((parts) => parts.length > 0);
  return [
    [...equal, ...lists, ...ranges.slice(0, 1)],
    ...orders.map((order) => [...equal, ...order]),
    ...joins.flatMap((join) => [join, [...join, ...equal, ...ranges.slice(0, 1)]]),
    equal,
    ...ranges.slice(0, 2).map((range) => [...equal, range]),
    ...orders,
    ...pick(() => true).map((part) => [part]),
  ].map((parts) => withoutRepeats(parts).slice(0, MOST_KEY_COLUMNS));
}

/** The key followed by the other columns that the statement reads, or nothing if that would be too wide. */
function coveringKey({ table, readColumns }: TableStep, key: readonly CandidatePart[]): CandidatePart[] {
  const rest = readColumns
    .map((ordinal) => table.columns[ordinal])
    .filter((column) => !table.primaryKey?.parts.some((part) => part.column === column));
  const parts = withoutRepeats([...key, ...rest.map((column) => ({ column, descending: false }))]);
  const isWhole = parts.every(({ column, prefix }) => !prefix && partsFor(column).some((part) => !part.prefix));
  const isNarrow = parts.length <= MOST_COVERING_COLUMNS && readColumns.length < table.columns.length;
  return key.length > 0 && isWhole && isNarrow && bytesOf(parts) <= MOST_COVERING_BYTES ? parts : [];
}

/** InnoDB appends the primary key to every index, so naming it at the end adds nothing. */
function withoutImplied({ primaryKey }: Table, parts: readonly CandidatePart[]): readonly CandidatePart[] {
  const implied = primaryKey?.parts ?? [];
  const at = parts.findIndex((_, from) => startsWithParts(implied, parts.slice(from)));
  return at < 0 ? parts : parts.slice(0, at);
}

/** The most promising first. Those that a visible index already provides are left out. */
export function candidatesFor(
  step: TableStep,
  { block }: BlockPlan,
  predicates: readonly Predicate[],
  selectivity: Selectivity,
): Candidate[] {
  const { table } = step;
  const keys = keysFor(step, block, predicates, selectivity);
  const found = new Map<string, Candidate>();
  for (const key of [...keys, ...keys.map((each) => coveringKey(step, each))]) {
    const parts = withoutImplied(table, key);
    if (parts.length === 0 || bytesOf(parts) > MAX_KEY_BYTES) continue;
    const existing = table.indexes.filter((index) => index.kind === 'btree' && startsWithParts(index.parts, parts));
    if (existing.some((index) => index.visible)) continue;
    const [invisible] = existing;
    const id = JSON.stringify([table.name, ...(invisible?.parts ?? parts).map(partLabel)]);
    found.set(id, { table, parts: invisible?.parts ?? parts, id, invisible });
  }
  return [...found.values()];
}
