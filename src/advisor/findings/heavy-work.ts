// Scans, sorts and repetitions that handle many rows.
import { unwrap } from '../../expressions/properties.js';
import type { Sort } from '../../plan/operator.js';
import { blockPlansOf, firstBlockPlan } from '../../plan/walk.js';
import { counted, percent, rowCount, sqlText, tableLabel } from '../wording.js';
import { isFullScan } from '../work/table-reads.js';
import { type Finding, MANY_ROWS, severityFor } from './finding.js';
import { about, type Inspection, type TableRead } from './inspection.js';

/** A read that keeps less than this share of its rows is wasteful. */
const WASTEFUL_SHARE = 0.2;
/** A subquery is costly if one run does the work of a hundred rows. */
const COSTLY_RUN_WORK = 10;

const KEPT_ROWS_ADVICE =
  'No new index was found to help. Add a selective condition, or read in batches by primary key.';

function scanFinding(read: TableRead, inspection: Inspection): Finding[] {
  const { step, fetched, keptShare, passes, tableRows } = read;
  const remedy = inspection.indexRemedy(read);
  const repeats = passes >= 2;
  const through = step.access.kind === 'index-scan' ? ` through ${step.access.index.name}` : '';
  const extent = fetched < tableRows ? `about ${rowCount(fetched)}` : `all ${rowCount(tableRows)}`;
  const scan = `reads ${extent} of ${tableLabel(step)}${through}${repeats ? `, ${counted(passes, 'time')} over` : ''}`;
  const earlier = read.block.join.steps.slice(0, Math.max(0, read.block.join.steps.indexOf(step)));
  const isJoined = inspection
    .predicatesOn(step.relation)
    .some(({ partner }) => earlier.some(({ relation }) => relation === partner));
  const kept = keptShare < 1 && !repeats ? `, and keeps about ${rowCount(fetched * keptShare)}` : '';
  const isAvoidable = remedy !== undefined || repeats || (keptShare < WASTEFUL_SHARE && fetched >= 10 * MANY_ROWS);
  return [
    {
      code: isJoined ? 'unindexed-join' : 'full-scan',
      severity: isAvoidable ? severityFor(fetched) : 'info',
      ...about(read),
      message: isJoined ? `The join uses no index, so MySQL ${scan}.` : `MySQL ${scan}${kept}.`,
      ...(remedy ?? { suggestion: KEPT_ROWS_ADVICE }),
    },
  ];
}

export function readFindings(read: TableRead, inspection: Inspection): Finding[] {
  const { step, fetched, keptShare, tableRows } = read;
  if (fetched < MANY_ROWS || tableRows < MANY_ROWS) return [];
  if (isFullScan(step)) return scanFinding(read, inspection);
  const remedy = keptShare < WASTEFUL_SHARE ? inspection.indexRemedy(read) : undefined;
  if (!remedy) return [];
  const index = 'index' in step.access ? step.access.index?.name : undefined;
  const message = `${index ?? 'The access'} finds ${rowCount(fetched)} of ${tableLabel(step)}, and the other conditions keep only about ${rowCount(fetched * keptShare)}.`;
  return [{ code: 'weak-index', severity: severityFor(fetched), ...about(read), index, message, ...remedy }];
}

function sortFinding({ keys, limit }: Sort, rows: number, inspection: Inspection): Finding {
  const relations = new Set(keys.map(({ expr }) => unwrap(expr)).map((key) => key.kind === 'column' && key.relation));
  const read = inspection.reads.find(({ step }) => relations.size === 1 && relations.has(step.relation));
  const remedy = read && inspection.indexRemedy(read);
  const order = keys.map(({ expr, descending }) => sqlText(expr) + (descending ? ' DESC' : '')).join(', ');
  const suggestion = read
    ? 'No new index was found to help. Sort fewer rows, with a selective condition or a LIMIT.'
    : 'An index can give an order only by plain columns of one table. Order by those, or sort fewer rows.';
  return {
    code: 'large-sort',
    severity: remedy ? severityFor(rows) : 'info',
    ...(read && about(read)),
    message: `MySQL sorts about ${rowCount(rows)} by ${order}${limit === undefined ? '' : ` to keep ${rowCount(limit)}`}.`,
    ...(remedy ?? { suggestion }),
  };
}

export function sortFindings(inspection: Inspection): Finding[] {
  const large = [...inspection.assessment.work.sorts].filter(([, rows]) => rows >= MANY_ROWS);
  return large.map(([sort, rows]) => sortFinding(sort, rows, inspection));
}

export function offsetFindings({ assessment }: Inspection): Finding[] {
  return blockPlansOf(assessment.plan.query).flatMap(({ block: { limit }, message }) => {
    if (!limit || limit.offset < MANY_ROWS || message) return [];
    return {
      code: 'large-offset',
      severity: severityFor(limit.offset),
      message: `MySQL produces and discards ${rowCount(limit.offset)} to reach the offset.`,
      suggestion: 'Page by key: remember the last row shown, and ask for the rows that sort after it.',
    };
  });
}

export function subqueryFindings({ assessment: { work } }: Inspection): Finding[] {
  return [...work.subqueries].flatMap(([{ plan }, { runs, work: spent }]) => {
    if (runs < 10 || spent < MANY_ROWS || spent / runs < COSTLY_RUN_WORK || spent < work.total / 2) return [];
    const { number } = firstBlockPlan(plan).block;
    return {
      code: 'repeated-subquery',
      severity: severityFor(spent),
      message: `The subquery select #${number} depends on the outer row and runs about ${counted(runs, 'time')}, which is ${percent(spent / work.total)} of the work.`,
      suggestion:
        'Index the columns that it is correlated on, or compute it once, as a join to a grouped derived table.',
    };
  });
}
