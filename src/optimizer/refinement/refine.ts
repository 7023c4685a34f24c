// From a chosen join order to the steps that run: accesses, conditions, join buffers and ordering, in MySQL's sequence.
import { and } from '../../expressions/build.js';
import type { Constants } from '../../expressions/constants.js';
import type { Expr } from '../../expressions/expression.js';
import { isTrue, someExpr } from '../../expressions/properties.js';
import { conjuncts } from '../../expressions/walk.js';
import type { JoinSequence, NoPlanMessage, Ordering, SubqueryPlan } from '../../plan/plan.js';
import { aggregatesOf, blockExpressions } from '../../query/walk.js';
import { BitSet } from '../../support/bit-set.js';
import type { TraceList } from '../../trace/trace.js';
import { cacheConstants } from '../conditions/cache.js';
import { addImplicitCasts } from '../conditions/casts.js';
import { traceText } from '../conditions/trace-text.js';
import { countsRows } from '../operators/aggregates.js';
import { SortAvoider } from '../ordering/avoid-sort.js';
import { Clauses, trivialOrdering } from '../ordering/clauses.js';
import { lookupStrategy } from '../subqueries/lookup-subquery.js';
import { tracedName } from '../tables/traced-name.js';
import { chooseAccessMethods, LookupBuilder } from './access-methods.js';
import { attachOnConditions, attachWhere, partWithin } from './attach-conditions.js';
import { Equalities } from './equalities.js';
import { settleFigures } from './figures.js';
import { pushIndexCondition } from './index-conditions.js';
import { chooseJoinBuffers } from './join-buffers.js';
import { joinSequenceOf } from './join-sequence.js';
import { recheckScans } from './recheck.js';
import { withoutRedundantEqualities } from './redundant-equalities.js';
import type { Refinement } from './step.js';

/** How a block that is an IN subquery runs: with its injected conditions, or materialized. */
type InStrategy = 'exists' | 'materialize' | undefined;

export interface RefinedJoin {
  readonly join: JoinSequence;
  readonly ordering: Ordering;
  readonly lookupStrategy?: SubqueryPlan['strategy'];
}

/** Gives a message instead if the block turns out to be empty. */
export function refine(refinement: Refinement, inStrategy: InStrategy, trace?: TraceList): RefinedJoin | NoPlanMessage {
  const { graph, main, sequences } = refinement;
  const equalities = new Equalities(graph, sequences);
  const lookups = new LookupBuilder(graph, equalities, inStrategy !== 'materialize');
  chooseAccessMethods(refinement, lookups, trace);
  equalities.substituteAll();

  const constant = graph.where && partWithin(graph, graph.where, BitSet.EMPTY);
  const holds = constant && refinement.constants.truthOf(constant);
  if (constant && !isTrue(constant))
    trace?.item({ condition_on_constant_tables: traceText(constant), condition_value: holds });
  if (holds === false || !attachConditions(refinement, trace))
    return 'Impossible WHERE noticed after reading const tables';
  if (!settleHaving(refinement)) return 'Impossible HAVING noticed after reading const tables';

  if (main.steps.length === 0) {
    const open = conjuncts(graph.where).filter((term) => !holds || !refinement.constants.isConstant(term));
    const precondition = open.length > 0 ? and(open) : undefined;
    return { join: { precondition, ...joinSequenceOf(graph, main) }, ordering: trivialOrdering(graph.block) };
  }
  const clauses = new Clauses(refinement, new SortAvoider(refinement, lookups));
  clauses.simplify(trace);
  const strategy = inStrategy === 'exists' ? lookupStrategy(refinement) : undefined;
  if (allowsJoinBuffers(refinement, clauses)) chooseJoinBuffers(refinement);
  clauses.avoidSort(trace);
  finishSteps(refinement, strategy === undefined, trace);
  const join = { precondition: holds === undefined ? constant : undefined, ...joinSequenceOf(graph, main) };
  return { join, ordering: clauses.result(), lookupStrategy: strategy };
}

function attachConditions(refinement: Refinement, steps?: TraceList): boolean {
  const trace = steps
    ?.item()
    ?.object('attaching_conditions_to_tables', { original_condition: traceText(refinement.graph.where) });
  attachWhere(refinement);
  if (!recheckScans(refinement, trace?.list('attached_conditions_computation'))) return false;
  attachOnConditions(refinement);
  trace?.set({
    attached_conditions_summary: refinement.sequences.flatMap((sequence) =>
      sequence.steps.map(({ table, condition }) => ({ table: tracedName(table), attached: traceText(condition) })),
    ),
  });
  return true;
}

/** False if the const rows make an aggregate-free HAVING false. */
function settleHaving(refinement: Refinement): boolean {
  const { graph, constants } = refinement;
  const { having, aggregated } = graph.block;
  if (!having || aggregated || graph.constTables.length === 0) return true;
  const holds = constants.truthOf(having);
  if (holds) graph.block = { ...graph.block, having: undefined };
  return holds !== false;
}

function allowsJoinBuffers({ context, graph, main }: Refinement, clauses: Clauses): boolean {
  const { block } = graph;
  const { command, query } = context.statement;
  if (main.steps.length < 2 && !main.steps[0].inner) return false;
  if ((command === 'update' || command === 'delete') && query.kind === 'block' && query.number === block.number)
    return false;
  const searchable = graph.tables.some(({ profile }) => profile.table.indexes.some(({ kind }) => kind === 'fulltext'));
  if (searchable && blockExpressions(block).some((expr) => someExpr(expr, (node) => node.kind === 'match')))
    return false;
  const { forced } = main.steps[0].table.profile.hints;
  if ((forced.order && clauses.orderBy.length > 0) || (forced.group && clauses.groupBy.length > 0)) return false;
  const onlyCounts =
    clauses.grouping === 'implicit' &&
    !graph.where &&
    graph.tables.every((table) => !table.outerJoin && !table.isTemporary) &&
    aggregatesOf(block).every(countsRows);
  return !onlyCounts;
}

export function finalForm({ graph, constants }: Pick<Refinement, 'graph' | 'constants'>, condition: Expr): Expr {
  const cacheable: Constants = graph.unreadSet.isEmpty
    ? constants
    : {
        isConstant: (expr) => constants.isConstant(expr) && !graph.tablesOf(expr).intersects(graph.unreadSet),
        valueOf: (expr) => constants.valueOf(expr),
      };
  return cacheConstants(addImplicitCasts(condition, constants), cacheable);
}

function finishSteps(refinement: Refinement, pushesConditions: boolean, trace?: TraceList): void {
  const finalized = trace?.item()?.list('finalizing_table_conditions');
  const refined = trace?.item()?.list('refine_plan');
  for (const sequence of refinement.sequences) {
    for (const step of sequence.steps) {
      const { table, condition: original } = step;
      const reduced = withoutRedundantEqualities(refinement, sequence, step);
      step.condition = reduced && finalForm(refinement, reduced);
      if (original) {
        finalized?.item({
          table: tracedName(table),
          original_table_condition: traceText(original),
          'final_table_condition   ': traceText(step.condition),
        });
      }
      if (pushesConditions) pushIndexCondition(refinement, step);
      settleFigures(refinement, step);
      const entry = refined?.item({ table: tracedName(table) });
      if (step.indexCondition) {
        entry?.set({
          pushed_index_condition: traceText(step.indexCondition),
          table_condition_attached: traceText(step.condition),
        });
      }
    }
  }
}
