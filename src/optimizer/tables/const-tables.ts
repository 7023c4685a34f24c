// Finds the tables that yield at most one row whatever the join order, and reads that row while planning.
import type { Index } from '../../catalog/catalog.js';
import type { Expr } from '../../expressions/expression.js';
import { forEachExpr } from '../../expressions/walk.js';
import type { ConstAccess } from '../../plan/access.js';
import { isCacheable, isCorrelated } from '../../query/walk.js';
import { BitSet } from '../../support/bit-set.js';
import { unlessUnsupported } from '../../support/errors.js';
import { storeValue } from '../../values/store.js';
import type { Row, Value } from '../../values/value.js';
import type { BlockConstants } from '../block-constants.js';
import { absorbConstTables } from '../conditions/const-tables.js';
import type { PlanningContext } from '../context.js';
import type { IndexablePredicate } from '../joins/indexable-predicates.js';
import { indexesLedBy } from '../joins/lookup-candidates.js';
import type { JoinGraph } from './join-graph.js';
import type { JoinTable, LookupCandidate } from './join-table.js';
import { isReadable } from './readable.js';

/** A const table's row: null if there is none, undefined if it cannot be read and is assumed to exist. */
type Found = Row | null | undefined;

export class ConstTableFinder {
  /** The const tables that must have a row and have none. Their columns make no other table const. */
  private rowless = BitSet.EMPTY;

  /** A table that must have a row has none, so the block is empty. */
  get emptied(): boolean {
    return !this.rowless.isEmpty;
  }

  constructor(
    private readonly context: PlanningContext,
    private readonly graph: JoinGraph,
    private readonly constants: BlockConstants,
  ) {}

  findAll(predicates: readonly IndexablePredicate[]): void {
    const { graph } = this;
    for (const table of graph.tables) if (table.dependsOn.isEmpty) this.trySystem(table);
    for (let known = -1; known < graph.constTables.length;) {
      known = graph.constTables.length;
      for (const table of graph.tables) this.examine(table);
    }
    if (graph.constTables.length > 0) this.spreadConstants(predicates);
  }

  /** For a table whose condition no row can meet. False if the table cannot be const. */
  markEmpty(table: JoinTable): boolean {
    if (!this.isEligible(table)) return false;
    this.settle(table, { kind: 'const', keys: [] }, null, 'Impossible ON condition');
    return true;
  }

  private isEligible({ constAccess, semijoin, outerJoin }: JoinTable): boolean {
    return !constAccess && !semijoin && (!outerJoin || outerJoin.lone);
  }

  private examine(table: JoinTable): void {
    if (!this.isEligible(table)) return;
    if (table.outerJoin && table.lookups.some(({ parts }) => parts.flat().some((key) => this.findsNothing(key)))) {
      return this.settle(table, { kind: 'const', keys: [] }, null, 'unique row not found');
    }
    if (!table.dependsOn.isSubsetOf(this.graph.constSet)) return;
    if (table.isTemporary) return this.trySystem(table);
    if (!this.canTestOn(table) || table.lookups.some(({ match }) => match)) return;
    for (const { index, parts } of table.lookups) {
      const keys = index.unique ? parts.flatMap((part) => part.find((key) => this.isConstantKey(key)) ?? []) : [];
      if (keys.length === index.parts.length) return this.readByKey(table, index, keys);
    }
  }

  private canTestOn({ outerJoin, bit }: JoinTable): boolean {
    return !outerJoin?.writtenOn || this.graph.needs(outerJoin.writtenOn).isSubsetOf(bit);
  }

  private findsNothing({ tables, nullRejecting, value }: LookupCandidate): boolean {
    return nullRejecting && tables.isSubsetOf(this.graph.constSet) && this.constants.valueOf(value) === null;
  }

  /** A unique index may hold many NULLs. */
  private isConstantKey({ tables, orNull, nullRejecting, value, column }: LookupCandidate): boolean {
    if (orNull || !tables.isSubsetOf(this.graph.constSet) || tables.intersects(this.rowless)) return false;
    if (value.kind === 'literal') return value.value !== null;
    return nullRejecting || !column.nullable || this.constants.valueOf(value) !== null;
  }

  private trySystem(table: JoinTable): void {
    const { source, rows } = table;
    if (source.kind !== 'derived' || rows > 1 || !this.isEligible(table) || !this.canTestOn(table)) return;
    const query = source.plan.kind === 'block' ? source.plan.block : source.plan.operation;
    if (isCorrelated(query) || (source.cte?.recursive ?? false) || (!isCacheable(query) && source.cte)) return;
    const row = unlessUnsupported(() =>
      isReadable(this.context, source.plan) ? (this.context.rows.firstResult(source.plan) ?? null) : undefined,
    );
    this.settle(table, { kind: 'const', keys: [] }, row, 'const row not found');
  }

  private readByKey(table: JoinTable, index: Index, candidates: readonly LookupCandidate[]): void {
    const keys = candidates.map(({ value, nullRejecting }) => ({
      value,
      nullRejecting,
      orNull: false,
      scanOnNull: false,
      constant: true,
    }));
    const row = this.rowFor(
      table,
      index,
      candidates.map(({ value }) => value),
    );
    this.settle(table, { kind: 'const', index, keys }, row, 'unique row not found');
  }

  private rowFor({ profile, source }: JoinTable, index: Index, values: readonly Expr[]): Found {
    const key: Value[] = [];
    for (const [position, expr] of values.entries()) {
      const value = this.constants.valueOf(expr);
      if (value === undefined || value === null) return value;
      const { column, prefix } = index.parts[position];
      const stored = storeValue(value, expr.type, column.type);
      if (stored.fit === 'above-range' || stored.fit === 'below-range') return null;
      key.push(
        prefix !== undefined && typeof stored.value === 'string'
          ? [...stored.value].slice(0, prefix).join('')
          : stored.value,
      );
    }
    if (!this.context.hasDataset) return undefined;
    const range = { start: key, startOpen: false, end: key, endOpen: false };
    const partitions = source.kind === 'base' ? source.partitions : undefined;
    return this.context.rows.firstRow(profile.table, index, range, false, partitions) ?? null;
  }

  private settle(table: JoinTable, access: ConstAccess, row: Found, whenMissing: ConstAccess['missing']): void {
    const { graph, constants } = this;
    const { relation, outerJoin } = table;
    graph.constTables.push(table);
    if (access.index || table.isTemporary) graph.constRelations.add(relation);
    else graph.unreadSet = graph.unreadSet.union(table.bit);
    graph.constSet = graph.constSet.union(table.bit);
    table.matchingRows = table.baseRows = 1;
    if (row === undefined) {
      const message = `MySQL reads the one row of ${relation.alias} while planning. It is assumed to exist, with typical values; attach a dataset to read it`;
      this.context.warnings.add('assumed-rows', message);
    } else {
      constants.rows.set(relation.id, row);
    }

    const missing =
      row === null
        ? whenMissing
        : outerJoin?.writtenOn && constants.truthOf(outerJoin.writtenOn) === false
          ? 'Impossible ON condition'
          : undefined;
    table.constAccess = { missing, row: missing ? undefined : (row ?? undefined), ...access };
    if (missing) constants.rows.set(relation.id, null);
    if (missing && !outerJoin) this.rowless = this.rowless.union(table.bit);
  }

  /** The rows just read turn more comparisons into constant ones, and so open more indexes to range analysis. */
  private spreadConstants(predicates: readonly IndexablePredicate[]): void {
    const { graph } = this;
    for (const { relation, outerJoin, constAccess } of graph.constTables) {
      if (outerJoin || constAccess?.missing) continue;
      graph.mapConditions((condition) => {
        const absorbed = absorbConstTables(condition, this.constants, (column) => column.relation === relation);
        if (absorbed !== condition) forEachExpr(absorbed, (node) => this.noteConstantSet(node));
        return absorbed;
      });
    }
    for (const predicate of predicates) {
      const { table, tables, equality } = predicate;
      if (!equality && tables.isSubsetOf(graph.constSet))
        table.constantKeys = table.constantKeys.union(indexesLedBy(predicate));
    }
  }

  private noteConstantSet(node: Expr): void {
    if (node.kind !== 'equality-set' || !node.constant) return;
    const { constSet } = this.graph;
    for (const column of node.columns) {
      const table = this.graph.tableOf(column.relation);
      if (!table) continue;
      const led = indexesLedBy({ table, column });
      table.constantKeys = table.constantKeys.union(led);
      for (const { index, parts } of table.lookups) {
        const bound = parts[0]?.some(({ tables, orNull }) => !orNull && tables.isSubsetOf(constSet));
        if (bound && led.has(index.number)) table.constantParts[index.number] |= 1;
      }
    }
  }
}
