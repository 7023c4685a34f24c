// The text of EXPLAIN FORMAT=TREE and of EXPLAIN ANALYZE.
import type { Actuals, Estimate, PlanActuals } from '../plan/operator.js';
import type { StatementPlan } from '../plan/plan.js';
import { insertTarget } from './blocks.js';
import type { Line } from './line.js';
import { treeNumber } from './numbers.js';
import { outline } from './outline.js';

export function explainTree(plan: StatementPlan, actuals?: PlanActuals): string {
  if (!actuals && (plan.statement.singleTable || insertTarget(plan)?.fromValues)) {
    return '<not executable by iterator executor>\n';
  }
  let text = '';
  const write = (line: Line, indent: string): void => {
    const estimate = line.estimate ? ` ${estimateText(line.estimate)}` : '';
    const actual = actuals && line.measured ? ` ${actualText(actuals.get(line.measured))}` : '';
    text += `${indent}-> ${line.label}${estimate || actual ? ' ' : ''}${estimate}${actual}\n`;
    for (const child of line.children) write(child, `${indent}    `);
  };
  for (const line of outline(plan, actuals !== undefined)) write(line, '');
  return text;
}

function estimateText({ cost, startCost, rows: passedRows, shownRows: rows = passedRows }: Estimate): string {
  const firstRow = startCost !== undefined && rows > 1 ? startCost + (cost - startCost) / rows : cost;
  return `(cost=${startCost === undefined ? '' : `${treeNumber(firstRow)}..`}${treeNumber(cost)} rows=${treeNumber(rows)})`;
}

function actualText(actuals: Actuals | undefined): string {
  if (!actuals || actuals.loops === 0) return '(never executed)';
  const { loops, rows, firstRowMs, totalMs } = actuals;
  const perLoop = (total: number): string => treeNumber(total / loops);
  return `(actual time=${perLoop(firstRowMs)}..${perLoop(totalMs)} rows=${perLoop(rows)} loops=${loops})`;
}
