// The `table` objects of FORMAT=JSON.
import { printExpr, type PrintStyle } from '../expressions/print.js';
import type { Access, RangeScan } from '../plan/access.js';
import type { BlockPlan, JoinSequence, StatementPlan, SubqueryPlan, TableStep } from '../plan/plan.js';
import { comparatorFor } from '../values/compare.js';
import { costText, sizeText } from './numbers.js';
import { rowWidth, usedColumns } from './row-layout.js';
import {
  accessType,
  filteredText,
  keyLengths,
  keyReferences,
  keyUses,
  mergeText,
  rowsPerScan,
  shownAccess,
  stepPartitions,
  wholeRows,
  type KeyUse,
} from './step-columns.js';
import { accessNotes, joinNotes, missingRowNote } from './step-notes.js';
import { columnName } from './styles.js';

export type JsonValue = string | number | boolean | readonly JsonValue[] | JsonObject;

export interface JsonObject {
  [key: string]: JsonValue;
}

type Fields = Record<string, JsonValue | undefined>;

/** Leaves out what is undefined or an empty list. */
export function jsonObject(fields: Fields): JsonObject {
  const object: JsonObject = {};
  for (const key in fields) {
    const value = fields[key];
    if (value !== undefined && !(Array.isArray(value) && value.length === 0)) object[key] = value;
  }
  return object;
}

export interface TableView {
  readonly plan: BlockPlan;
  readonly join: JoinSequence;
  readonly at: number;
  readonly style: PrintStyle;
  readonly strategy?: SubqueryPlan['strategy'];
  /** It is the table of a single-table UPDATE or DELETE, for which nothing was costed. */
  readonly singleTable: boolean;
  readonly statement: StatementPlan;
}

export function tableFields(view: TableView): Fields {
  const { plan, join, at, style, singleTable } = view;
  const step = join.steps[at];
  const { source, table, indexCondition, condition } = step;
  const access = shownAccess(step);
  const uses = keyUses(access, table);
  const merge = mergeText(access, table);
  const isSemijoin = source.kind === 'semijoin';
  const costed = !isSemijoin && !singleTable;
  const missing = missingRowNote(step);
  const notes = missing ? [missing] : [...accessNotes(step, plan, singleTable), ...joinNotes(plan, join, at)];
  return {
    table_name: step.relation.alias,
    partitions: stepPartitions(step),
    access_type: accessType(step, access, view.strategy),
    possible_keys: isSemijoin ? undefined : step.possibleKeys,
    key: merge ?? uses[0]?.index.name,
    used_key_parts: merge || isSemijoin ? undefined : uses[0] && usedKeyParts(access, uses[0]),
    key_length: uses.length > 0 ? keyLengths(uses) : undefined,
    ref: keyReferences(access, singleTable),
    rows_examined_per_scan: rowsPerScan(step),
    rows_produced_per_join: costed ? wholeRows(step.prefixRows) : undefined,
    filtered: isSemijoin ? undefined : filteredText(step),
    index_condition: indexCondition && printExpr(indexCondition, style),
    ...Object.fromEntries(notes.flatMap(({ json }) => Object.entries(json ?? {}))),
    cost_info: costed ? costInfo(step, view.statement.statement.settings.row_evaluate_cost) : undefined,
    used_columns: costed ? usedColumns(view.statement, plan, join, at) : undefined,
    attached_condition: condition && access.kind !== 'dynamic-range' ? printExpr(condition, style) : undefined,
  };
}

function usedKeyParts(access: Access, { parts }: KeyUse): string[] {
  const count = access.kind === 'range' ? searchedParts(access) : access.kind === 'fulltext' ? 1 : parts.length;
  return parts.slice(0, count).map(({ column }) => columnName(column, 'bare'));
}

/** Up to the first part that is not held to one value, although `key_length` counts the later bounds too. */
function searchedParts({ index, ranges, parts }: RangeScan): number {
  const comparators = index.extendedParts.slice(0, parts).map(({ column }) => comparatorFor(column.type));
  let most = 0;
  for (const { start, end } of ranges) {
    let points = 0;
    while (points < Math.min(start.length, end.length) && comparators[points](start[points], end[points]) === 0)
      points++;
    most = Math.max(most, Math.min(points + 1, Math.max(start.length, end.length)));
  }
  return most || parts;
}

function costInfo(step: TableStep, rowCost: number): JsonObject {
  const { readCost, prefixRows, prefixCost } = step;
  return {
    read_cost: costText(readCost),
    eval_cost: costText(rowCost * prefixRows),
    prefix_cost: costText(prefixCost),
    data_read_per_join: sizeText(prefixRows * rowWidth(step)),
  };
}
