import { SqlError } from '../support/errors.js';
import { JSON_COLLATION } from './collations.js';
import { Decimal } from './decimal.js';
import { formatDouble } from './double.js';
import { byteLength } from './encoding.js';
import type { Integer } from './value.js';

export const MAX_JSON_DEPTH = 100;

/** Kept apart from integers, since `1.0` and `1` print differently. */
export class JsonDouble {
  constructor(readonly value: number) {}
}

/** A SQL value that JSON has no form for. It keeps its type and prints as a string. */
export class JsonOpaque {
  constructor(
    readonly type: 'DATE' | 'TIME' | 'DATETIME' | 'BLOB',
    readonly text: string,
    /** What it is ordered by. */
    readonly value: Integer | string,
  ) {}
}

/** Its keys are in MySQL's order: build it with `jsonObject`. */
export type JsonObject = Map<string, JsonNode>;
export type JsonNode = null | boolean | Integer | JsonDouble | Decimal | string | JsonOpaque | JsonNode[] | JsonObject;

/** A JSON document. Its nodes are never changed once it is made. */
export class JsonValue {
  constructor(readonly node: JsonNode) {}

  compare(other: JsonValue): number {
    return compareJson(this.node, other.node);
  }

  /** The same for documents that compare equal. */
  hashKey(): string {
    return print(this.node, (scalar) => String(exactNumber(scalar)?.normalize() ?? printScalar(scalar)));
  }

  toString(): string {
    return print(this.node, printScalar);
  }
}

export const tooDeep = (): SqlError =>
  new SqlError(3157, `The JSON document is nested more than ${MAX_JSON_DEPTH} levels deep`);

const compareText = (a: string, b: string): number => {
  const [left, right] = [JSON_COLLATION.sortKey(`${a}\0`), JSON_COLLATION.sortKey(`${b}\0`)];
  return left < right ? -1 : left > right ? 1 : 0;
};

const compareKeys = (a: string, b: string): number =>
  byteLength(a, 'utf8mb4') - byteLength(b, 'utf8mb4') || compareText(a, b);

/** Shorter keys come first, and the last of a repeated key wins. */
export const jsonObject = (entries: Iterable<readonly [string, JsonNode]>): JsonObject =>
  new Map([...entries].sort(([a], [b]) => compareKeys(a, b)));

/** The elements of an array, the values of an object, nothing for a scalar. */
export const childrenOf = (node: JsonNode): readonly JsonNode[] =>
  Array.isArray(node) ? node : node instanceof Map ? [...node.values()] : [];

export const depthOf = (node: JsonNode): number =>
  1 + childrenOf(node).reduce<number>((deepest, child) => Math.max(deepest, depthOf(child)), 0);

export function exactNumber(node: JsonNode): Decimal | undefined {
  if (typeof node === 'number' || typeof node === 'bigint') return Decimal.fromInteger(node);
  if (node instanceof JsonDouble) return Decimal.fromNumber(node.value);
  return node instanceof Decimal ? node : undefined;
}

/** As JSON_TYPE names it. */
export function jsonTypeName(node: JsonNode): string {
  if (node === null) return 'NULL';
  if (typeof node === 'boolean') return 'BOOLEAN';
  if (typeof node === 'string') return 'STRING';
  if (typeof node !== 'object') return node >= 2n ** 63n ? 'UNSIGNED INTEGER' : 'INTEGER';
  if (node instanceof JsonOpaque) return node.type;
  if (node instanceof JsonDouble) return 'DOUBLE';
  if (node instanceof Decimal) return 'DECIMAL';
  return Array.isArray(node) ? 'ARRAY' : 'OBJECT';
}

const TYPE_ORDER = ['NULL', 'NUMBER', 'STRING', 'OBJECT', 'ARRAY', 'BOOLEAN', 'DATE', 'TIME', 'DATETIME', 'BLOB'];

const typeRank = (node: JsonNode): number => Math.abs(TYPE_ORDER.indexOf(jsonTypeName(node)));

function compareLists(a: readonly JsonNode[], b: readonly JsonNode[]): number {
  for (let at = 0; at < a.length && at < b.length; at++) {
    const order = compareJson(a[at], b[at]);
    if (order !== 0) return order;
  }
  return Math.sign(a.length - b.length);
}

/** Values of different types are ordered by type, all numbers counting as one. */
export function compareJson(a: JsonNode, b: JsonNode): number {
  if (a === b) return 0;
  const byType = typeRank(a) - typeRank(b);
  if (byType !== 0) return Math.sign(byType);
  if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
  if (typeof a === 'boolean') return a ? 1 : -1;
  if (Array.isArray(a) && Array.isArray(b)) return compareLists(a, b);
  if (a instanceof Map && b instanceof Map) return Math.sign(a.size - b.size) || compareLists([...a], [...b]);
  if (a instanceof JsonOpaque && b instanceof JsonOpaque) return a.value < b.value ? -1 : a.value > b.value ? 1 : 0;
  return (exactNumber(a) ?? Decimal.ZERO).compare(exactNumber(b) ?? Decimal.ZERO);
}

function printScalar(node: JsonNode): string {
  if (typeof node === 'string') return JSON.stringify(node);
  if (node instanceof JsonOpaque) return JSON.stringify(node.text);
  if (!(node instanceof JsonDouble)) return String(node);
  const text = formatDouble(node.value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

function print(node: JsonNode, scalar: (node: JsonNode) => string): string {
  if (Array.isArray(node)) return `[${node.map((child) => print(child, scalar)).join(', ')}]`;
  if (!(node instanceof Map)) return scalar(node);
  return `{${Array.from(node, ([key, child]) => `${JSON.stringify(key)}: ${print(child, scalar)}`).join(', ')}}`;
}

/** A string's own text, and any other value's JSON text. */
export function unquotedText({ node }: JsonValue): string {
  if (typeof node === 'string') return node;
  return node instanceof JsonOpaque ? node.text : print(node, printScalar);
}
