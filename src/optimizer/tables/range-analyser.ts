import type { Table } from '../../catalog/catalog.js';
import type { Expr, Relation } from '../../expressions/expression.js';
import { conjuncts } from '../../expressions/walk.js';
import { childQueries } from '../../query/walk.js';
import type { TraceList } from '../../trace/trace.js';
import { analyseRanges } from '../access/analyse.js';
import { groupingCandidates } from '../access/candidates.js';
import type { RangeAnalysis, RangeRequest } from '../access/contract.js';
import type { BlockConstants } from '../block-constants.js';
import type { PlanningContext } from '../context.js';
import { RowFilter } from '../joins/row-filter.js';
import type { ConstTableFinder } from './const-tables.js';
import type { JoinGraph } from './join-graph.js';
import type { JoinTable, OuterJoin } from './join-table.js';
import { narrowedByInOperand } from './skip-scan-keys.js';
import { tracedName } from './traced-name.js';

export type RangeQuestion = Pick<
  RangeRequest,
  'condition' | 'candidates' | 'limit' | 'knownAtRunTime' | 'order' | 'trace'
> & { readonly forceRange?: boolean };

/** Runs range analysis on a block's tables, and keeps on each table what it learns. */
export class RangeAnalyser {
  constructor(
    private readonly context: PlanningContext,
    private readonly graph: JoinGraph,
    private readonly constants: BlockConstants,
    private readonly baseTables: ReadonlyMap<Relation, Table>,
  ) {}

  /** The first analysis of every table, before the join search. */
  estimateAll(constTables: ConstTableFinder, trace?: TraceList): void {
    const entries = trace?.item()?.list('rows_estimation');
    for (const table of this.graph.tables) {
      const entry = entries?.item({ table: tracedName(table) });
      const { constAccess } = table;
      if (constAccess) {
        const type = constAccess.index ? 'const' : 'system';
        entry?.set({ rows: 1, cost: 1, table_type: type, empty: constAccess.missing !== undefined });
        continue;
      }
      const analysis = this.estimate(table, entry);
      if (!analysis) entry?.set({ table_scan: { rows: table.rows, cost: table.scanCost } });
      if (analysis?.best) [table.baseRows, table.baseCost] = [Math.trunc(analysis.best.rows), analysis.best.cost];
      if (analysis?.impossible) table.baseRows = table.baseCost = 0;
      const on = table.outerJoin?.on;
      const pruned = table.source.kind === 'base' && table.source.partitions?.length === 0;
      if (
        (analysis?.impossible || pruned || (on && this.constants.truthOf(on) === false)) &&
        constTables.markEmpty(table)
      ) {
        entry?.set({
          returning_empty_null_row: table.outerJoin && true,
          cause: table.outerJoin ? 'impossible_on_condition' : 'impossible_where_condition',
        });
      }
    }
  }

  private estimate(table: JoinTable, trace?: RangeRequest['trace']): RangeAnalysis | undefined {
    if (table.isTemporary) return undefined;
    const { graph } = this;
    const { block } = graph;
    const { grouping, skipScan } = groupingCandidates(table.profile, block, trace, table.constantKeys, this.constants);
    table.possibleKeys = table.possibleKeys.union(grouping);
    table.constantKeys = table.constantKeys.union(grouping);
    const candidates = table.constantKeys.union(
      block.inStrategy && graph.where ? narrowedByInOperand(skipScan, graph.where, this.baseTables) : skipScan,
    );
    if (candidates.isEmpty) return undefined;
    const reorders = block.distinct || block.orderBy.length > 0 || block.groupBy.length > 0;
    return this.analyse(table, {
      condition: table.outerJoin ? rangeConditionOf(table.outerJoin) : graph.where,
      candidates,
      limit: reorders ? Infinity : graph.limit,
      trace,
    });
  }

  /** Replaces the table's range with the best one found, or with none. */
  analyse(table: JoinTable, question: RangeQuestion): RangeAnalysis {
    const { graph, constants } = this;
    const { statement, warnings, budget } = this.context;
    const analysis = analyseRanges({
      profile: table.profile,
      condition: question.condition,
      candidates: question.candidates,
      constants,
      knownAtRunTime: question.knownAtRunTime,
      block: graph.block,
      command: statement.command,
      isLoneTable: () =>
        graph.tables.length === 1 && statement.query.kind === 'block' && childQueries(statement.query).length === 0,
      limit: question.limit,
      order: question.order,
      forceRange: question.forceRange || table.profile.hints.forced.join,
      columnFilter: (ordinal, rows) =>
        new RowFilter(graph, table, constants, conjuncts(graph.where), rows).ofColumn(ordinal),
      warnings,
      budget,
      trace: question.trace,
    });
    table.range = analysis.best;
    analysis.estimates.forEach((estimate, number) => (table.estimates[number] = estimate ?? table.estimates[number]));
    table.matchingRows = Math.min(table.matchingRows, analysis.matchingRows);
    table.rangeKeys = table.rangeKeys.union(analysis.possible);
    table.runTimeKeys = analysis.runTime;
    return analysis;
  }
}

/** Range analysis sees an ON that is a lone equality as it was written, without the constant that it may inherit. */
function rangeConditionOf({ on, writtenOn }: OuterJoin): Expr | undefined {
  return writtenOn?.kind === 'comparison' && writtenOn.operator === '=' ? writtenOn : on;
}
