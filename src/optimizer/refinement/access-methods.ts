// Turns what the search chose for each table into its access, with the adjustments that MySQL makes without costing.
import type { Index } from '../../catalog/catalog.js';
import type { Access, LookupAccess, LookupKey } from '../../plan/access.js';
import type { TraceList } from '../../trace/trace.js';
import { indexOf, keyBytesOf } from '../access/range-access.js';
import { neverMatchesNull } from '../joins/best-lookup.js';
import type { JoinGraph } from '../tables/join-graph.js';
import { type IndexLookups, type JoinTable, type LookupCandidate, OUTER_REFERENCE } from '../tables/join-table.js';
import { tracedName } from '../tables/traced-name.js';
import type { Equalities } from './equalities.js';
import { type Refinement, type Step, TABLE_SCAN } from './step.js';

export class LookupBuilder {
  constructor(
    private readonly graph: JoinGraph,
    private readonly equalities: Equalities,
    private readonly outerReferences: boolean,
  ) {}

  /** Binds each leading part to its first available candidate. Undefined if the first part has none. */
  build({ table, before }: Step, { index, parts }: IndexLookups): LookupAccess | undefined {
    const { graph, equalities } = this;
    const available = this.outerReferences ? before : before.without(OUTER_REFERENCE);
    const chosen: LookupCandidate[] = [];
    const keys: LookupKey[] = [];
    for (const candidates of parts) {
      const readable = ({ value, tables }: LookupCandidate) =>
        tables.isSubsetOf(available) ? value : equalities.exposed(value);
      const candidate = candidates.find(
        (one) => graph.tablesOf(readable(one)).isSubsetOf(available) && !(one.orNull && keys.some((key) => key.orNull)),
      );
      if (!candidate) break;
      const value = equalities.lookupValue(readable(candidate));
      const { nullRejecting, scanOnNull } = candidate;
      const orNull = candidate.orNull && index.extendedParts[keys.length].column.nullable;
      chosen.push(candidate);
      keys.push({ value, nullRejecting, orNull, scanOnNull, constant: graph.needs(value).isEmpty });
    }
    if (keys.length === 0) return undefined;
    return { kind: 'lookup', type: lookupType(table, index, chosen, keys), index, keys, backward: false };
  }
}

function lookupType(
  table: JoinTable,
  index: Index,
  chosen: readonly LookupCandidate[],
  keys: readonly LookupKey[],
): LookupAccess['type'] {
  if (keys.some((key) => key.orNull)) return 'ref_or_null';
  const parts = table.profile.partsOf(index);
  const holdsPrimaryKey =
    table.profile.settings.optimizer_switch.use_index_extensions &&
    table.profile.table.primaryKey?.parts.every(({ column }) =>
      parts.some((part) => part.column === column && part.prefix === undefined),
    );
  const unique = keys.length === parts.length && (index.unique || holdsPrimaryKey);
  if (!unique || !chosen.every((candidate) => neverMatchesNull(table, candidate))) return 'ref';
  return keys.every((key) => key.constant) ? 'const' : 'eq_ref';
}

export function chooseAccessMethods({ sequences }: Refinement, lookups: LookupBuilder, trace?: TraceList): void {
  for (const sequence of sequences) {
    for (const step of sequence.steps) step.access = lookupOf(step, lookups, trace) ?? scanOf(step);
  }
}

function lookupOf(step: Step, lookups: LookupBuilder, trace?: TraceList): Access | undefined {
  const { table, placement } = step;
  const { range } = table;
  if (!placement.lookup) return undefined;
  const { index, match } = placement.lookup;
  const access: Access | undefined = match ? { kind: 'fulltext', index, match } : lookups.build(step, placement.lookup);
  if (access?.kind === 'lookup' && range && indexOf(range) === index && isOutdone(access, keyBytesOf(range))) {
    const change = {
      table: tracedName(table),
      index: index.name,
      old_type: 'ref',
      new_type: 'range',
      cause: 'uses_more_keyparts',
    };
    trace?.item({ access_type_changed: change });
    step.stale = 'access';
    step.keepsRange = true;
    return range;
  }
  if (access) table.range = undefined;
  if (access?.kind === 'lookup' && (access.type === 'eq_ref' || access.type === 'const')) step.rows = 1;
  return access;
}

/** A lookup on constants gives way to a range that uses more of the same index. */
export function isOutdone({ type, index, keys }: LookupAccess, rangeKeyBytes: number): boolean {
  const bytes = keys.reduce((sum, _, at) => sum + index.extendedParts[at].bytes, 0);
  return type === 'ref' && keys.every((key) => key.constant) && bytes < rangeKeyBytes;
}

function scanOf({ table, placement: { looseScan } }: Step): Access {
  if (looseScan && table.range && indexOf(table.range) !== looseScan.index) table.range = undefined;
  const index = looseScan?.index ?? (table.profile.isTarget ? undefined : table.profile.shortestCovering);
  return table.range ?? (index ? { kind: 'index-scan', index, backward: false } : TABLE_SCAN);
}
