// Sorts a block's indexable predicates by table, index and key part.
import type { Index } from '../../catalog/catalog.js';
import type { Constants } from '../../expressions/constants.js';
import type { Expr, Match } from '../../expressions/expression.js';
import { conjuncts } from '../../expressions/walk.js';
import { partName } from '../../ranges/print.js';
import type { TraceList } from '../../trace/trace.js';
import { traceText } from '../conditions/trace-text.js';
import { indexMapOf } from '../tables/index-map.js';
import type { JoinGraph } from '../tables/join-graph.js';
import { type IndexLookups, type JoinTable, type LookupCandidate, NON_TABLES } from '../tables/join-table.js';
import { tracedName } from '../tables/traced-name.js';
import type { IndexableConditions, IndexablePredicate } from './indexable-predicates.js';

export function assignLookups(
  graph: JoinGraph,
  { predicates, candidates }: IndexableConditions,
  constants: Constants,
  trace?: TraceList,
): void {
  for (const predicate of predicates) notePredicate(predicate);
  const byTable = graph.tables.map((): LookupCandidate[] => []);
  for (const candidate of candidates) byTable[graph.tablesOf(candidate.column).first].push(candidate);
  for (const table of graph.tables) table.lookups = lookupsOf(table, byTable[table.number]);
  for (const conjunct of conjuncts(graph.where)) {
    addFulltextLookup(graph, searchIn(conjunct, constants));
    noteNotExists(graph, conjunct);
  }
  if (graph.where || graph.outerJoins.length > 0) trace?.item({ ref_optimizer_key_uses: graph.tables.flatMap(traced) });
}

/** The usable indexes that start with a predicate's column. */
export function indexesLedBy({ table: { profile }, column }: Pick<IndexablePredicate, 'table' | 'column'>) {
  return indexMapOf(profile.table).leading[column.ordinal].intersect(profile.hints.usable.join);
}

function notePredicate(predicate: IndexablePredicate): void {
  const { table, column, tables } = predicate;
  if (indexMapOf(table.profile.table).declaring[column.ordinal].isEmpty) return;
  const indexes = indexesLedBy(predicate);
  table.possibleKeys = table.possibleKeys.union(indexes);
  table.keyDependsOn = table.keyDependsOn.union(tables);
  if (tables.isEmpty) table.constantKeys = table.constantKeys.union(indexes);
}

const usesTables = (candidate: LookupCandidate): number => +!candidate.tables.isSubsetOf(NON_TABLES);
const byPreference = (a: LookupCandidate, b: LookupCandidate): number =>
  usesTables(a) - usesTables(b) || +a.orNull - +b.orNull;

function lookupsOf(table: JoinTable, candidates: LookupCandidate[]): IndexLookups[] {
  const lookups: IndexLookups[] = [];
  if (candidates.length === 0) return lookups;
  const { profile } = table;
  const byColumn: (LookupCandidate[] | undefined)[] = [];
  for (const candidate of candidates.sort(byPreference)) {
    const list = (byColumn[candidate.column.ordinal] ??= []);
    if (!list.at(-1)?.tables.isEmpty) list.push(candidate);
  }
  for (const index of profile.table.indexes) {
    if (index.kind !== 'btree' || !profile.hints.usable.join.has(index.number)) continue;
    const parts: LookupCandidate[][] = [];
    let constantParts = 0;
    for (const [position, part] of profile.partsOf(index).entries()) {
      const list = byColumn[part.column.ordinal];
      if (!list) continue;
      if (list.some(({ tables, orNull }) => tables.isEmpty && !orNull)) constantParts |= 1 << position;
      if (parts.length === position) parts.push(list);
    }
    table.constantParts[index.number] = constantParts;
    if (parts.length > 0) lookups.push({ index, parts, match: undefined });
  }
  return lookups;
}

/** The MATCH of a conjunct that only rows with a positive relevance can meet. */
function searchIn(conjunct: Expr, constants: Constants): Match | undefined {
  if (conjunct.kind === 'match') return conjunct;
  if (conjunct.kind !== 'comparison') return undefined;
  const mirrored = conjunct.args[1].kind === 'match';
  const [match, bound] = mirrored ? conjunct.args.toReversed() : conjunct.args;
  if (match.kind !== 'match' || !constants.isConstant(bound)) return undefined;
  const least = Number(constants.valueOf(bound) ?? NaN);
  const [above, atLeast] = mirrored ? ['<', '<='] : ['>', '>='];
  const { operator } = conjunct;
  const positive = (operator === above && least >= 0) || (operator === atLeast && least > 0);
  return positive || (operator === '<>' && least === 0) ? match : undefined;
}

function addFulltextLookup(graph: JoinGraph, match?: Match): void {
  const table = match && graph.tables[graph.tablesOf(match.args[1]).first];
  if (!table || table.outerJoin || !table.profile.hints.usable.join.has(match.index)) return;
  const index: Index = table.profile.table.indexes[match.index];
  table.lookups = [...table.lookups, { index, parts: [], match }];
  table.possibleKeys = table.possibleKeys.with(index.number);
}

/** `LEFT JOIN t … WHERE t.c IS NULL` on a NOT NULL column rejects every row that has a match. */
function noteNotExists(graph: JoinGraph, conjunct: Expr): void {
  const [column] = conjunct.args;
  if (conjunct.kind !== 'is-null' || conjunct.negated || column.kind !== 'column') return;
  const table = graph.tableOf(column.relation);
  if (table?.outerJoin?.tables.size === 1 && !column.relation.columns[column.ordinal].nullable) table.notExists = true;
}

function traced(table: JoinTable) {
  const use = (field: string, value: Expr, nullRejecting: boolean) => ({
    table: tracedName(table),
    field,
    equals: traceText(value),
    null_rejecting: nullRejecting,
  });
  return table.lookups.flatMap(({ index, parts, match }) =>
    match
      ? use('<fulltext>', match, false)
      : parts.flatMap((part, at) =>
          part.map((key) => use(partName(index.extendedParts[at]), key.value, key.nullRejecting)),
        ),
  );
}
