import type { BinaryOperator, ComparisonOperator, Expression, FunctionCall } from '../ast.js';
import { type Cursor, wordMap } from '../cursor.js';
import { parseCharsetName } from './data-types.js';
import { parseInterval, parseOperand, startsInterval } from './operands.js';
import { opensQuery, parseSubquery } from './queries.js';

/** Precedence levels, loosest first. */
const OR = 1;
const XOR = 2;
const AND = 3;
const NOT = 4;
const TRUTH_TEST = 5;
const COMPARISON = 6;
const PREDICATE = 7;
const BIT_OR = 8;
const BIT_AND = 9;
const SHIFT = 10;
const SUM = 11;
const PRODUCT = 12;
const BIT_XOR = 13;
const CONCATENATION = 14;
const PREFIX = 15;
const COLLATE = 16;

interface Infix {
  readonly level: number;
  /** Called with the cursor on the operator. */
  readonly parse: (cursor: Cursor, left: Expression) => Expression;
  /** Its result cannot be the left operand of another operator of its level. */
  readonly nonAssociative?: boolean;
}

export const parseExpression = (cursor: Cursor): Expression => parseLevel(cursor, OR);

/** An expression without comparisons or logic, as where IN or a keyword follows it. */
export const parseArithmetic = (cursor: Cursor): Expression => parseLevel(cursor, BIT_OR);

export const parseProduct = (cursor: Cursor): Expression => parseLevel(cursor, PRODUCT);

/** An item of a list of values, which a digest may print as `...`. */
export function parseListItem(cursor: Cursor): Expression {
  if (!cursor.at('...') || cursor.peek().key !== ')') return parseLevel(cursor, OR);
  return { kind: 'ellipsis', offset: cursor.next().start };
}

export const call = (offset: number, name: string, args: readonly Expression[], modifier?: string): FunctionCall => ({
  kind: 'call',
  offset,
  name,
  args,
  modifier,
});

/** Reads operators of `lowest` precedence and above. */
function parseLevel(cursor: Cursor, lowest: number): Expression {
  const chain = cursor.startChain();
  const negated = lowest <= NOT && cursor.at('not') && !cursor.dialect.sqlMode.has('HIGH_NOT_PRECEDENCE');
  let left = negated ? parseNot(cursor, NOT) : parsePrefixed(cursor);
  let highest = negated ? NOT : COLLATE;
  for (let infix = infixAt(cursor); infix && infix.level >= lowest && infix.level <= highest; infix = infixAt(cursor)) {
    left = infix.parse(cursor, left);
    highest = infix.nonAssociative ? infix.level - 1 : infix.level;
    cursor.extendChain();
  }
  cursor.endChain(chain);
  return left;
}

function parseNot(cursor: Cursor, level: number): Expression {
  return { kind: 'not', offset: cursor.next().start, operand: parseNested(cursor, level) };
}

const parseNested = (cursor: Cursor, level: number): Expression => cursor.nested(() => parseLevel(cursor, level));

function parsePrefixed(cursor: Cursor): Expression {
  const { key, kind } = cursor.token;
  if (kind !== 'symbol' && kind !== 'reserved') return parseOperand(cursor);
  if (key === '-' || key === '+' || key === '~' || key === 'binary') {
    return { kind: 'unary', offset: cursor.next().start, operator: key, operand: parseNested(cursor, PREFIX) };
  }
  const isNot = key === '!' || (key === 'not' && cursor.dialect.sqlMode.has('HIGH_NOT_PRECEDENCE'));
  return isNot ? parseNot(cursor, PREFIX) : parseOperand(cursor);
}

function infixAt(cursor: Cursor): Infix | undefined {
  const { key } = cursor.token;
  if (key === '||' && cursor.dialect.sqlMode.has('PIPES_AS_CONCAT')) return CONCATENATE;
  const infix = INFIXES.get(key);
  if (infix === undefined || infix.level > PREDICATE || infix.level < COMPARISON) return infix;
  // The next words tell these from a truth test, an alias, and the NOT NULL of a column definition.
  if (infix === IS_NULL) return cursor.peek(cursor.peek().key === 'not' ? 2 : 1).key === 'null' ? IS_NULL : IS_TRUTH;
  if (infix === NEGATED) return NEGATABLE.has(cursor.peek().key) ? infix : undefined;
  if (infix === SOUNDS_LIKE) return cursor.peek().key === 'like' ? infix : undefined;
  if (infix === MEMBER_OF) return cursor.peek().key === 'of' || cursor.peek().key === '(' ? infix : undefined;
  return infix;
}

function junction(kind: 'and' | 'or', level: number): Infix {
  const infix: Infix = {
    level,
    parse(cursor, left) {
      const operands = [left];
      do {
        cursor.next();
        operands.push(parseLevel(cursor, level + 1));
      } while (infixAt(cursor) === infix);
      return { kind, offset: left.offset, operands };
    },
  };
  return infix;
}

const binary = (operator: BinaryOperator, level: number): Infix => ({
  level,
  parse(cursor, left) {
    cursor.next();
    if (level === SUM && startsInterval(cursor)) {
      const { amount, unit } = parseInterval(cursor);
      return call(left.offset, operator === '+' ? 'date_add' : 'date_sub', [left, amount], unit);
    }
    return { kind: 'binary', offset: left.offset, operator, left, right: parseLevel(cursor, level + 1) };
  },
});

const QUANTIFIERS = wordMap({ all: 'all', any: 'any', some: 'any' });

const comparison = (operator: ComparisonOperator): Infix => ({
  level: COMPARISON,
  parse(cursor, left) {
    cursor.next();
    const quantifier = cursor.peek().key === '(' && operator !== '<=>' && cursor.acceptFrom(QUANTIFIERS);
    const { offset } = left;
    if (quantifier)
      return { kind: 'quantified', offset, operand: left, operator, quantifier, query: parseSubquery(cursor) };
    return { kind: 'comparison', offset, operator, left, right: parseLevel(cursor, PREDICATE) };
  },
});

function parseIsTest(cursor: Cursor, operand: Expression): Expression {
  cursor.next();
  const negated = cursor.accept('not');
  const test = cursor.expectOneOf(['null', 'true', 'false', 'unknown']);
  return { kind: 'is', offset: operand.offset, operand, test: test === 'unknown' ? 'null' : test, negated };
}

const NEGATABLE = new Set(['in', 'between', 'like', 'regexp', 'rlike']);

function parsePredicate(cursor: Cursor, operand: Expression): Expression {
  const { offset } = operand;
  const negated = cursor.accept('not');
  switch (cursor.next().key) {
    case 'in':
      if (opensQuery(cursor)) return { kind: 'in-subquery', offset, operand, query: parseSubquery(cursor), negated };
      return { kind: 'in-list', offset, operand, list: cursor.parenthesizedList(parseListItem), negated };
    case 'between': {
      const low = parseArithmetic(cursor);
      cursor.expect('and');
      return { kind: 'between', offset, operand, low, high: parseNested(cursor, PREDICATE), negated };
    }
    case 'like': {
      const pattern = parseLevel(cursor, CONCATENATION);
      const escape = cursor.accept('escape') ? parseLevel(cursor, CONCATENATION) : undefined;
      return { kind: 'like', offset, operand, pattern, escape, negated };
    }
    default:
      return { kind: 'regexp', offset, operand, pattern: parseArithmetic(cursor), negated };
  }
}

const predicate = (parse: Infix['parse']): Infix => ({ level: PREDICATE, parse, nonAssociative: true });

const ANY_OF = junction('or', OR);
const ALL_OF = junction('and', AND);
const IS_NULL: Infix = { level: COMPARISON, parse: parseIsTest };
const IS_TRUTH: Infix = { level: TRUTH_TEST, parse: parseIsTest, nonAssociative: true };
const NEGATED = predicate(parsePredicate);

const SOUNDS_LIKE = predicate((cursor, left) => {
  cursor.skip(2);
  const sound = (operand: Expression) => call(operand.offset, 'soundex', [operand]);
  return {
    kind: 'comparison',
    offset: left.offset,
    operator: '=',
    left: sound(left),
    right: sound(parseArithmetic(cursor)),
  };
});

const MEMBER_OF = predicate((cursor, left) => {
  cursor.next();
  cursor.accept('of');
  return call(left.offset, 'member of', [left, cursor.parenthesized(parseExpression)]);
});

const CONCATENATE: Infix = {
  level: CONCATENATION,
  parse(cursor, left) {
    cursor.next();
    return call(left.offset, 'concat', [left, parseLevel(cursor, PREFIX)]);
  },
};

const INFIXES = wordMap<Infix>({
  or: ANY_OF,
  '||': ANY_OF,
  xor: binary('xor', XOR),
  and: ALL_OF,
  '&&': ALL_OF,
  is: IS_NULL,
  '=': comparison('='),
  '<=>': comparison('<=>'),
  '<>': comparison('<>'),
  '!=': comparison('<>'),
  '<': comparison('<'),
  '<=': comparison('<='),
  '>': comparison('>'),
  '>=': comparison('>='),
  ...Object.fromEntries([...NEGATABLE].map((word) => [word, predicate(parsePredicate)])),
  not: NEGATED,
  sounds: SOUNDS_LIKE,
  member: MEMBER_OF,
  '|': binary('|', BIT_OR),
  '&': binary('&', BIT_AND),
  '<<': binary('<<', SHIFT),
  '>>': binary('>>', SHIFT),
  '+': binary('+', SUM),
  '-': binary('-', SUM),
  '*': binary('*', PRODUCT),
  '/': binary('/', PRODUCT),
  '%': binary('%', PRODUCT),
  mod: binary('%', PRODUCT),
  div: binary('div', PRODUCT),
  '^': binary('^', BIT_XOR),
  collate: {
    level: COLLATE,
    parse(cursor, operand) {
      cursor.next();
      return { kind: 'collate', offset: operand.offset, operand, collation: parseCharsetName(cursor) };
    },
  },
});
