import { InputError } from '../../support/errors.js';

const code = (character: string): number => character.charCodeAt(0);
export const QUOTE = code("'");
export const DOUBLE_QUOTE = code('"');
export const OPEN = code('(');
export const CLOSE = code(')');
export const COMMA = code(',');
const BACKTICK = code('`');
const BACKSLASH = code('\\');
const SLASH = code('/');
const STAR = code('*');
const DASH = code('-');
const HASH = code('#');
const BANG = code('!');
const SPACE = code(' ');
const LINE_FEED = code('\n');
const RETURN = code('\r');

const ESCAPED = new Map([...'0bnrtZ'].map((letter, at) => [code(letter), code('\0\b\n\r\t\x1a'[at])]));
/** `\%` and `\_` keep their backslash. */
const keepsBackslash = (byte: number): boolean => byte === code('%') || byte === code('_');

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
const isWordByte = (byte: number): boolean =>
  isDigit(byte) ||
  ((byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a) ||
  byte === code('_') ||
  byte === code('$') ||
  byte > 0x7f;

/** Walks over the bytes of a SQL script. The general lexer makes a token of everything, which a dump cannot afford. */
export class SqlCursor {
  at = 0;
  delimiter: Buffer = Buffer.from(';');
  /** The latest string's content. It lies in the script itself unless it had escapes. */
  text: Buffer;
  textFrom = 0;
  textTo = 0;
  private unescaped = Buffer.allocUnsafe(256);

  constructor(readonly bytes: Buffer) {
    this.text = bytes;
  }

  get line(): number {
    let line = 1;
    for (let at = this.bytes.indexOf(LINE_FEED); at >= 0 && at < this.at; at = this.bytes.indexOf(LINE_FEED, at + 1))
      line++;
    return line;
  }

  error(expected: string): InputError {
    const found = this.bytes.toString('utf8', this.at, this.at + 30).split(/[\r\n]/)[0];
    return new InputError(
      `Line ${this.line}: expected ${expected}, but ${this.at < this.bytes.length ? `found '${found}'` : 'the file ends'}`,
    );
  }

  /** The next byte after space and comments, or -1. What a version comment holds counts as SQL. */
  peek(): number {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte <= SPACE) this.at++;
      else if ((byte !== SLASH && byte !== STAR && byte !== DASH && byte !== HASH) || !this.skipComment()) return byte;
    }
    return -1;
  }

  accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  expect(byte: number): void {
    if (!this.accept(byte)) throw this.error(`'${String.fromCharCode(byte)}'`);
  }

  /** The next word in upper case, without moving past it. */
  peekWord(): string {
    this.peek();
    return this.bytes.toString('latin1', this.at, this.wordEnd()).toUpperCase();
  }

  acceptWord(...words: readonly string[]): boolean {
    if (!words.includes(this.peekWord())) return false;
    this.at = this.wordEnd();
    return true;
  }

  /** The bytes of a quoted or bare name. */
  name(): Buffer {
    const first = this.peek();
    if (first === BACKTICK || first === DOUBLE_QUOTE) {
      this.string();
      return Buffer.from(this.text.subarray(this.textFrom, this.textTo));
    }
    const from = this.at;
    this.at = this.wordEnd();
    if (this.at === from) throw this.error('a name');
    return this.bytes.subarray(from, this.at);
  }

  /** Reads the quoted string that starts here. */
  string(): void {
    const { bytes } = this;
    const quote = bytes[this.at];
    const from = this.at + 1;
    let to = from;
    while (to < bytes.length && bytes[to] !== quote && bytes[to] !== BACKSLASH) to++;
    if (bytes[to] !== quote || bytes[to + 1] === quote) return this.escapedString(quote, from);
    this.text = bytes;
    this.textFrom = from;
    this.textTo = to;
    this.at = to + 1;
  }

  restOfLine(): string {
    const from = this.at;
    this.skipLine();
    return this.bytes.toString('utf8', from, this.at).trim();
  }

  /** Whether the statement ends here, by its delimiter or with the file. */
  atStatementEnd(): boolean {
    const byte = this.peek();
    const { delimiter } = this;
    return (
      byte < 0 || (byte === delimiter[0] && delimiter.equals(this.bytes.subarray(this.at, this.at + delimiter.length)))
    );
  }

  skipStatement(): void {
    while (!this.atStatementEnd()) this.skipToken();
    this.at += this.delimiter.length;
  }

  /** Moves to the comma, closing parenthesis or statement's end that follows the expression starting here. */
  skipExpression(): void {
    for (let depth = 0; !this.atStatementEnd(); this.skipToken()) {
      const byte = this.peek();
      if (depth === 0 && (byte === COMMA || byte === CLOSE)) return;
      depth += Number(byte === OPEN) - Number(byte === CLOSE);
    }
  }

  private skipToken(): void {
    const byte = this.bytes[this.at];
    if (byte === QUOTE || byte === DOUBLE_QUOTE || byte === BACKTICK) this.string();
    else this.at++;
  }

  private wordEnd(): number {
    let end = this.at;
    while (end < this.bytes.length && isWordByte(this.bytes[end])) end++;
    return end;
  }

  private skipLine(): void {
    const { bytes } = this;
    while (this.at < bytes.length && bytes[this.at] !== LINE_FEED && bytes[this.at] !== RETURN) this.at++;
  }

  private skipComment(): boolean {
    const { bytes, at } = this;
    const [first, second] = [bytes[at], bytes[at + 1]];
    if (first === HASH || (first === DASH && second === DASH && !(bytes[at + 2] > SPACE))) {
      this.skipLine();
    } else if (first === STAR && second === SLASH) {
      this.at += 2;
    } else if (first === SLASH && second === STAR && bytes[at + 2] === BANG) {
      for (this.at += 3; isDigit(bytes[this.at]);) this.at++;
    } else if (first === SLASH && second === STAR) {
      const end = bytes.indexOf('*/', at + 2);
      if (end < 0) throw this.error('a comment that is closed');
      this.at = end + 2;
    }
    return this.at > at;
  }

  private escapedString(quote: number, from: number): void {
    const { bytes } = this;
    let length = 0;
    let at = from;
    for (; bytes[at] !== quote || bytes[at + 1] === quote; at++) {
      if (at >= bytes.length) throw this.error('a string that is closed');
      if (length + 2 > this.unescaped.length)
        this.unescaped = Buffer.concat([this.unescaped], 2 * this.unescaped.length);
      let byte = bytes[at];
      if (byte === quote) at++;
      else if (byte === BACKSLASH && quote !== BACKTICK) {
        byte = bytes[++at];
        if (keepsBackslash(byte)) this.unescaped[length++] = BACKSLASH;
        byte = ESCAPED.get(byte) ?? byte;
      }
      this.unescaped[length++] = byte;
    }
    this.text = this.unescaped;
    this.textFrom = 0;
    this.textTo = length;
    this.at = at + 1;
  }
}
