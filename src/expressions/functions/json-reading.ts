import { SqlError } from '../../support/errors.js';
import { JSON_COLLATION } from '../../values/collations.js';
import {
  childrenOf,
  compareJson,
  depthOf,
  jsonTypeName,
  JsonValue,
  unquotedText,
  type JsonNode,
} from '../../values/json.js';
import { parseJson } from '../../values/json-parse.js';
import {
  distinctMatches,
  findMatches,
  formatSteps,
  isDefinite,
  withDescendants,
  type JsonPath,
} from '../../values/json-path.js';
import { likeMatcher } from '../../values/like.js';
import {
  BIGINT,
  BOOLEAN,
  collationOf,
  displayLength,
  isBinaryString,
  JSON_TYPE,
  MAX_BLOB_BYTES,
} from '../../values/type-info.js';
import type { Value } from '../../values/value.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { allOf, definitePath, document, jsonOperandReader, path } from './json-operands.js';
import {
  anyValue,
  freshText,
  isTooLong,
  NULLABLE,
  operandsFrom,
  optional,
  refined,
  scalar,
  unicodeText,
  type Parameter,
  type Traits,
} from './signature.js';

const PREDICATE: Traits = { nullable: true, predicate: true };
const ROOT: JsonPath = [];

const same = (a: JsonNode, b: JsonNode): boolean => compareJson(a, b) === 0;
export const asArray = (node: JsonNode): JsonNode[] => (Array.isArray(node) ? node : [node]);

function contains(target: JsonNode, candidate: JsonNode): boolean {
  if (Array.isArray(target)) {
    return asArray(candidate).every((wanted) => target.some((held) => contains(held, wanted)));
  }
  if (!(target instanceof Map)) return same(target, candidate);
  return (
    candidate instanceof Map &&
    [...candidate].every(([key, wanted]) => target.has(key) && contains(target.get(key) ?? null, wanted))
  );
}

function overlaps(a: JsonNode, b: JsonNode): boolean {
  if (a instanceof Map && b instanceof Map)
    return [...a].some(([key, value]) => b.has(key) && same(value, b.get(key) ?? null));
  return asArray(a).some((left) => asArray(b).some((right) => same(left, right)));
}

/** Applies `read` to the node at a path; NULL if there is none. */
function atPath(source: JsonValue, where: JsonPath, read: (node: JsonNode) => Value): Value {
  const [match] = findMatches(source.node, where);
  return match ? read(match.node) : null;
}

function extract({ node }: JsonValue, paths: readonly JsonPath[]): JsonValue | null {
  const nodes = paths.flatMap((where) => findMatches(node, where)).map((match) => match.node);
  if (nodes.length === 0) return null;
  return new JsonValue(paths.length === 1 && isDefinite(paths[0]) ? nodes[0] : nodes);
}

function lengthOf(source: JsonValue, where: JsonPath): Value {
  const found = extract(source, [where]);
  if (!found) return null;
  return Array.isArray(found.node) || found.node instanceof Map ? childrenOf(found.node).length : 1;
}

function unquote(value: Value): string {
  if (value instanceof JsonValue) return unquotedText(value);
  if (typeof value !== 'string') throw new SqlError(3064, 'JSON_UNQUOTE needs JSON or a string');
  if (value.length < 2 || !value.startsWith('"') || !value.endsWith('"')) return value;
  const parsed = parseJson(value);
  if (!parsed) throw new SqlError(3141, `${value.slice(0, 60)} is not a valid JSON string`);
  return unquotedText(parsed);
}

function pretty(node: JsonNode, indent: string): string {
  if (childrenOf(node).length === 0) return new JsonValue(node).toString();
  const inner = `${indent}  `;
  const lines =
    node instanceof Map
      ? Array.from(node, ([key, child]) => `${JSON.stringify(key)}: ${pretty(child, inner)}`)
      : childrenOf(node).map((child) => pretty(child, inner));
  const [open, close] = node instanceof Map ? '{}' : '[]';
  return `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
}

/** True for 'all' and false for 'one'. */
const wantsAll: Parameter<boolean> = refined(unicodeText, (word) => {
  if (!/^(one|all)$/i.test(word)) throw new SqlError(3154, `Expected 'one' or 'all', not '${word.slice(0, 60)}'`);
  return word.toLowerCase() === 'all';
});

const search: FunctionDefinition = {
  arity: [3, Infinity],
  type: () => JSON_TYPE,
  nullable: true,
  toleratesNull: true,
  compile(call, compiler) {
    const source = document(call.args[0], compiler, call);
    const all = wantsAll(call.args[1], compiler, call);
    const [pattern, escape] = operandsFrom(2, unicodeText, call, compiler);
    const paths = operandsFrom(4, path, call, compiler);
    const collation = collationOf(call.args[2].type);
    return () => {
      const [root, every, like, places] = [source(), all(), pattern(), allOf(paths)];
      if (!root || every === null || like === null || !places) return null;
      const isLike = likeMatcher(like, collation, escape?.() || undefined);
      const candidates = (places.length > 0 ? places : [ROOT]).flatMap((where) => findMatches(root.node, where));
      const found = distinctMatches(candidates.flatMap(withDescendants))
        .filter(({ node }) => typeof node === 'string' && isLike(node))
        .map(({ steps }) => formatSteps(steps));
      return found.length === 0 ? null : new JsonValue(every && found.length > 1 ? found : found[0]);
    };
  },
};

/** A JSON null is a value here, so it is wrapped to tell it from SQL NULL. */
const candidate: Parameter<JsonValue> = (operand, compiler, call) => {
  const read = jsonOperandReader(operand);
  return refined(anyValue, (value) => new JsonValue(read(value)))(operand, compiler, call);
};

export const JSON_READING_FUNCTIONS: FunctionFamily = {
  json_contains: scalar(
    [document, document, optional(definitePath, ROOT)],
    BOOLEAN,
    (target, wanted, where) => atPath(target, where, (node) => Number(contains(node, wanted.node))),
    PREDICATE,
  ),
  json_contains_path: {
    arity: [3, Infinity],
    type: () => BOOLEAN,
    ...PREDICATE,
    compile(call, compiler) {
      const source = document(call.args[0], compiler, call);
      const all = wantsAll(call.args[1], compiler, call);
      const paths = operandsFrom(2, path, call, compiler);
      return () => {
        const [root, every, places] = [source(), all(), allOf(paths)];
        if (!root || every === null || !places) return null;
        const exists = (where: JsonPath): boolean => findMatches(root.node, where).length > 0;
        return Number(every ? places.every(exists) : places.some(exists));
      };
    },
  },
  json_depth: scalar([document], BIGINT, ({ node }) => depthOf(node), NULLABLE),
  json_extract: {
    arity: [2, Infinity],
    type: () => JSON_TYPE,
    nullable: true,
    compile(call, compiler) {
      const source = document(call.args[0], compiler, call);
      const paths = operandsFrom(1, path, call, compiler);
      return () => {
        const root = source();
        const places = root && allOf(paths);
        return places && extract(root, places);
      };
    },
  },
  json_keys: scalar(
    [document, optional(definitePath, ROOT)],
    JSON_TYPE,
    (source, where) => atPath(source, where, (node) => (node instanceof Map ? new JsonValue([...node.keys()]) : null)),
    NULLABLE,
  ),
  json_length: scalar([document, optional(path, ROOT)], BIGINT, lengthOf, NULLABLE),
  json_overlaps: scalar([document, document], BOOLEAN, (a, b) => Number(overlaps(a.node, b.node)), PREDICATE),
  json_pretty: scalar([document], freshText(MAX_BLOB_BYTES, JSON_COLLATION), ({ node }) => pretty(node, ''), NULLABLE),
  json_quote: scalar(
    [unicodeText],
    ([{ type }]) => freshText(displayLength(type) * 6 + 2, JSON_COLLATION),
    (source) => (isTooLong(source.length) ? null : JSON.stringify(source)),
    NULLABLE,
  ),
  json_search: search,
  json_type: scalar([document], freshText(17, JSON_COLLATION), ({ node }) => jsonTypeName(node), NULLABLE),
  json_unquote: scalar([anyValue], ([{ type }]) => freshText(displayLength(type), JSON_COLLATION), unquote, NULLABLE),
  json_valid: scalar(
    [anyValue],
    BOOLEAN,
    (value, { args }) =>
      Number(
        typeof value === 'string'
          ? !isBinaryString(args[0].type) && parseJson(value) !== undefined
          : value instanceof JsonValue,
      ),
    PREDICATE,
  ),
  'member of': scalar(
    [candidate, document],
    BOOLEAN,
    (wanted, list) => Number(asArray(list.node).some((held) => same(held, wanted.node))),
    {
      ...PREDICATE,
      print: ([wanted, list]) => `${wanted} member of (${list})`,
    },
  ),
};
