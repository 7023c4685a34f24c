import { fitsBigint, parseInteger } from './integer.js';
import { JsonDouble, jsonObject, JsonValue, MAX_JSON_DEPTH, tooDeep, type JsonNode } from './json.js';

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const WORDS = [
  ['true', true],
  ['false', false],
  ['null', null],
] as const;
const LONGEST_INTEGER = 20;

/** The built-in parser would lose large integers and the difference between `1` and `1.0`. */
class JsonReader {
  private at = 0;

  constructor(private readonly text: string) {}

  document(): JsonNode {
    const node = this.value(1);
    if (this.peek() !== undefined) throw new SyntaxError('text after the document');
    return node;
  }

  private value(depth: number): JsonNode {
    if (depth > MAX_JSON_DEPTH) throw tooDeep();
    if (this.accept('[')) return this.list(']', () => this.value(depth + 1));
    if (this.accept('{')) return jsonObject(this.list('}', () => this.member(depth + 1)));
    if (this.peek() === '"') return this.string();
    const word = WORDS.find(([spelling]) => this.text.startsWith(spelling, this.at));
    if (!word) return this.number();
    this.at += word[0].length;
    return word[1];
  }

  private list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.accept(close)) return items;
    do items.push(item());
    while (this.accept(','));
    this.expect(close);
    return items;
  }

  private member(depth: number): [string, JsonNode] {
    const key = this.string();
    this.expect(':');
    return [key, this.value(depth)];
  }

  private string(): string {
    this.expect('"');
    const start = this.at - 1;
    while (this.at < this.text.length && this.text[this.at] !== '"') this.at += this.text[this.at] === '\\' ? 2 : 1;
    return JSON.parse(this.text.slice(start, ++this.at)) as string;
  }

  private number(): JsonNode {
    NUMBER.lastIndex = this.at;
    const match = NUMBER.exec(this.text);
    if (!match || !Number.isFinite(Number(match[0]))) throw new SyntaxError('a value was expected');
    this.at = NUMBER.lastIndex;
    if (!match[1] && !match[2] && match[0].length <= LONGEST_INTEGER) {
      const integer = parseInteger(match[0]);
      if (fitsBigint(integer, integer > 0)) return integer;
    }
    return new JsonDouble(Number(match[0]));
  }

  private peek(): string | undefined {
    while (this.at < this.text.length && ' \t\n\r'.includes(this.text[this.at])) this.at++;
    return this.text[this.at];
  }

  private accept(symbol: string): boolean {
    if (this.peek() !== symbol) return false;
    this.at++;
    return true;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) throw new SyntaxError(`${symbol} was expected`);
  }
}

/** Undefined for text that is not JSON. */
export function parseJson(text: string): JsonValue | undefined {
  try {
    return new JsonValue(new JsonReader(text).document());
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
