// Chooses between running an IN subquery for each outer row and materializing it once.
import { and } from '../../expressions/build.js';
import type { Expr } from '../../expressions/expression.js';
import { conjuncts } from '../../expressions/walk.js';
import type { Block } from '../../query/query.js';
import { isInjected } from '../../query/walk.js';
import type { Settings } from '../../settings/settings.js';
import type { TraceList } from '../../trace/trace.js';
import type { ChosenJoin, JoinPlanner } from '../joins/join-planner.js';
import { materializationCost } from '../joins/semijoins/materialize.js';
import type { JoinGraph } from '../tables/join-graph.js';

/** How often one enclosing block evaluates the subquery below it. */
export interface ParentFanout {
  readonly select: number;
  readonly attachedTo?: string;
  readonly rows: number;
  readonly cacheable: boolean;
}

export const estimatedRows = ({ rows }: ChosenJoin): number => Math.trunc(Math.min(rows, 2 ** 64));

/** Gives the join to materialize, or undefined to keep `existsJoin`. In the first case the injected conditions go. */
export function chooseMaterialization(
  graph: JoinGraph,
  settings: Settings,
  planner: JoinPlanner,
  existsJoin: ChosenJoin,
  parents: readonly ParentFanout[],
  steps?: TraceList,
): ChosenJoin | undefined {
  const { block } = graph;
  const trace = steps?.item()?.object('execution_plan_for_potential_materialization');
  const injectedIntoWhere = conjuncts(graph.where).some((term) => isInjected(term, block));
  const join = injectedIntoWhere ? planner.choose(false, trace?.list('steps')) : existsJoin;
  const select = block.select.map((item) => item.expr);
  const { build, rowCost } = materializationCost(graph, settings, select, {
    cost: join.cost,
    rows: estimatedRows(join),
  });
  const runs = parents.reduce((product, parent) => product * parent.rows, 1);
  const existsCost = runs * existsJoin.cost;
  const materializedCost = build + runs * rowCost;
  const chosen = block.inStrategy !== 'cheaper' || materializedCost < existsCost;
  trace?.set({
    subq_mat_decision: {
      parent_fanouts: parents.map(({ select, attachedTo, rows, cacheable }) => ({
        'select#': select,
        subq_attached_to_table: attachedTo !== undefined,
        table: attachedTo,
        fanout: rows,
        cacheable,
      })),
      cost_to_create_and_fill_materialized_table: build,
      cost_of_one_EXISTS: existsJoin.cost,
      number_of_subquery_evaluations: runs,
      cost_of_materialization: materializedCost,
      cost_of_EXISTS: existsCost,
      chosen,
    },
  });
  if (!chosen) return undefined;
  graph.where &&= withoutInjected(graph.where, block);
  const having = block.having && withoutInjected(block.having, block);
  graph.block = { ...block, inStrategy: undefined, having };
  return join;
}

/** MySQL builds a new AND of what remains, which no longer knows its equality sets as its own. */
function withoutInjected(condition: Expr, block: Block): Expr {
  const terms = conjuncts(condition);
  const kept = terms.filter((term) => !isInjected(term, block));
  if (kept.length === terms.length) return condition;
  return and(kept.map((term) => (term.kind === 'equality-set' ? { ...term, detached: true } : term)));
}
