import type { BytesLiteral, Expression, Parameter, StringLiteral } from '../ast.js';
import { type Cursor, wordMap } from '../cursor.js';

const INTRODUCERS = new Set(
  `armscii8 ascii big5 binary cp1250 cp1251 cp1256 cp1257 cp850 cp852 cp866 cp932 dec8 eucjpms euckr gb18030 gb2312 gbk
geostd8 greek hebrew hp8 keybcs2 koi8r koi8u latin1 latin2 latin5 latin7 macce macroman sjis swe7 tis620 ucs2 ujis utf16
utf16le utf32 utf8 utf8mb3 utf8mb4`.split(/\s/),
);

const TEMPORAL_TYPES = wordMap({
  date: 'date',
  time: 'time',
  timestamp: 'datetime',
  d: 'date',
  t: 'time',
  ts: 'datetime',
});

/** Reads a literal if one is next. */
export function acceptLiteral(cursor: Cursor): Expression | undefined {
  const { kind, key, start: offset } = cursor.token;
  switch (kind) {
    case 'integer':
    case 'decimal':
    case 'float':
      return { kind: 'number', offset, form: kind, text: cursor.next().value };
    case 'string':
      return parseStringLiteral(cursor);
    case 'national':
      return joinStrings(cursor, offset, 'utf8mb3');
    case 'hex':
    case 'bits':
      return parseBytes(cursor, offset);
    case 'reserved':
      if (cursor.accept('null')) return { kind: 'null', offset };
      if (key !== 'true' && key !== 'false') return undefined;
      return { kind: 'boolean', offset, value: cursor.next().key === 'true' };
    case 'word':
      return acceptPrefixedLiteral(cursor);
    default:
      return undefined;
  }
}

/** `_latin1'…'` or `DATE '…'`, where a digest has `?` for the string. */
function acceptPrefixedLiteral(cursor: Cursor): Expression | undefined {
  const { key, start: offset } = cursor.token;
  const { kind, key: next } = cursor.peek();
  if (kind !== 'string' && kind !== 'hex' && kind !== 'bits' && next !== '?') return undefined;
  const charset = key.slice(1);
  if (key.startsWith('_') && INTRODUCERS.has(charset)) {
    cursor.next();
    if (kind === 'symbol') return parseParameter(cursor);
    return kind === 'string' ? joinStrings(cursor, offset, charset) : parseBytes(cursor, offset, charset);
  }
  if (key !== 'date' && key !== 'time' && key !== 'timestamp') return undefined;
  if (next !== '?') return acceptTemporal(cursor);
  cursor.next();
  return parseParameter(cursor);
}

/** `DATE '…'`, or ODBC's `d '…'`. */
export function acceptTemporal(cursor: Cursor): Expression | undefined {
  const { offset } = cursor;
  const type = cursor.peek().kind === 'string' ? cursor.acceptFrom(TEMPORAL_TYPES) : undefined;
  return type && { kind: 'temporal', offset, type, text: cursor.string() };
}

export function parseStringLiteral(cursor: Cursor): StringLiteral {
  if (cursor.atKind('string')) return joinStrings(cursor, cursor.offset);
  const literal = cursor.atKind('word') ? acceptPrefixedLiteral(cursor) : undefined;
  return literal?.kind === 'string' ? literal : cursor.fail('a string');
}

/** Text where the grammar allows no expression, such as a SEPARATOR or an ENUM member. */
export function parseText(cursor: Cursor): string {
  const isBytes = cursor.atKind('hex') || cursor.atKind('bits');
  return isBytes ? parseBytes(cursor, cursor.offset).bytes : parseStringLiteral(cursor).value;
}

export function parseParameter(cursor: Cursor): Parameter {
  return { kind: 'parameter', offset: cursor.next().start, position: cursor.parameterCount++ };
}

function joinStrings(cursor: Cursor, offset: number, charset?: string): StringLiteral {
  let { value } = cursor.next();
  while (cursor.atKind('string')) value += cursor.next().value;
  return { kind: 'string', offset, value, charset };
}

function parseBytes(cursor: Cursor, offset: number, charset?: string): BytesLiteral {
  const { kind, value } = cursor.next();
  const [width, radix] = kind === 'hex' ? [2, 16] : [8, 2];
  const digits = value.padStart(Math.ceil(value.length / width) * width, '0');
  let bytes = '';
  for (let at = 0; at < digits.length; at += width)
    bytes += String.fromCharCode(parseInt(digits.slice(at, at + width), radix));
  return { kind: kind === 'hex' ? 'hex' : 'bits', offset, bytes, charset };
}
