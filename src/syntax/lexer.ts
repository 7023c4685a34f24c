import { LimitError, SqlError } from '../support/errors.js';
import {
  AT_SIGN,
  BACKTICK,
  CLOSE_PARENTHESIS,
  closingQuote,
  DOT,
  DOUBLE_QUOTE,
  endOfLine,
  isDigit,
  isQuote,
  isSpace,
  isWordCharacter,
  MINUS,
  OPEN_PARENTHESIS,
  PLUS,
  QUOTE,
  SLASH,
  STAR,
  startsLineComment,
  unquote,
} from './characters.js';
import { RESERVED_WORDS } from './keywords.js';

/** A `name` is quoted or touches a dot, so it is never a keyword. A `word` may be a non-reserved one. */
export type TokenKind =
  | 'reserved'
  | 'word'
  | 'name'
  | 'symbol'
  | 'string'
  | 'national'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'hex'
  | 'bits'
  | 'user-variable'
  | 'system-variable'
  | 'hint'
  | 'end';

export interface Token {
  readonly kind: TokenKind;
  /** What the grammar matches on: a word in lower case or a symbol. Empty for every other token. */
  readonly key: string;
  /** A name, a number's text, a string's decoded text, or the digits of a hex or bit literal. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
  /** For `(`: the position of its `)` in the token list, or -1. */
  closer: number;
}

export interface Dialect {
  readonly sqlMode: ReadonlySet<string>;
  readonly maxNesting: number;
}

export const DEFAULT_MAX_NESTING = 200;

export const tooDeep = (limit: number): LimitError =>
  new LimitError('nesting', `The statement nests deeper than the limit of ${limit} levels`);

/** The tokens of `text` from `start` to `end`, closed by one of kind `end`. */
export function tokenize(text: string, dialect: Dialect, start = 0, end = text.length): Token[] {
  return new Lexer(end === text.length ? text : text.slice(0, end), dialect, start).run();
}

/** Version comments up to this number are SQL; later ones are comments. */
const SERVER_VERSION = 80045;
const LONG_SYMBOLS = ['<=>', '->>', '...', '<=', '>=', '<>', '!=', '<<', '>>', '->', '||', '&&', ':='];
const LONG_SYMBOLS_BY_START = Array.from({ length: 128 }, (_, code) =>
  LONG_SYMBOLS.filter((symbol) => symbol.charCodeAt(0) === code),
);
const HINTABLE = new Set(['select', 'insert', 'replace', 'update', 'delete']);

class Lexer {
  private readonly tokens: Token[] = [];
  private readonly openParentheses: Token[] = [];
  /** Where the version comment that we are in began, or -1. */
  private versionComment = -1;
  /** Where the last name ended: a dot there is a separator, even before digits. */
  private nameEnd = -1;
  /** Where the last separating dot ended: a word there is a name, whatever it looks like. */
  private dotEnd = -1;

  constructor(
    private readonly text: string,
    private readonly dialect: Dialect,
    private at: number,
  ) {}

  run(): Token[] {
    const { text } = this;
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at);
      if (isSpace(code)) this.at++;
      else if (isDigit(code) && this.at !== this.dotEnd) this.number();
      else if (isWordCharacter(code)) this.word();
      else if (isQuote(code)) this.quoted(code);
      else this.punctuation(code);
    }
    if (this.versionComment >= 0) throw new SqlError(1064, 'This comment is never closed', this.versionComment);
    this.emit('end', '', '', text.length);
    return this.tokens;
  }

  private emit(kind: TokenKind, key: string, value: string, end: number): Token {
    const token = { kind, key, value, start: this.at, end, closer: -1 };
    this.tokens.push(token);
    this.at = end;
    return token;
  }

  private codeAt(at: number): number {
    return at < this.text.length ? this.text.charCodeAt(at) : -1;
  }

  private endOfWord(at: number): number {
    while (isWordCharacter(this.codeAt(at))) at++;
    return at;
  }

  private endOfDigits(at: number): number {
    while (isDigit(this.codeAt(at))) at++;
    return at;
  }

  private word(): void {
    const end = this.endOfWord(this.at);
    const value = this.text.slice(this.at, end);
    const next = this.codeAt(end);
    if (this.at === this.dotEnd || (next === DOT && isWordCharacter(this.codeAt(end + 1))))
      return this.name(value, end);
    const key = value.toLowerCase();
    if (next === QUOTE && (key === 'x' || key === 'b' || key === 'n')) return this.prefixedString(key, end);
    this.emit(RESERVED_WORDS.has(key) ? 'reserved' : 'word', key, value, end);
  }

  private name(value: string, end: number): void {
    this.emit('name', '', value, end);
    this.nameEnd = end;
  }

  private prefixedString(prefix: 'x' | 'b' | 'n', open: number): void {
    const { value, end } = this.readQuoted(open, true);
    if (prefix === 'x' && (value.length % 2 === 1 || /[^\da-f]/i.test(value))) {
      throw new SqlError(1064, 'A hex literal needs an even number of hex digits', this.at);
    }
    if (prefix === 'b' && /[^01]/.test(value)) throw new SqlError(1064, 'A bit literal holds only 0 and 1', this.at);
    this.emit(prefix === 'x' ? 'hex' : prefix === 'b' ? 'bits' : 'national', '', value, end);
  }

  private number(): void {
    let end = this.endOfDigits(this.at);
    let kind: TokenKind = 'integer';
    if (this.codeAt(end) === DOT) {
      kind = 'decimal';
      end = this.endOfDigits(end + 1);
    }
    const exponentEnd = this.endOfExponent(end);
    if (exponentEnd > end) kind = 'float';
    if (kind === 'integer' && isWordCharacter(this.codeAt(end))) return this.wordWithLeadingDigit();
    this.emit(kind, '', this.text.slice(this.at, exponentEnd), exponentEnd);
  }

  private endOfExponent(at: number): number {
    if ((this.codeAt(at) | 32) !== 101) return at;
    const sign = this.codeAt(at + 1);
    const digits = sign === PLUS || sign === MINUS ? at + 2 : at + 1;
    return isDigit(this.codeAt(digits)) ? this.endOfDigits(digits) : at;
  }

  /** `0x1F` and `0b01` are literals, while `0x1G` and `1st` are names. */
  private wordWithLeadingDigit(): void {
    const end = this.endOfWord(this.at);
    const word = this.text.slice(this.at, end);
    if (/^0x[\da-fA-F]+$/.test(word)) this.emit('hex', '', word.slice(2), end);
    else if (/^0b[01]+$/.test(word)) this.emit('bits', '', word.slice(2), end);
    else this.name(word, end);
  }

  private quoted(quote: number): void {
    const isName = quote === BACKTICK || (quote === DOUBLE_QUOTE && this.dialect.sqlMode.has('ANSI_QUOTES'));
    const { value, end } = this.readQuoted(this.at, !isName);
    if (isName) this.name(value, end);
    else this.emit('string', '', value, end);
  }

  private readQuoted(open: number, isString: boolean): { value: string; end: number } {
    const escapes = isString && !this.dialect.sqlMode.has('NO_BACKSLASH_ESCAPES');
    const close = closingQuote(this.text, open, escapes);
    if (close < 0) throw new SqlError(1064, `This ${isString ? 'string' : 'quoted name'} is never closed`, open);
    return { value: unquote(this.text, open, close, escapes), end: close + 1 };
  }

  private punctuation(code: number): void {
    const next = this.codeAt(this.at + 1);
    if (code === DOT && isDigit(next) && this.at !== this.nameEnd) this.number();
    else if (code === AT_SIGN) this.variable();
    else if (code === SLASH && next === STAR) this.blockComment();
    else if (startsLineComment(this.text, this.at)) this.at = endOfLine(this.text, this.at);
    else if (code === STAR && next === SLASH && this.versionComment >= 0) {
      this.versionComment = -1;
      this.at += 2;
    } else this.symbol(code);
  }

  private symbol(code: number): void {
    let symbol = this.text[this.at];
    for (const candidate of LONG_SYMBOLS_BY_START[code]) {
      if (candidate.charCodeAt(1) !== this.codeAt(this.at + 1) || !this.text.startsWith(candidate, this.at)) continue;
      symbol = candidate;
      break;
    }
    const token = this.emit('symbol', symbol, symbol, this.at + symbol.length);
    if (symbol === '.') this.dotEnd = this.at;
    else if (code === OPEN_PARENTHESIS) {
      if (this.openParentheses.push(token) > this.dialect.maxNesting) throw tooDeep(this.dialect.maxNesting);
    } else if (code === CLOSE_PARENTHESIS) {
      const opener = this.openParentheses.pop();
      if (opener) opener.closer = this.tokens.length - 1;
    }
  }

  private variable(): void {
    const isSystem = this.codeAt(this.at + 1) === AT_SIGN;
    const kind = isSystem ? 'system-variable' : 'user-variable';
    const start = this.at + (isSystem ? 2 : 1);
    if (isQuote(this.codeAt(start))) {
      const { value, end } = this.readQuoted(start, this.codeAt(start) !== BACKTICK);
      this.emit(kind, '', value, end);
      return;
    }
    let end = this.endOfWord(start);
    while (this.codeAt(end) === DOT) end = this.endOfWord(end + 1);
    if (end === start) this.symbol(AT_SIGN);
    else this.emit(kind, '', this.text.slice(start, end), end);
  }

  private blockComment(): void {
    const { text, at } = this;
    if (text[at + 2] === '!') {
      const digits = Math.min(this.endOfDigits(at + 3) - (at + 3), 6);
      const version = digits < 5 ? '' : text.slice(at + 3, at + 3 + digits);
      if (Number(version) <= SERVER_VERSION) {
        this.versionComment = at;
        this.at += 3 + version.length;
        return;
      }
    }
    const close = text.indexOf('*/', at + 2);
    if (close < 0) throw new SqlError(1064, 'This comment is never closed', at);
    if (text[at + 2] === '+' && HINTABLE.has(this.tokens.at(-1)?.key ?? '')) this.emit('hint', '', '', close + 2);
    else this.at = close + 2;
  }
}
