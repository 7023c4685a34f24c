import { isKeyword, quoteIdentifier } from './keywords.js';
import { DEFAULT_MAX_NESTING, type Token, type TokenKind, tokenize } from './lexer.js';

const LITERAL_KINDS: ReadonlySet<TokenKind> = new Set([
  'string',
  'national',
  'integer',
  'decimal',
  'float',
  'hex',
  'bits',
]);
/** After these, a word before `(` names a table rather than a function. */
const BEFORE_TABLE_NAME = new Set(['into', 'insert', 'replace', 'ignore', 'with', 'recursive', ')']);
const ENDS_POSITION = new Set([',', ')', ';', 'asc', 'desc']);
const LIST = '(...)';

/**
 * The statement's digest text, in the style of `performance_schema`: the same for statements that differ only in
 * spacing, comments, the case of keywords, constants and the length of lists. `ORDER BY 2` keeps its number.
 */
export function fingerprint(
  sql: string,
  sqlMode: ReadonlySet<string> = new Set(),
  maxNesting = DEFAULT_MAX_NESTING,
): string {
  const tokens = tokenize(sql, { sqlMode, maxNesting });
  const words: string[] = [];
  let inByList = false;
  tokens.forEach((token, at) => {
    if (token.kind === 'reserved' && !ENDS_POSITION.has(token.key)) inByList = token.key === 'by';
    if (token.kind === 'end' || token.key === ';') return;
    if (inByList && token.kind === 'integer' && isPosition(tokens, at)) words.push(token.value);
    else if (isConstant(token, words)) pushConstant(words, tokens, at);
    else if (token.key === ')') closeParenthesis(words);
    else words.push(spell(tokens, at, sql));
  });
  return words.join(' ');
}

function isPosition(tokens: readonly Token[], at: number): boolean {
  const before = tokens[at - 1].key;
  const after = tokens[at + 1];
  if (before !== 'by' && before !== ',') return false;
  return after.kind !== 'symbol' || ENDS_POSITION.has(after.key);
}

function isConstant({ kind, key }: Token, words: readonly string[]): boolean {
  if (key === 'null') return words.at(-1) !== 'IS' && words.at(-2) !== 'IS';
  return LITERAL_KINDS.has(kind) || key === '?' || key === '...';
}

const endsOperand = ({ kind, key }: Token): boolean =>
  kind === 'symbol' ? key === ')' || key === '?' : kind !== 'reserved' || key === 'null';

/** A constant takes in its sign or introducer, and a run of constants becomes `?, ...`. */
function pushConstant(words: string[], tokens: readonly Token[], at: number): void {
  const before = tokens[at - 1]?.key ?? '';
  const isSigned = (before === '-' || before === '+') && (at < 2 || !endsOperand(tokens[at - 2]));
  if (isSigned || before.startsWith('_')) words.pop();
  const continuesRun = words.at(-1) === ',' && words.at(-2)?.startsWith('?');
  if (continuesRun) words.splice(-2, 2, '?, ...');
  else if (words.at(-1) !== '?') words.push('?');
}

/** A list of constants becomes `(...)`, as does a list of such lists. */
function closeParenthesis(words: string[]): void {
  const [before, open, content] = words.slice(-3);
  const isList = open === '(' && (content === '?, ...' || (content === '?' && ['IN', 'VALUES', ','].includes(before)));
  if (!isList) words.push(')');
  else if (before === ',' && words.at(-4) === LIST) words.length -= 3;
  else words.splice(-2, 2, LIST);
}

function spell(tokens: readonly Token[], at: number, sql: string): string {
  const { kind, key, value, start, end } = tokens[at];
  if (kind === 'symbol') return key === '<>' ? '!=' : key;
  if (kind === 'name') return quoteIdentifier(value);
  if (kind !== 'word' && kind !== 'reserved') return sql.slice(start, end).replace(/\s+/g, ' ');
  const isFunction = tokens[at + 1].key === '(' && !BEFORE_TABLE_NAME.has(tokens[at - 1]?.key);
  return isFunction || isKeyword(key) ? key.toUpperCase() : quoteIdentifier(value);
}
