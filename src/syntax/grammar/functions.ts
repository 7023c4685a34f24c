import { SqlError, unsupported } from '../../support/errors.js';
import type { AggregateCall, Expression, JsonFallback, WindowCall } from '../ast.js';
import { type Cursor, NONE, wordMap } from '../cursor.js';
import { parseCastType, parseCharsetName } from './data-types.js';
import { call, parseArithmetic, parseExpression, parseListItem } from './expressions.js';
import { parseStringLiteral, parseText } from './literals.js';
import { parseInterval, parseSimpleUnit, parseUnit, startsInterval } from './operands.js';
import { parseOrderBy } from './queries.js';
import { parseOver } from './windows.js';

/** Reads what stands between a call's parentheses. */
type ArgumentsParser = (cursor: Cursor, offset: number, name: string) => Expression;

const CALLABLE_WITHOUT_PARENTHESES = new Set([
  'current_date',
  'current_time',
  'current_timestamp',
  'current_user',
  'localtime',
  'localtimestamp',
  'utc_date',
  'utc_time',
  'utc_timestamp',
]);

const RESERVED_FUNCTIONS = new Set([
  'char',
  'convert',
  'database',
  'grouping',
  'if',
  'insert',
  'interval',
  'left',
  'mod',
  'repeat',
  'replace',
  'right',
  'schema',
]);

/** The fewest and most arguments of functions that MySQL's grammar spells out: a wrong count is a syntax error. */
const ARGUMENT_COUNTS = wordMap<readonly [number, number]>({
  ascii: [1, 1],
  charset: [1, 1],
  coalesce: [1, Infinity],
  collation: [1, 1],
  curdate: [0, 0],
  database: [0, 0],
  date: [1, 1],
  day: [1, 1],
  format: [2, 3],
  grouping: [1, Infinity],
  hour: [1, 1],
  if: [3, 3],
  insert: [4, 4],
  left: [2, 2],
  microsecond: [1, 1],
  minute: [1, 1],
  mod: [2, 2],
  month: [1, 1],
  quarter: [1, 1],
  repeat: [2, 2],
  replace: [3, 3],
  reverse: [1, 1],
  right: [2, 2],
  second: [1, 1],
  time: [1, 1],
  timestamp: [1, 2],
  truncate: [2, 2],
  week: [1, 2],
  year: [1, 1],
});

const WINDOW_ARGUMENT_COUNTS = wordMap<readonly [number, number]>({
  row_number: [0, 0],
  rank: [0, 0],
  dense_rank: [0, 0],
  cume_dist: [0, 0],
  percent_rank: [0, 0],
  ntile: [1, 1],
  lead: [1, 3],
  lag: [1, 3],
  first_value: [1, 1],
  last_value: [1, 1],
  nth_value: [2, 2],
});

const DISTINCT_AGGREGATES = new Set(['avg', 'count', 'group_concat', 'max', 'min', 'sum', 'st_collect']);
const AGGREGATES = new Set([
  ...DISTINCT_AGGREGATES,
  'bit_and',
  'bit_or',
  'bit_xor',
  'json_arrayagg',
  'json_objectagg',
  'std',
  'stddev',
  'stddev_pop',
  'stddev_samp',
  'var_pop',
  'var_samp',
  'variance',
]);

/** Reads a call of a function whose name is a reserved word, if one is next. */
export function acceptKeywordCall(cursor: Cursor): Expression | undefined {
  const { key } = cursor.token;
  const isBare = CALLABLE_WITHOUT_PARENTHESES.has(key);
  if (cursor.peek().key !== '(') return isBare ? call(cursor.next().start, key, NONE) : undefined;
  return isBare || RESERVED_FUNCTIONS.has(key) || WINDOW_ARGUMENT_COUNTS.has(key) ? parseCall(cursor) : undefined;
}

/** Called on a name that a `(` follows. */
export function parseCall(cursor: Cursor): Expression {
  const { key: word, value, start: offset } = cursor.next();
  // A digest prints YEAR(d) as SQL_TSI_YEAR(d).
  const key = word.startsWith('sql_tsi_') ? word.slice('sql_tsi_'.length) : word;
  if (AGGREGATES.has(key)) return parseAggregate(cursor, offset, key);
  if (WINDOW_ARGUMENT_COUNTS.has(key)) return parseWindowCall(cursor, offset, key);
  const special = SPECIAL_SYNTAX.get(key);
  if (special) return cursor.parenthesized(() => special(cursor, offset, key));
  return call(offset, key || value.toLowerCase(), parseArguments(cursor, key, ARGUMENT_COUNTS.get(key)));
}

function parseArguments(cursor: Cursor, name: string, counts?: readonly [number, number]): Expression[] {
  const { offset } = cursor;
  const args = cursor.parenthesizedList(parseListItem, true);
  if (counts && (args.length < counts[0] || args.length > counts[1]) && args.at(-1)?.kind !== 'ellipsis') {
    throw new SqlError(
      1064,
      `${name.toUpperCase()} cannot take ${args.length} argument${args.length === 1 ? '' : 's'}`,
      offset,
    );
  }
  return args;
}

function parseAggregate(cursor: Cursor, offset: number, name: string): AggregateCall {
  cursor.expect('(');
  const distinct = DISTINCT_AGGREGATES.has(name) && (cursor.accept('distinct') || cursor.accept('distinctrow'));
  cursor.accept('all');
  const args = parseAggregateArguments(cursor, name, distinct);
  const orderBy = name === 'group_concat' && cursor.at('order') ? parseOrderBy(cursor) : undefined;
  const separator = name === 'group_concat' && cursor.accept('separator') ? parseSeparator(cursor) : undefined;
  cursor.expect(')');
  const over = cursor.at('over') ? parseOver(cursor) : undefined;
  return { kind: 'aggregate', offset, name, args, distinct, orderBy, separator, over };
}

/** A digest hides the separator, on which no plan depends. */
const parseSeparator = (cursor: Cursor): string | undefined => (cursor.accept('?') ? undefined : parseText(cursor));

function parseAggregateArguments(cursor: Cursor, name: string, distinct: boolean): readonly Expression[] {
  if (name === 'count' && !distinct && cursor.accept('*')) return NONE;
  if (name === 'group_concat' || (name === 'count' && distinct)) return cursor.list(parseExpression);
  return name === 'json_objectagg' ? parsePair(cursor) : [parseExpression(cursor)];
}

function parseWindowCall(cursor: Cursor, offset: number, name: string): WindowCall {
  const args = parseArguments(cursor, name, WINDOW_ARGUMENT_COUNTS.get(name));
  if (name === 'nth_value' && cursor.accept('from') && cursor.expectOneOf(['first', 'last']) === 'last') {
    throw unsupported('NTH_VALUE … FROM LAST, nor does MySQL', offset);
  }
  if (cursor.acceptAll('ignore', 'nulls')) throw unsupported('IGNORE NULLS, nor does MySQL', offset);
  cursor.acceptAll('respect', 'nulls');
  return { kind: 'window', offset, name, args, over: parseOver(cursor) };
}

function parsePair(cursor: Cursor): [Expression, Expression] {
  const first = parseExpression(cursor);
  cursor.expect(',');
  return [first, parseExpression(cursor)];
}

const parseCast: ArgumentsParser = (cursor, offset) => {
  const operand = parseExpression(cursor);
  if (cursor.acceptAll('at', 'time', 'zone')) throw unsupported('CAST … AT TIME ZONE', offset);
  cursor.expect('as');
  return { kind: 'cast', offset, operand, type: parseCastType(cursor), array: cursor.accept('array') };
};

const parseConvert: ArgumentsParser = (cursor, offset, name) => {
  const operand = parseExpression(cursor);
  if (cursor.expectOneOf([',', 'using']) === 'using') return call(offset, name, [operand], parseCharsetName(cursor));
  return { kind: 'cast', offset, operand, type: parseCastType(cursor), array: false };
};

const parseTrim: ArgumentsParser = (cursor, offset, name) => {
  const side = cursor.acceptOneOf(['leading', 'trailing', 'both']);
  if (side && cursor.accept('from')) return call(offset, name, [parseExpression(cursor)], side);
  const first = parseExpression(cursor);
  if (!side && !cursor.at('from')) return call(offset, name, [first]);
  cursor.expect('from');
  return call(offset, name, [parseExpression(cursor), first], side);
};

const parseSubstring: ArgumentsParser = (cursor, offset, name) => {
  const args = [parseExpression(cursor)];
  const usesWords = cursor.expectOneOf([',', 'from']) === 'from';
  args.push(parseExpression(cursor));
  if (cursor.accept(usesWords ? 'for' : ',')) args.push(parseListItem(cursor));
  return call(offset, usesWords ? 'substring' : name, args);
};

const dateArithmetic =
  (operation: string, daysByDefault: boolean): ArgumentsParser =>
  (cursor, offset) => {
    const date = parseExpression(cursor);
    cursor.expect(',');
    if (daysByDefault && !startsInterval(cursor))
      return call(offset, operation, [date, parseExpression(cursor)], 'day');
    const { amount, unit } = parseInterval(cursor);
    return call(offset, operation, [date, amount], unit);
  };

const parseTimestampArithmetic: ArgumentsParser = (cursor, offset, name) => {
  const unit = parseSimpleUnit(cursor);
  cursor.expect(',');
  const args = parsePair(cursor);
  return name === 'timestampadd' ? call(offset, 'date_add', args.reverse(), unit) : call(offset, name, args, unit);
};

const parseJsonValue: ArgumentsParser = (cursor, offset) => {
  const document = parseExpression(cursor);
  cursor.expect(',');
  const path = parseStringLiteral(cursor);
  const returning = cursor.accept('returning') ? parseCastType(cursor) : undefined;
  return { kind: 'json-value', offset, document, path, returning, ...parseJsonFallbacks(cursor) };
};

/** The ON EMPTY and ON ERROR clauses of JSON_VALUE and JSON_TABLE. */
export function parseJsonFallbacks(cursor: Cursor): { onEmpty?: JsonFallback; onError?: JsonFallback } {
  const fallbacks: { onEmpty?: JsonFallback; onError?: JsonFallback } = {};
  for (let kind; (kind = cursor.acceptOneOf(['null', 'error', 'default']));) {
    const fallback = kind === 'default' ? { kind, value: parseArithmetic(cursor) } : { kind };
    cursor.expect('on');
    fallbacks[cursor.expectOneOf(['empty', 'error']) === 'empty' ? 'onEmpty' : 'onError'] = fallback;
  }
  return fallbacks;
}

const SPECIAL_SYNTAX = wordMap<ArgumentsParser>({
  cast: parseCast,
  convert: parseConvert,
  trim: parseTrim,
  substring: parseSubstring,
  substr: parseSubstring,
  mid: parseSubstring,
  date_add: dateArithmetic('date_add', false),
  date_sub: dateArithmetic('date_sub', false),
  adddate: dateArithmetic('date_add', true),
  subdate: dateArithmetic('date_sub', true),
  timestampadd: parseTimestampArithmetic,
  timestampdiff: parseTimestampArithmetic,
  json_value: parseJsonValue,
  char(cursor, offset, name) {
    const args = cursor.list(parseListItem);
    return call(offset, name, args, cursor.accept('using') ? parseCharsetName(cursor) : undefined);
  },
  extract(cursor, offset, name) {
    const unit = parseUnit(cursor);
    cursor.expect('from');
    return call(offset, name, [parseExpression(cursor)], unit);
  },
  get_format(cursor, offset, name) {
    const type = cursor.expectOneOf(['date', 'time', 'datetime', 'timestamp']);
    cursor.expect(',');
    return call(offset, name, [parseExpression(cursor)], type === 'timestamp' ? 'datetime' : type);
  },
  position(cursor, offset) {
    const needle = parseArithmetic(cursor);
    cursor.expect('in');
    return call(offset, 'locate', [needle, parseExpression(cursor)]);
  },
  weight_string(cursor, offset, name) {
    const operand = parseExpression(cursor);
    if (!cursor.accept('as')) return call(offset, name, [operand]);
    return call(offset, name, [{ kind: 'cast', offset, operand, type: parseCastType(cursor), array: false }]);
  },
});
