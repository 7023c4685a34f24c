// The tags of the Extra column, each with the property that stands for it in FORMAT=JSON.
import type { Expr, Match } from '../expressions/expression.js';
import { someExpr } from '../expressions/properties.js';
import { conjuncts } from '../expressions/walk.js';
import type { Access } from '../plan/access.js';
import type { BlockPlan, JoinSequence, TableStep } from '../plan/plan.js';
import { formatValue } from '../values/format.js';
import { mergeText, shownAccess, tableName } from './step-columns.js';

export interface Note {
  readonly text: string;
  readonly json?: Readonly<Record<string, string | boolean>>;
}

const flag = (text: string, property: string): Note => ({ text, json: { [property]: true } });

const INDEX_CONDITION: Note = { text: 'Using index condition' };
const WHERE: Note = { text: 'Using where' };
const BACKWARD = flag('Backward index scan', 'backward_index_scan');
const NOT_EXISTS = flag('Not exists', 'not_exists');
const MULTI_RANGE_READ = flag('Using MRR', 'using_MRR');
const COVERING = flag('Using index', 'using_index');
const SKIP_SCAN = flag('Using index for skip scan', 'using_index_for_skip_scan');
const LOOSE_SCAN = flag('Using index for group-by', 'using_index_for_group_by');
const LOOSE_SCAN_STEPPING: Note = {
  text: 'Using index for group-by (scanning)',
  json: { using_index_for_group_by: 'scanning' },
};
const TABLE_FUNCTION: Note = {
  text: 'Table function: json_table; Using temporary',
  json: { table_function: 'json_table', using_temporary_table: true },
};
const MISSING_ROW = {
  'const row not found': flag('const row not found', 'const_row_not_found'),
  'unique row not found': flag('unique row not found', 'unique_row_not_found'),
  'Impossible ON condition': flag('Impossible ON condition', 'impossible_on_condition'),
};

/** The only tag of an outer-joined const table that has no matching row. */
export const missingRowNote = ({ access }: TableStep): Note | undefined =>
  access.kind === 'const' && access.missing ? MISSING_ROW[access.missing] : undefined;

/** The tags about reading the table, which precede `Using temporary` and `Using filesort`. */
export function accessNotes(step: TableStep, plan: BlockPlan, singleTable: boolean): Note[] {
  const access = shownAccess(step);
  const notes: Note[] = [];
  if (step.indexCondition) notes.push(INDEX_CONDITION);
  const merge = mergeText(access, step.table);
  if (merge) notes.push({ text: `Using ${merge}` });
  if (step.source.kind === 'json-table') notes.push(TABLE_FUNCTION);
  if (access.kind === 'dynamic-range') notes.push(dynamicRangeNote(step));
  else if (step.condition) notes.push(WHERE);
  if ('backward' in access && access.backward && (!singleTable || access.kind === 'range')) notes.push(BACKWARD);
  if (step.notExists) notes.push(NOT_EXISTS);
  if (access.kind === 'range' && access.multiRangeRead) notes.push(MULTI_RANGE_READ);
  const hints = access.kind === 'fulltext' && fulltextHints(access.match, plan);
  if (hints) notes.push({ text: `Ft_hints: ${hints}`, json: { ft_hints: hints } });
  const covering = coveringNote(access, step);
  if (covering) notes.push(covering);
  return notes;
}

function dynamicRangeNote({ table, possibleKeys }: TableStep): Note {
  const mask = table.indexes
    .filter((index) => possibleKeys.includes(index.name))
    .reduce((bits, index) => bits | (1n << BigInt(index.number)), 0n);
  const map = `index map: 0x${mask.toString(16).toUpperCase()}`;
  return { text: `Range checked for each record (${map})`, json: { range_checked_for_each_record: map } };
}

function coveringNote(access: Access, step: TableStep): Note | undefined {
  switch (access.kind) {
    case 'loose-scan':
      return access.scanning ? LOOSE_SCAN_STEPPING : LOOSE_SCAN;
    case 'skip-scan':
      return SKIP_SCAN;
    case 'intersection':
      return access.covering ? COVERING : undefined;
    case 'table-scan':
    case 'dynamic-range':
    case 'union':
    case 'sort-union':
      return undefined;
    default:
      return step.covering ? COVERING : undefined;
  }
}

/** What the search engine is told: whether relevance is needed, a bound on it, and how many rows are wanted. */
function fulltextHints(match: Match, { block, join, finishing }: BlockPlan): string {
  const isSearch = (expr: Expr): boolean => expr.kind === 'match' && expr.index === match.index;
  const predicates = conjuncts(block.where);
  const bound = predicates.find((part) => part.kind === 'comparison' && isSearch(part.args[0]));
  const ranked = [...block.select, ...block.orderBy].some(({ expr }) => someExpr(expr, isSearch));
  const orderedByRank = block.orderBy.length === 1 && block.orderBy[0].descending && isSearch(block.orderBy[0].expr);
  const hints = [];
  if (match.mode !== 'boolean' || orderedByRank) hints.push('sorted');
  else if (!ranked && !bound) hints.push('no_ranking');
  if (bound?.kind === 'comparison' && bound.args[1].kind === 'literal') {
    hints.push(`rank ${bound.operator} ${Math.round(Number(formatValue(bound.args[1].value, bound.args[1].type)))}`);
  }
  const onlySearches = join.steps.length === 1 && predicates.length === 1 && !block.aggregated && !block.having;
  if (block.limit && onlySearches && !finishing.orderBy.filesort)
    hints.push(`limit = ${block.limit.count + block.limit.offset}`);
  return hints.join(', ');
}

/** The tags about joining the table. JSON names a derived table by its alias. */
export function joinNotes(plan: BlockPlan, join: JoinSequence, at: number): Note[] {
  const step = join.steps[at];
  const notes: Note[] = [];
  if (join === plan.join && at >= (plan.finishing.distinctFrom ?? Infinity)) notes.push(flag('Distinct', 'distinct'));
  if (join.spans.length > 0) notes.push(...semijoinNotes(join, at));
  for (const later of join.steps) {
    if (later.source.kind !== 'derived' || later.source.dependsOn.at(-1) !== step.relation) continue;
    notes.push({ text: `Rematerialize (${tableName(later)})`, json: { rematerialize: later.relation.alias } });
  }
  if (step.access.kind === 'lookup' && step.access.keys.some((key) => key.scanOnNull)) {
    notes.push(flag('Full scan on NULL key', 'full_scan_on_NULL_key'));
  }
  if (step.joinBuffer) {
    const method = step.joinBuffer === 'hash' ? 'hash join' : 'Batched Key Access';
    notes.push({ text: `Using join buffer (${method})`, json: { using_join_buffer: method } });
  }
  return notes;
}

function semijoinNotes({ steps, spans }: JoinSequence, at: number): Note[] {
  const notes: Note[] = [];
  const starts = (kind: string): boolean => spans.some((span) => span.kind === kind && span.first === at);
  if (starts('loose-scan')) notes.push(flag('LooseScan', 'loosescan'));
  if (starts('weedout')) notes.push({ text: 'Start temporary' });
  const ending = spans.filter((span) => span.last === at);
  if (ending.some((span) => span.kind === 'weedout')) return [...notes, { text: 'End temporary' }];
  const match = ending.find((span) => span.kind === 'first-match' || (span.kind === 'loose-scan' && span.first < at));
  if (!match) return notes;
  const resumed = match.kind === 'loose-scan' ? match.first : match.first - 1;
  if (resumed < 0) return [...notes, flag('FirstMatch', 'first_match')];
  const text = `FirstMatch(${tableName(steps[resumed])})`;
  return [...notes, { text, json: { first_match: steps[resumed].relation.alias } }];
}
