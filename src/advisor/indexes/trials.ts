// Replans a workload with indexes added or dropped.
import type { Schema } from '../../core/open.js';
import type { Resources, Scenario } from '../../core/prepare.js';
import { tablesOf } from '../../query/walk.js';
import { assess, type Assessment, withDdl } from '../assess.js';
import { allBlocks } from '../predicates.js';
import { pageWork } from '../work/table-reads.js';
import { failureOf, type NamedQuery } from '../workload.js';

export interface PlannedQuery extends NamedQuery {
  /** Its position in the request. */
  readonly position: number;
  /** Before any advice. */
  readonly baseline: Assessment;
}

/** The work of each query. One that no longer plans has infinite work. */
export type Costs = ReadonlyMap<PlannedQuery, number>;

export const weightedSum = (costs: Costs): number =>
  [...costs].reduce((sum, [query, cost]) => sum + (query.weight === 0 ? 0 : query.weight * cost), 0);

/** What a write spends on index entries. It is the price of every index, so advice counts it. */
function upkeep({ plan: { statement }, statistics, work }: Assessment): number {
  const { command, targets, assignments, settings } = statement;
  let perRow = 0;
  for (const { source, relation } of targets) {
    if (source.kind !== 'base') continue;
    const assigned = assignments
      .filter(({ column }) => column.relation === relation)
      .map(({ column }) => column.ordinal);
    const touched = source.table.indexes.filter(
      (index) => command !== 'update' || index.extendedParts.some((part) => assigned.includes(part.column.ordinal)),
    );
    perRow += touched.length * (pageWork(statistics.of(source.table), settings) + settings.row_evaluate_cost);
  }
  return perRow * work.resultRows;
}

export const costOf = (assessment: Assessment | undefined): number =>
  assessment ? assessment.work.total + upkeep(assessment) : Infinity;

export class Trials {
  private readonly byTable = new Map<string, PlannedQuery[]>();

  constructor(
    private readonly schema: Schema,
    private readonly scenario: Scenario,
    private readonly resources: Resources,
    readonly queries: readonly PlannedQuery[],
  ) {
    for (const query of queries) {
      for (const table of tablesUsedBy(query.baseline)) {
        if (!this.byTable.has(table)) this.byTable.set(table, []);
        this.byTable.get(table)?.push(query);
      }
    }
  }

  queriesOn(table: string): readonly PlannedQuery[] {
    return this.byTable.get(table) ?? [];
  }

  /** Undefined if the DDL is refused, or the query no longer plans. */
  replan({ sql, parameters }: PlannedQuery, ddl: readonly string[]): Assessment | undefined {
    try {
      return assess(this.schema, { ...withDdl(this.scenario, ddl), sql, parameters }, this.resources);
    } catch (error) {
      failureOf(error);
      return undefined;
    }
  }

  costs(queries: readonly PlannedQuery[], ddl: readonly string[]): Costs {
    return new Map(queries.map((query) => [query, costOf(this.replan(query, ddl))]));
  }
}

/** From the statement and not its plan, which has no step for a table that MIN or MAX settled while planning. */
function tablesUsedBy({ plan: { statement } }: Assessment): Set<string> {
  const references = [...statement.targets, ...allBlocks(statement.query).flatMap((block) => tablesOf(block.from))];
  return new Set(references.flatMap(({ source }) => (source.kind === 'base' ? [source.table.name] : [])));
}
