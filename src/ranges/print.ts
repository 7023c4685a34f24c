// Ranges as text. `rangeRows` entries are matched on the trace's form, so it has to be exact.
import type { Index, KeyPart } from '../catalog/catalog.js';
import type { Expr } from '../expressions/expression.js';
import { printExpr, quoteString } from '../expressions/print.js';
import { BINARY } from '../values/collations.js';
import { toHex } from '../values/encoding.js';
import { formatValue } from '../values/format.js';
import { collationOf, isBlobLike, isNumeric } from '../values/type-info.js';
import type { StringType } from '../values/types.js';
import type { Row } from '../values/value.js';
import { pathsOf } from './enumerate.js';
import { holdsElements } from './index-compatibility.js';
import type { Bound, PartSet } from './intervals.js';
import type { KeyRange } from './key-range.js';

/** They differ only in the characters that they cannot show. */
export type RangeStyle = 'trace' | 'tree';

const ESCAPES: Readonly<Record<string, string>> = {
  "'": "\\'",
  '"': '\\"',
  '\\': '\\\\',
  '\n': '\\n',
  '\r': '\\r',
  '\x1a': '\\Z',
  '\0': '\\0',
};
// oxlint-disable-next-line no-control-regex
const ESCAPED = /['"\\\n\r\x1a\0]/g;
const BEYOND_BMP = /[\u{10000}-\u{10ffff}]/gu;

function printBytes(bytes: string, type: StringType, prefix: number | undefined): string {
  const length = type.storage === 'fixed' ? '' : String.fromCharCode(bytes.length & 0xff, bytes.length >> 8);
  return `0x${toHex(length + bytes.padEnd(prefix ?? type.length, '\0')).toLowerCase()}`;
}

function printValue({ value, unknown }: Bound, { column: { type }, prefix }: KeyPart, style: RangeStyle): string {
  if (unknown) return '?';
  if (value === null) return 'NULL';
  if (isBlobLike(type)) return 'unprintable_blob_value';
  if (type.kind === 'string' && type.collation === BINARY) return printBytes(value as string, type, prefix);
  const text = formatValue(value, type);
  if (isNumeric(type)) return text;
  const escaped = text.replace(ESCAPED, (character) => ESCAPES[character]);
  const { charset, maxBytes } = collationOf(type);
  if (maxBytes > 1) return `'${escaped.replace(BEYOND_BMP, style === 'tree' ? '????' : '?')}'`;
  return `'${style === 'tree' || charset === 'ascii' ? escaped.replaceAll('\xff', '?') : escaped}'`;
}

/** The server keeps an index's expression as text, in which every string names its character set. */
function withCharset(expr: Expr): string | undefined {
  if (expr.kind !== 'literal' || expr.text !== undefined || expr.type.kind !== 'string') return undefined;
  return typeof expr.value === 'string' ? `_${expr.type.collation.charset}${quoteString(expr.value)}` : undefined;
}

const expressionOf = ({ column }: KeyPart): Expr | undefined =>
  column.visibility === 'hidden' ? column.generated?.expr : undefined;

/** A functional part goes by its expression. */
export function partName(part: KeyPart): string {
  const expr = expressionOf(part);
  return expr ? printExpr(expr, { format: 'bare', override: withCharset }) : part.column.name;
}

function printInterval(
  index: Index,
  position: number,
  low: Bound | undefined,
  high: Bound | undefined,
  style: RangeStyle,
): string {
  const part = index.extendedParts[position];
  const expr = expressionOf(part);
  if (expr && low && holdsElements(part)) {
    return `${printValue(low, part, style)} MEMBER OF (${printExpr(expr, { format: 'key-part', override: withCharset })})`;
  }
  const name = partName(part);
  if (low && high && isSameBytes(low, high)) return `${name} = ${printValue(low, part, style)}`;
  const from = low ? `${printValue(low, part, style)} ${low.open ? '<' : '<='} ` : '';
  const to = high ? ` ${high.open ? '<' : '<='} ${printValue(high, part, style)}` : '';
  return from + name + to;
}

const isSameBytes = (a: Bound, b: Bound): boolean =>
  a.unknown === b.unknown &&
  (a.value === b.value || (typeof a.value === 'object' && String(a.value) === String(b.value)));

/**
 * The form of `range_scan_alternatives`: ascending by value, and ending at the first part that is not a point.
 * With `skipRunTime`, a point is left out if its next part is compared with another table's column, as MySQL does.
 */
export function printIntervals(index: Index, set: PartSet, skipRunTime = false): string[] {
  const texts: string[] = [];
  if (set.runTime === 'all') return texts;
  for (const { points, last, allPoints } of pathsOf(set, index.extendedParts, 'value')) {
    if (skipRunTime && allPoints && last.next?.part === set.part + points.length + 1) continue;
    const leading = points.map((bound, position) => printInterval(index, set.part + position, bound, bound, 'trace'));
    texts.push(
      [...leading, printInterval(index, set.part + points.length, last.low, last.high, 'trace')].join(' AND '),
    );
  }
  return texts;
}

/**
 * The form of plan summaries and FORMAT=TREE: the actual bounds, in physical order.
 * `firstPart` is the part that the range's ends start at, for the one-part ranges of skip scans and loose scans.
 */
export function printKeyRange(index: Index, range: KeyRange, style: RangeStyle, firstPart = 0): string {
  const parts = Math.max(range.start.length, range.end.length);
  const boundOf = (end: Row, at: number, open: boolean, standIns = 0): Bound | undefined =>
    at < end.length
      ? { value: end[at], open: open && at === parts - 1, unknown: ((standIns >> at) & 1) === 1 }
      : undefined;
  let text = '';
  for (let at = 0; at < parts; at++) {
    const start = boundOf(range.start, at, range.startOpen, range.standIns?.start);
    const end = boundOf(range.end, at, range.endOpen, range.standIns?.end);
    text += (at > 0 ? ' AND ' : '') + printInterval(index, firstPart + at, start, end, style);
  }
  return text;
}

/** A set's own intervals, without what they allow for later parts. */
export const printOnePart = (index: Index, set: PartSet): string[] =>
  set.intervals.map(({ low, high }) => printInterval(index, set.part, low, high, 'trace'));
