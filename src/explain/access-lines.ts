// The lines of FORMAT=TREE that read one table.
import type { Index } from '../catalog/catalog.js';
import { printExpr, type PrintStyle } from '../expressions/print.js';
import type { Access, LookupAccess, LooseScan, RangeScan, SkipScan } from '../plan/access.js';
import type { ReadTable } from '../plan/operator.js';
import type { TableStep } from '../plan/plan.js';
import type { KeyRange } from '../ranges/key-range.js';
import { printKeyRange } from '../ranges/print.js';
import type { Value } from '../values/value.js';
import type { Line } from './line.js';
import { columnName } from './styles.js';

/** With more ranges than this, a label has only the first two. */
const MAX_LISTED_RANGES = 3;
/** With more than this, a line does not carry the ranges' text either. */
const MAX_DESCRIBED_RANGES = 50;

const MERGE_LABELS = {
  intersection: 'Intersect rows sorted by row ID',
  union: 'Deduplicate rows sorted by row ID',
  'sort-union': 'Sort-deduplicate by row ID',
};

interface AccessView {
  readonly step: TableStep;
  readonly style: PrintStyle;
  /** MySQL calls a full index scan covering only once the scan has begun. */
  readonly hasRun: boolean;
}

/** `filling` is the line that fills a temporary table. */
export function accessLine(read: ReadTable, style: PrintStyle, hasRun: boolean, filling?: Line): Line {
  const { step, estimate } = read;
  const { kind, label, children, index, ranges } = describe(step.access, { step, style, hasRun });
  const condition = step.indexCondition && printExpr(step.indexCondition, style);
  const line: Line = {
    kind,
    label: condition ? `${label}, with index condition: ${condition}` : label,
    children: filling ? [filling] : children,
    estimate,
    measured: read,
    step,
    index,
    ranges,
    condition,
  };
  return step.access.kind === 'lookup' ? withScanOnNull(line, step.access, step) : line;
}

/** IN looks its left operand up, except that for a NULL it has to scan. */
function withScanOnNull(lookup: Line, { index, keys }: LookupAccess, { relation }: TableStep): Line {
  if (!keys.some((key) => key.scanOnNull)) return lookup;
  const columns = index.extendedParts.filter((_, at) => keys[at]?.scanOnNull).map(({ column }) => column.name);
  const tested = columns.length === 1 ? columns[0] : `any of (${columns.join(', ')})`;
  return {
    kind: 'index-lookup',
    label: `Alternative plans for IN subquery: Index lookup unless ${tested} IS NULL`,
    children: [{ ...lookup, estimate: undefined }, leaf('table-scan', `Table scan on ${relation.alias}`)],
    estimate: lookup.estimate,
  };
}

const leaf = (kind: Line['kind'], label: string, index?: Index, ranges?: readonly string[]): Line => ({
  kind,
  label,
  children: [],
  index: index?.name,
  ranges,
});

const reverse = ({ backward }: { readonly backward: boolean }): string => (backward ? ' (reverse)' : '');

function describe(access: Access, view: AccessView): Line {
  const { source, relation, covering } = view.step;
  const { alias } = relation;
  if (source.kind === 'json-table') return leaf('table-function', 'Materialize table function');
  switch (access.kind) {
    case 'const':
      return leaf('constant-row', `Constant row from ${alias}`, access.index);
    case 'lookup':
      return lookupLine(access, view);
    case 'fulltext': {
      const key = `${access.index.parts[0].column.name}=${printExpr(access.match.args[0], view.style)}`;
      const search = covering ? 'Full-text covering index search' : 'Full-text index search';
      return leaf('fulltext-search', `${search} on ${alias} using ${access.index.name} (${key})`, access.index);
    }
    case 'table-scan':
      return leaf('table-scan', `${source.kind === 'recursive' ? 'Scan new records' : 'Table scan'} on ${alias}`);
    case 'index-scan': {
      const scan = covering && view.hasRun ? 'Covering index scan' : 'Index scan';
      return leaf('index-scan', `${scan} on ${alias} using ${access.index.name}${reverse(access)}`, access.index);
    }
    case 'dynamic-range':
      return leaf('dynamic-range', `Index range scan on ${alias} (re-planned for each iteration)`);
    case 'range':
      return rangeLine(access, alias, covering);
    case 'loose-scan':
      return looseScanLine(access, view);
    case 'skip-scan':
      return skipScanLine(access, alias);
    case 'intersection':
    case 'union':
    case 'sort-union':
      return mergeLine(access, view.step);
  }
}

function lookupLine(access: LookupAccess, { step, style }: AccessView): Line {
  const { index, keys, type } = access;
  const { alias } = step.relation;
  if (type === 'const') return leaf('constant-row', `Constant row from ${alias}`, index);
  const bindings = keys.map(({ value, orNull }, at) => {
    const name = columnName(index.extendedParts[at].column, 'key-part');
    return `${name}=${printExpr(value, style)}${orNull ? ' or NULL' : ''}`;
  });
  const kind = step.covering ? 'covering index lookup' : 'index lookup';
  const prefix = step.joinBuffer === 'batched-key' ? 'Multi-range ' : type === 'eq_ref' ? 'Single-row ' : '';
  const name = prefix ? prefix + kind : kind[0].toUpperCase() + kind.slice(1);
  const key = bindings.join(', ');
  return leaf('index-lookup', `${name} on ${alias} using ${index.name} (${key})${reverse(access)}`, index, [key]);
}

function rangeTexts(index: Index, ranges: readonly KeyRange[], firstPart = 0): { over: string; texts: string[] } {
  const shown = ranges.slice(0, ranges.length > MAX_DESCRIBED_RANGES ? MAX_LISTED_RANGES : undefined);
  const texts = shown.map((range) => printKeyRange(index, range, 'tree', firstPart));
  const named = ranges.length > MAX_LISTED_RANGES ? [texts[0], texts[1], `${ranges.length - 2} more`] : texts;
  if (shown.length < ranges.length) texts.push(`${ranges.length - shown.length} more`);
  return { over: named.length > 0 ? ` over ${named.map((text) => `(${text})`).join(' OR ')}` : '', texts };
}

function rangeLine(access: RangeScan, alias: string, covering: boolean): Line {
  const { index } = access;
  const { over, texts } = rangeTexts(index, access.ranges);
  const scan = covering ? 'Covering index range scan' : 'Index range scan';
  return leaf('range-scan', `${scan} on ${alias} using ${index.name}${over}${reverse(access)}`, index, texts);
}

const point = (value: Value): KeyRange => ({ start: [value], startOpen: false, end: [value], endOpen: false });

/** With no ranges on the group's parts, those on the next part are shown. */
function looseScanLine({ index, groupParts, ranges, infix, extreme }: LooseScan, { step }: AccessView): Line {
  const next = infix.length > 0 ? infix[0].map(point) : (extreme?.ranges ?? []);
  const { over, texts } = ranges.length > 0 ? rangeTexts(index, ranges) : rangeTexts(index, next, groupParts);
  const scan = `Covering index skip scan for ${extreme ? 'grouping' : 'deduplication'}`;
  return leaf('skip-scan', `${scan} on ${step.relation.alias} using ${index.name}${over}`, index, texts);
}

function skipScanLine({ index, prefix, parts, range }: SkipScan, alias: string): Line {
  const texts = prefix.map((values, at) => {
    const points = values.map((value) => printKeyRange(index, point(value), 'tree', at));
    if (points.length === 1) return points[0];
    const name = columnName(index.extendedParts[at].column, 'key-part');
    const literals = points.map((point) => point.slice(`${name} = `.length));
    const listed =
      literals.length > MAX_LISTED_RANGES ? [literals[0], literals[1], `(${literals.length - 2} more)`] : literals;
    return `${name} IN (${listed.join(', ')})`;
  });
  texts.push(printKeyRange(index, range, 'tree', parts - 1));
  return leaf(
    'skip-scan',
    `Covering index skip scan on ${alias} using ${index.name} over ${texts.join(', ')}`,
    index,
    texts,
  );
}

type Merge = Extract<Access, { kind: keyof typeof MERGE_LABELS }>;

function mergeLine(access: Merge, step: TableStep): Line {
  const members = access.kind === 'intersection' ? access.scans : access.branches;
  const children = members.map((member): Line => {
    const line = member.kind === 'range' ? rangeLine(member, step.relation.alias, false) : mergeLine(member, step);
    const scan = { ...line, estimate: { rows: member.rows, cost: member.cost } };
    const apart = access.kind === 'sort-union' && member.kind === 'range' && member.index === step.table.primaryKey;
    return apart
      ? { kind: 'index-merge', label: 'Clustered primary key (scanned separately)', children: [scan] }
      : scan;
  });
  return { kind: 'index-merge', label: MERGE_LABELS[access.kind], children };
}
