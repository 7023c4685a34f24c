// The rows that one pass over a table fetches, and what they cost.
import type { Index } from '../../catalog/catalog.js';
import { keyUses } from '../../explain/step-columns.js';
import { column, comparison } from '../../expressions/build.js';
import type { Expr } from '../../expressions/expression.js';
import { hasSubquery } from '../../expressions/properties.js';
import { conjuncts } from '../../expressions/walk.js';
import type { TableStep } from '../../plan/plan.js';
import type { Settings } from '../../settings/settings.js';
import type { TableStatistics } from '../../statistics/statistics.js';
import { columnsIn } from '../predicates.js';
import type { Selectivity } from './selectivity.js';

export interface TablePass {
  /** The rows or index entries visited. */
  readonly fetched: number;
  /** Those that pass the condition pushed to the index. */
  readonly rows: number;
  /** The work before the first row, and the work of all the rows. */
  readonly startWork: number;
  readonly rowsWork: number;
}

export const isFullScan = ({ access }: TableStep): boolean =>
  access.kind === 'table-scan' || access.kind === 'index-scan';

/** The ordinals of the columns by which an access narrows what it reads. */
export const keyColumns = (step: TableStep): number[] =>
  isFullScan(step)
    ? []
    : keyUses(step.access, step.table).flatMap((use) => use.parts.map((part) => part.column.ordinal));

/** A test on a condition: whether every row that the access finds already meets it. */
export function settledByAccess(step: TableStep): (condition: Expr) => boolean {
  const { access, relation } = step;
  const keyed = keyColumns(step);
  return (condition) => {
    if (hasSubquery(condition)) return false;
    if (access.kind === 'dynamic-range') return true;
    const own = columnsIn(condition).filter((used) => used.relation === relation);
    return own.length > 0 && own.every(({ ordinal }) => keyed.includes(ordinal));
  };
}

function keyConditions(step: TableStep): Expr[] {
  const { access, relation, condition, indexCondition } = step;
  if (access.kind !== 'lookup')
    return [...conjuncts(condition), ...conjuncts(indexCondition)].filter(settledByAccess(step));
  return access.keys.map(({ value }, at) =>
    comparison('<=>', column(relation, access.index.extendedParts[at].column.ordinal), value),
  );
}

/** Below this share of a table, samples are too coarse to correct a dive. */
const WIDE_RANGE_SHARE = 0.04;
/** A dive never reports much more than half the table. */
const CAPPED_RANGE_SHARE = 0.49;

/** InnoDB reports a wide range at up to double its size, and caps it. Samples settle the size within those bounds. */
function correctedDive(step: TableStep, dived: number, tableRows: number, selectivity: Selectivity): number {
  if (dived < WIDE_RANGE_SHARE * tableRows || step.rowsSource === 'guess') return dived;
  const most = dived >= CAPPED_RANGE_SHARE * tableRows ? tableRows : dived;
  return Math.min(most, Math.max(dived / 2, tableRows * selectivity.of(keyConditions(step))));
}

function fetchedRows(step: TableStep, tableRows: number, selectivity: Selectivity): number {
  const { access } = step;
  switch (access.kind) {
    case 'table-scan':
    case 'index-scan':
      return tableRows;
    case 'dynamic-range':
      return Math.max(1, tableRows * selectivity.of([access.condition]));
    case 'const':
    case 'fulltext':
      return Math.max(1, step.rows);
    case 'lookup': {
      const wasDived =
        access.type === 'ref' && access.keys.every((key) => key.constant && key.value.kind === 'literal');
      return wasDived ? correctedDive(step, step.rows, tableRows, selectivity) : step.rows;
    }
    case 'range':
      return correctedDive(step, access.rows, tableRows, selectivity);
    default:
      return access.rows;
  }
}

export function pageWork(statistics: TableStatistics, settings: Settings, index?: Index): number {
  const cached = statistics.cached(index);
  return cached * settings.memory_block_read_cost + (1 - cached) * settings.io_block_read_cost;
}

export function tablePass(
  step: TableStep,
  statistics: TableStatistics,
  selectivity: Selectivity,
  settings: Settings,
): TablePass {
  const { access, table, covering } = step;
  const fetched = fetchedRows(step, statistics.rows, selectivity);
  const isSettled = settledByAccess(step);
  const rows = fetched * selectivity.of(conjuncts(step.indexCondition).filter((condition) => !isSettled(condition)));
  const index = 'index' in access && access.index?.kind === 'btree' ? access.index : undefined;
  const page = pageWork(statistics, settings, index);
  // Index merges and scans that jump about are left at MySQL's own cost.
  if ('cost' in access && access.kind !== 'range') return { fetched, rows, startWork: page, rowsWork: access.cost };

  const isSecondary = index ? index !== table.primaryKey : access.kind !== 'table-scan';
  const pages = index && isSecondary ? statistics.leafPages(index) : statistics.pages;
  const furtherSeeks = access.kind === 'range' ? access.ranges.length - 1 : 0;
  const entries = fetched * (settings.row_evaluate_cost + (page * pages) / statistics.rows);
  const rowLookups = isSecondary && !covering ? rows * pageWork(statistics, settings) : 0;
  return { fetched, rows, startWork: page, rowsWork: furtherSeeks * page + entries + rowLookups };
}
