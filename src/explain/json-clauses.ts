// The objects that FORMAT=JSON wraps around a block's tables, one for each clause that handles the joined rows.
import { printExpr } from '../expressions/print.js';
import type { BlockPlan, ClauseWork, WindowStage } from '../plan/plan.js';
import { printSortKey } from '../query/print-window.js';
import { jsonObject, type JsonObject } from './json-table.js';
import { costText } from './numbers.js';
import { buffersFrames, evaluatesIncrementally } from './windows.js';

export interface Clause {
  readonly name: 'ordering_operation' | 'duplicates_removal' | 'windowing' | 'grouping_operation' | 'buffer_result';
  readonly fields: JsonObject;
}

const workFields = ({ temporary, filesort }: ClauseWork): JsonObject =>
  temporary ? { using_temporary_table: true, using_filesort: filesort } : { using_filesort: filesort };

/** Outermost first. A clause that was simplified away keeps its object. */
export function clausesOf(plan: BlockPlan, buffersRows: boolean): Clause[] {
  const { block, finishing, sortCost, windowCost, queryCost, cost } = plan;
  const { orderBy, distinct, windows, groupBy, buffer } = finishing;
  const clauses: Clause[] = [];
  if (block.orderBy.length > 0) {
    clauses.push({
      name: 'ordering_operation',
      fields: workFields(buffersRows ? { ...orderBy, temporary: true } : orderBy),
    });
  }
  if (block.distinct) clauses.push({ name: 'duplicates_removal', fields: workFields(distinct) });
  if (windows.length > 0) {
    const costInfo = windowCost > 0 ? { sort_cost: costText(windowCost) } : undefined;
    clauses.push({
      name: 'windowing',
      fields: jsonObject({ windows: windows.map(windowObject), cost_info: costInfo }),
    });
  }
  if (block.groupBy.length > 0) clauses.push({ name: 'grouping_operation', fields: workFields(groupBy) });
  if (buffer.temporary) clauses.push({ name: 'buffer_result', fields: { using_temporary_table: true } });

  const sorting = clauses.findLast(({ fields }) => 'using_filesort' in fields);
  if (sorting && sortCost > 0 && queryCost === cost && !block.fixedOrder)
    sorting.fields.cost_info = { sort_cost: costText(sortCost) };
  return clauses;
}

function windowObject(stage: WindowStage, at: number, stages: readonly WindowStage[]): JsonObject {
  const { window, calls, sortKeys, temporary, position } = stage;
  const several = stages.length > 1;
  const frameBuffer = jsonObject({
    using_temporary_table: true,
    optimized_frame_evaluation: evaluatesIncrementally(window, calls) || undefined,
  });
  return jsonObject({
    name: window.name ?? '<unnamed window>',
    definition_position: several ? position + 1 : undefined,
    last_executed_window: (several && at === stages.length - 1) || undefined,
    using_temporary_table: temporary || undefined,
    using_filesort: sortKeys.length > 0 || undefined,
    filesort_key: sortKeys.map((key) => printSortKey(key, (expr) => printExpr(expr, { format: 'bare' }))),
    frame_buffer: buffersFrames(window, calls) ? frameBuffer : undefined,
    functions: calls.map(({ name }) => name),
  });
}
