import { BitSet, type TableSet } from '../../support/bit-set.js';
import type { TraceList } from '../../trace/trace.js';
import { GUESSED_ROWS_PER_KEY } from '../cost/join-costs.js';
import { pageCost } from '../cost/table-costs.js';
import type { JoinGraph } from '../tables/join-graph.js';
import {
  type IndexLookups,
  type JoinTable,
  type LookupCandidate,
  NON_TABLES,
  OUTER_REFERENCE,
} from '../tables/join-table.js';
import { boundGuessedKeys, type KeyBinding, probeCost, rowsForKeyPrefix, rowsForWholeKey } from './lookup-rows.js';
import { distinctKeys, type Placement } from './placement.js';
import type { TableTally } from './table-tally.js';

/** A better class of lookup wins whatever it costs. */
const enum Rank {
  PrimaryKey,
  Unique,
  Other,
}

/** A source table is taken to supply at least this many distinct values. */
const MIN_SOURCE_VALUES = 100;

export type LookupListener = (lookups: IndexLookups, boundMask: number, fanout: number, readCost: number) => void;

/** Finds a table's best index lookup after some prefix of tables. Its fields hold the latest answer. */
export class LookupChooser {
  best: IndexLookups | undefined = undefined;
  parts = 0;
  fanout = 0;
  readCost = 0;
  feeding: TableSet = BitSet.EMPTY;

  private readonly binding: KeyBinding = { parts: 0, constantMask: 0, orNullMask: 0, varies: false, guessedKeys: 0 };
  private boundMask = 0;
  private neverNullMask = 0;
  private boundFeeding: TableSet = BitSet.EMPTY;
  /** A const table that found no row leaves no keys to look up. */
  private readonly keyScale: number;

  constructor(
    private readonly graph: JoinGraph,
    private readonly placements: readonly Placement[],
  ) {
    this.keyScale = graph.constTables.some((table) => table.constAccess?.missing === 'unique row not found') ? 0 : 1;
  }

  /** With a `listener`, every index is costed and reported, even those that cannot win. */
  choose(
    table: JoinTable,
    depth: number,
    prefixRows: number,
    available: TableTally,
    trace?: TraceList,
    listener?: LookupListener,
  ): void {
    const { binding } = this;
    const { profile } = table;
    let bestRank = Rank.Other;
    let bestCost = Infinity;
    this.best = undefined;
    binding.guessedKeys = Math.floor(table.rows / GUESSED_ROWS_PER_KEY);

    for (const lookups of table.lookups) {
      const { index, match } = lookups;
      this.bind(table, lookups, depth, available);
      const bound = !match && binding.parts === profile.partsOf(index).length;
      const whole = bound && binding.orNullMask === 0;
      const unique = bound && index.unique && this.neverNullMask === this.boundMask;
      const rank = !unique ? Rank.Other : index === profile.table.primaryKey ? Rank.PrimaryKey : Rank.Unique;
      const entry = trace?.item({ access_type: match ? 'fulltext' : unique ? 'eq_ref' : 'ref', index: index.name });
      if (rank > bestRank && !listener) {
        entry?.set({ chosen: false, cause: 'heuristic_eqref_already_found' });
        continue;
      }
      if (!match && (binding.parts === 0 || (!whole && index.unique && table.isTemporary))) {
        entry?.set({ usable: false, chosen: false });
        continue;
      }

      const single = (unique && whole) || match !== undefined;
      const fanout = single ? 1 : (whole ? rowsForWholeKey : rowsForKeyPrefix)(table, index, binding);
      if (fanout === undefined) {
        entry?.set({ chosen: false, cause: 'range_uses_more_keyparts' });
        continue;
      }
      const readCost = single
        ? this.keyScale * distinctKeys(this.placements, depth, this.boundFeeding) * pageCost(profile, 1)
        : prefixRows * probeCost(table, index, Math.min(fanout, profile.settings.max_seeks_for_key));
      const cost = readCost + prefixRows * profile.settings.row_evaluate_cost * fanout;
      listener?.(lookups, this.boundMask, fanout, readCost);

      const chosen = rank < bestRank || (rank === bestRank && cost < bestCost);
      entry?.set({ rows: fanout, cost, chosen });
      if (!chosen) continue;
      bestRank = rank;
      bestCost = cost;
      this.best = lookups;
      this.parts = binding.parts;
      this.fanout = fanout;
      this.readCost = readCost;
      this.feeding = this.boundFeeding;
      if (rank === Rank.PrimaryKey) {
        entry?.set({ cause: 'clustered_pk_chosen_by_heuristics' });
        if (!listener) return;
      }
    }
  }

  /** Works out which parts of an index the available tables bind, and which tables feed them. */
  private bind(table: JoinTable, { parts }: IndexLookups, depth: number, available: TableTally): void {
    const { binding } = this;
    const { constSet } = this.graph;
    let feeding = BitSet.EMPTY;
    binding.parts = binding.constantMask = binding.orNullMask = this.boundMask = this.neverNullMask = 0;

    for (let position = 0; position < parts.length; position++) {
      const bit = 1 << position;
      let source: TableSet | undefined;
      let fewestKeys = -1;
      for (const candidate of parts[position]) {
        if (!available.holdsAll(candidate.tables) || (candidate.orNull && binding.orNullMask !== 0)) continue;
        const tables = candidate.tables.minus(constSet);
        if (tables.isEmpty) binding.constantMask |= bit;
        if (candidate.orNull) binding.orNullMask |= bit;
        if (neverMatchesNull(table, candidate)) this.neverNullMask |= bit;
        if (table.isTemporary) this.lowerGuessedKeys(candidate);
        if (!source) {
          source = tables;
          continue;
        }
        if (fewestKeys < 0) fewestKeys = distinctKeys(this.placements, depth, feeding, source);
        const keys = distinctKeys(this.placements, depth, feeding, tables);
        if (keys < fewestKeys) {
          fewestKeys = keys;
          source = tables;
        }
      }
      if (!source && position === 0 && !table.isTemporary) break;
      if (!source) continue;
      feeding = feeding.union(source);
      this.boundMask |= bit;
      if (binding.parts === position) binding.parts++;
    }
    binding.guessedKeys = boundGuessedKeys(binding.guessedKeys, table.rows);
    binding.varies = !feeding.isEmpty;
    this.boundFeeding = feeding;
  }

  private lowerGuessedKeys({ tables }: LookupCandidate): void {
    const { binding, graph } = this;
    const sources = tables.minus(graph.constSet).minus(NON_TABLES);
    if (sources.size === 1) {
      binding.guessedKeys = Math.min(
        binding.guessedKeys,
        Math.max(graph.tables[sources.first].rows, MIN_SOURCE_VALUES),
      );
    } else if (tables.equals(BitSet.of(OUTER_REFERENCE))) {
      binding.guessedKeys = Math.min(binding.guessedKeys, 1);
    }
  }
}

export function neverMatchesNull(table: JoinTable, { nullRejecting, orNull, value, column }: LookupCandidate): boolean {
  return nullRejecting || (!value.nullable && !orNull) || !table.relation.columns[column.ordinal].nullable;
}
