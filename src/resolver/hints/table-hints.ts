// Resolves USE, FORCE and IGNORE INDEX and the optimizer hints of one table to sets of its indexes.
import type { Index, Table } from '../../catalog/catalog.js';
import { findNamed } from '../../catalog/names.js';
import type { IndexSwitch, TableHints } from '../../query/query.js';
import { BitSet, type IndexSet } from '../../support/bit-set.js';
import { SqlError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type * as ast from '../../syntax/ast.js';
import type { Resolution } from '../resolution.js';

type Use = 'join' | 'group' | 'order';
type Draft = { -readonly [Key in keyof TableHints]: TableHints[Key] };

const USES: readonly Use[] = ['join', 'group', 'order'];
const NOT_FORCED = { join: false, group: false, order: false };
/** A derived table's indexes are made later, and hints do not restrict them. */
const EVERY_INDEX = new BitSet(-1, -1);

const USES_OF_HINT: Partial<Record<ast.IndexLevelHint['name'], readonly Use[]>> = {
  index: USES,
  join_index: ['join'],
  group_index: ['group'],
  order_index: ['order'],
};

/** An instruction to use, force or ignore some indexes, in either syntax. */
interface Choice {
  readonly action: ast.IndexHint['action'];
  readonly uses: readonly Use[];
  readonly indexes: IndexSet;
}

/** `table` is absent for a derived table. */
export function resolveTableHints(
  resolution: Resolution,
  block: number,
  alias: string,
  table?: Table,
  indexHints: readonly ast.IndexHint[] = [],
): TableHints {
  const seesInvisible = resolution.settings.optimizer_switch.use_invisible_indexes;
  const indexes = table?.indexes.filter((index) => index.visible || seesInvisible) ?? [];
  const all = table ? BitSet.from(indexes) : EVERY_INDEX;
  const hints: Draft = { usable: { join: all, group: all, order: all }, forced: NOT_FORCED };
  const written = writtenChoices(indexHints, indexes, alias);
  const hinted: Choice[] = [];
  for (const hint of resolution.hints.forTable(block, alias)) {
    if (hint.kind === 'table') {
      if (hint.name === 'bnl') hints.blockNestedLoop = hint.enabled;
      else if (hint.name === 'bka') hints.batchedKeyAccess = hint.enabled;
      continue;
    }
    const named = table && hintedIndexes(resolution, hint, indexes);
    const uses = USES_OF_HINT[hint.name];
    if (named && uses) hinted.push({ action: hint.enabled ? 'force' : 'ignore', uses, indexes: named });
    else if (named) applyAccessHint(resolution, hints, hint, named);
  }
  // Optimizer hints supersede the older syntax.
  const choices = hinted.length > 0 ? hinted : written;
  return choices.length > 0 ? { ...hints, ...applyChoices(choices, all) } : hints;
}

function writtenChoices(indexHints: readonly ast.IndexHint[], indexes: readonly Index[], alias: string): Choice[] {
  const force = indexHints.find((hint) => hint.action === 'force');
  if (force && indexHints.some((hint) => hint.action === 'use')) {
    throw new SqlError(1221, 'USE INDEX and FORCE INDEX cannot be combined for one table', force.offset);
  }
  return indexHints.map(({ action, scope, indexes: names, offset }) => {
    const named = names.map((name) => {
      const index = findNamed(indexes, name) ?? indexAbbreviated(name, indexes);
      if (index) return index;
      throw new SqlError(1176, `Table '${alias}' has no ${describeMissing(name, indexes)}`, offset);
    });
    return { action, uses: scope ? [scope] : USES, indexes: BitSet.from(named) };
  });
}

function indexAbbreviated(name: string, indexes: readonly Index[]): Index | undefined {
  const matches = indexes.filter((index) => index.name.toLowerCase().startsWith(name.toLowerCase()));
  return matches.length === 1 ? matches[0] : undefined;
}

function describeMissing(name: string, indexes: readonly Index[]): string {
  const names = indexes.map((index) => index.name);
  return `visible index '${name}'${didYouMean(name, names)}`;
}

/** Undefined when the hint cannot apply. */
function hintedIndexes(
  resolution: Resolution,
  hint: ast.IndexLevelHint,
  indexes: readonly Index[],
): IndexSet | undefined {
  if (hint.indexes.length === 0) return BitSet.from(indexes);
  let named = BitSet.EMPTY;
  for (const name of hint.indexes) {
    const index = findNamed(indexes, name);
    if (index) named = named.with(index.number);
    else resolution.hints.ignore(hint, `'${hint.table.alias}' has no ${describeMissing(name, indexes)}`);
  }
  const allOrNothing = hint.name === 'index_merge' && named.size < hint.indexes.length;
  return named.isEmpty || allOrNothing ? undefined : named;
}

function switched(before: IndexSwitch | undefined, enabled: boolean, indexes: IndexSet): IndexSwitch {
  const { on, off } = before ?? { on: BitSet.EMPTY, off: BitSet.EMPTY };
  return enabled ? { on: on.union(indexes.minus(off)), off } : { on, off: off.union(indexes.minus(on)) };
}

function applyAccessHint(resolution: Resolution, hints: Draft, hint: ast.IndexLevelHint, indexes: IndexSet): void {
  switch (hint.name) {
    case 'index_merge':
      if (hint.enabled && hint.indexes.length === 1) resolution.hints.ignore(hint, 'a merge needs two indexes', 3614);
      else hints.indexMerge = { ...switched(undefined, hint.enabled, indexes), named: hint.indexes.length > 0 };
      break;
    case 'skip_scan':
      hints.skipScan = switched(undefined, hint.enabled, indexes);
      break;
    case 'mrr':
      hints.multiRangeRead = switched(hints.multiRangeRead, hint.enabled, indexes);
      break;
    case 'icp':
      hints.noConditionPushdown = indexes.union(hints.noConditionPushdown ?? BitSet.EMPTY);
      break;
    case 'range_optimization':
      hints.noRanges = indexes.union(hints.noRanges ?? BitSet.EMPTY);
  }
}

function applyChoices(choices: readonly Choice[], all: IndexSet): Pick<TableHints, 'usable' | 'forced'> {
  const usableFor = (use: Use): IndexSet => {
    let chosen: IndexSet | undefined;
    let ignored = BitSet.EMPTY;
    for (const { action, uses, indexes } of choices) {
      if (!uses.includes(use)) continue;
      if (action === 'ignore') ignored = ignored.union(indexes);
      else chosen = indexes.union(chosen ?? BitSet.EMPTY);
    }
    return (chosen ?? all).minus(ignored);
  };
  const forcing = choices.filter((choice) => choice.action === 'force');
  const forcedFor = (use: Use): boolean => forcing.some((choice) => choice.uses.includes(use));
  return {
    usable: { join: usableFor('join'), group: usableFor('group'), order: usableFor('order') },
    // Forcing an index for any purpose makes a table scan look expensive.
    forced: { join: forcing.length > 0, group: forcedFor('group'), order: forcedFor('order') },
  };
}
