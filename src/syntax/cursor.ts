import { LimitError, SqlError } from '../support/errors.js';
import type { Warning } from '../support/warnings.js';
import type { Identifier, SetVariableHint, TableName } from './ast.js';
import { type Dialect, type Token, tokenize, tooDeep } from './lexer.js';

/** Operators and joins chain without recursion here, but every later phase recurses over the tree they make. */
const MAX_CHAIN = 500;
const QUOTED_IN_ERRORS = 40;

/** A position in a statement's tokens, and what is gathered while reading them. */
export class Cursor {
  token: Token;
  parameterCount = 0;
  readonly settingHints: SetVariableHint[] = [];
  readonly warnings: Warning[] = [];
  private readonly tokens: readonly Token[];
  private position = 0;
  private nesting = 0;
  /** The longest run of chained nodes on any path down from the node being built. */
  private chain = 0;

  constructor(
    readonly text: string,
    readonly dialect: Dialect,
    start?: number,
    end?: number,
  ) {
    this.tokens = tokenize(text, dialect, start, end);
    this.token = this.tokens[0];
  }

  get offset(): number {
    return this.token.start;
  }

  /** The text from `start` to the end of the last token read. */
  textFrom(start: number): string {
    return this.text.slice(start, this.tokens[this.position - 1].end);
  }

  /** Returns the current token and moves on, though never past the end. */
  next(): Token {
    const { token } = this;
    if (token.kind !== 'end') this.token = this.tokens[++this.position];
    return token;
  }

  peek(distance = 1): Token {
    return this.tokens[Math.min(this.position + distance, this.tokens.length - 1)];
  }

  /** How far ahead the `)` is that closes the `(` at `distance`; negative if there is none. */
  distanceToCloser(distance = 0): number {
    return this.peek(distance).closer - this.position;
  }

  at(key: string): boolean {
    return this.token.key === key;
  }

  atKind(kind: Token['kind']): boolean {
    return this.token.kind === kind;
  }

  atName(): boolean {
    return isName(this.token);
  }

  accept(key: string): boolean {
    if (this.token.key !== key) return false;
    this.next();
    return true;
  }

  /** Reads all of `keys` in turn, or nothing. */
  acceptAll(...keys: string[]): boolean {
    if (!keys.every((key, distance) => this.peek(distance).key === key)) return false;
    this.skip(keys.length);
    return true;
  }

  acceptOneOf<const Key extends string>(keys: readonly Key[]): Key | undefined {
    for (const key of keys) if (this.accept(key)) return key;
    return undefined;
  }

  /** Reads a word that `meanings` lists, and gives its meaning. */
  acceptFrom<T>(meanings: ReadonlyMap<string, T>): T | undefined {
    const meaning = meanings.get(this.token.key);
    if (meaning !== undefined) this.next();
    return meaning;
  }

  expect(key: string): void {
    if (!this.accept(key)) this.fail(describeKey(key));
  }

  expectAll(...keys: string[]): void {
    for (const key of keys) this.expect(key);
  }

  expectOneOf<const Key extends string>(keys: readonly Key[]): Key {
    return this.acceptOneOf(keys) ?? this.fail(keys.map(describeKey).join(' or '));
  }

  skip(count: number): void {
    while (count-- > 0) this.next();
  }

  /** Skips one token, or a whole parenthesized group. */
  skipItem(): void {
    this.skip(Math.max(this.distanceToCloser(), 0) + 1);
  }

  skipRest(): void {
    while (!this.atKind('end')) this.next();
  }

  name(): string {
    if (this.atName()) return this.next().value;
    return this.fail('a name', this.atKind('reserved') ? ', a reserved word, which needs backticks to be a name' : '');
  }

  identifier(): Identifier {
    return { offset: this.offset, name: this.name() };
  }

  tableName(): TableName {
    const first = this.identifier();
    return this.accept('.') ? { offset: first.offset, database: first.name, name: this.name() } : first;
  }

  string(): string {
    return this.atKind('string') ? this.next().value : this.fail('a string');
  }

  nameOrString(): string {
    return this.atKind('string') ? this.string() : this.name();
  }

  integer(): number {
    return this.atKind('integer') ? Number(this.next().value) : this.fail('a whole number');
  }

  /** One or more items between commas. */
  list<T>(item: (cursor: Cursor) => T): T[] {
    const items = [item(this)];
    while (this.accept(',')) items.push(item(this));
    return items;
  }

  parenthesized<T>(content: (cursor: Cursor) => T): T {
    this.expect('(');
    const result = content(this);
    this.expect(')');
    return result;
  }

  parenthesizedList<T>(item: (cursor: Cursor) => T, mayBeEmpty = false): T[] {
    this.expect('(');
    const items = mayBeEmpty && this.at(')') ? [] : this.list(item);
    this.expect(')');
    return items;
  }

  /** `(a, b)` */
  names(): string[] {
    return this.parenthesizedList(() => this.name());
  }

  /** Wraps recursion that opens no parenthesis, such as NOT NOT NOT. The lexer bounds the parentheses. */
  nested<T>(content: (cursor: Cursor) => T): T {
    if (++this.nesting > this.dialect.maxNesting) throw tooDeep(this.dialect.maxNesting);
    const result = content(this);
    this.nesting--;
    return result;
  }

  /** Starts measuring a left-deep chain. Pass the result to `endChain`. */
  startChain(): number {
    const outer = this.chain;
    this.chain = 0;
    return outer;
  }

  extendChain(): void {
    if (++this.chain <= MAX_CHAIN) return;
    throw new LimitError('nesting', `The statement chains more than the limit of ${MAX_CHAIN} operators or joins`);
  }

  endChain(outer: number): void {
    if (outer > this.chain) this.chain = outer;
  }

  fail(expected: string, remark = ''): never {
    const { kind, start, end } = this.token;
    const text = this.text.slice(start, Math.min(end, start + QUOTED_IN_ERRORS));
    const found = kind === 'end' ? 'the end of the statement' : kind === 'string' ? `the string ${text}` : `'${text}'`;
    throw new SqlError(1064, `Expected ${expected} but found ${found}${remark}`, start);
  }
}

export const isName = (token: Token): boolean => token.kind === 'word' || token.kind === 'name';

const describeKey = (key: string): string => (/^\w/.test(key) ? key.toUpperCase() : `'${key}'`);

/** A lookup table for `acceptFrom` and for dispatch on a word. */
export const wordMap = <const T>(meanings: Record<string, T>): ReadonlyMap<string, T> =>
  new Map(Object.entries(meanings));

/** Shared by every absent clause. */
export const NONE: readonly never[] = [];
