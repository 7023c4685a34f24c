// Why an index was passed over although a condition on its column is well formed.
import type { Index } from '../../catalog/catalog.js';
import { makeVisibleDdl } from '../indexes/candidates.js';
import { amount, percent, rowCount, sqlText, tableLabel } from '../wording.js';
import { isFullScan } from '../work/table-reads.js';
import { type Finding, MANY_ROWS, severityFor } from './finding.js';
import { about, type Inspection, type TableRead } from './inspection.js';

function invisibleIndexes(read: TableRead, inspection: Inspection): Finding[] {
  const { table, readColumns } = read.step;
  return table.indexes.flatMap((index) => {
    if (index.visible || !readColumns.includes(index.parts[0].column.ordinal)) return [];
    const ddl = makeVisibleDdl(table, index);
    const after = inspection.planAfter(ddl, table.name, index.name);
    if (after === undefined) return [];
    return {
      code: 'invisible-index',
      severity: severityFor(read.fetched),
      ...about(read),
      index: index.name,
      message: `${index.name} would serve this query, but it is invisible. MySQL reads ${rowCount(read.fetched)} of ${tableLabel(read.step)} instead.`,
      suggestion: `Make it visible; ${inspection.effect(after)}.`,
      ddl,
    };
  });
}

function missingLeadingColumn(read: TableRead, inspection: Inspection): Finding[] {
  const { step } = read;
  const predicates = inspection.predicatesOn(step.relation).filter(({ partner }) => !partner || !read.drives);
  const isTested = (ordinal: number): boolean => predicates.some(({ column }) => column.ordinal === ordinal);
  const indexes = step.table.indexes.filter((index) => index.kind === 'btree' && index.visible);
  const positionIn = ({ parts }: Index, ordinal: number) => parts.findIndex(({ column }) => column.ordinal === ordinal);
  for (const { column, condition, obstacle, optional } of predicates) {
    if (obstacle || optional || indexes.some((index) => positionIn(index, column.ordinal) === 0)) continue;
    const index = indexes.find(
      (each) => positionIn(each, column.ordinal) > 0 && !isTested(each.parts[0].column.ordinal),
    );
    const remedy = index && inspection.indexRemedy(read);
    if (!index || !remedy) continue;
    const cause = `it starts with ${index.parts[0].column.name}, which the query does not restrict`;
    const message = `${index.name} cannot serve ${sqlText(condition)}: ${cause}. MySQL reads ${rowCount(read.fetched)} of ${tableLabel(step)} instead.`;
    return [
      {
        code: 'missing-leading-column',
        severity: severityFor(read.fetched),
        ...about(read),
        index: index.name,
        message,
        ...remedy,
      },
    ];
  }
  return [];
}

function tooManyRows(read: TableRead, inspection: Inspection): Finding[] {
  const { step, block, tableRows } = read;
  const { access, table, possibleKeys } = step;
  const readsRows = access.kind === 'table-scan' || (access.kind === 'index-scan' && access.index === table.primaryKey);
  if (!readsRows || possibleKeys.length === 0) return [];
  const options = inspection.alternativesOf(block)?.accesses.get(step.relation.alias) ?? [];
  const scan = options.find((option) => option.index === undefined);
  return options.flatMap(({ index, rows, cost }) => {
    if (index === undefined || index === table.primaryKey?.name || !scan || cost < scan.cost) return [];
    const estimate = `MySQL expects ${rowCount(rows)} from it, ${percent(Math.min(1, rows / tableRows))} of ${tableLabel(step)}`;
    return {
      code: 'too-many-rows',
      severity: 'info',
      ...about(read),
      index,
      message: `${index} fits the condition, but ${estimate}. Fetching them one by one costs ${amount(cost)}, and a scan ${amount(scan.cost)}.`,
      suggestion:
        'Narrow the condition, or select only columns that the index holds. Otherwise the scan is the right choice.',
    };
  });
}

export function unusedIndexFindings(read: TableRead, inspection: Inspection): Finding[] {
  if (read.fetched < MANY_ROWS || read.tableRows < MANY_ROWS) return [];
  const invisible = invisibleIndexes(read, inspection);
  if (!isFullScan(read.step)) return invisible;
  return [...invisible, ...missingLeadingColumn(read, inspection), ...tooManyRows(read, inspection)];
}
