import { SqlError } from '../../support/errors.js';
import { jsonObject, type JsonNode } from '../../values/json.js';
import { findMatches, positionIn, replaceAt, type JsonPath, type PathLeg } from '../../values/json-path.js';
import { JSON_TYPE } from '../../values/type-info.js';
import type { Expr } from '../expression.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { allOf, checkedDocument, checkedKey, definitePath, document, element } from './json-operands.js';
import { asArray } from './json-reading.js';
import { operandsFrom, unicodeText } from './signature.js';

type Edit = (root: JsonNode, path: JsonPath, value: JsonNode) => JsonNode;

/** The type rule of a function whose arguments come in pairs after the first `leading`. */
const inPairs = (leading: number) => (args: readonly Expr[]) => {
  if ((args.length - leading) % 2 !== 0) throw new SqlError(1582, 'This JSON function takes its arguments in pairs');
  return JSON_TYPE;
};

const pairsOf = (args: readonly Expr[]): [Expr, Expr][] =>
  args.flatMap((arg, at) => (at % 2 === 0 ? [[arg, args[at + 1]] satisfies [Expr, Expr]] : []));

/** Changes the node at the path, if there is one. */
function update(root: JsonNode, path: JsonPath, change: (node: JsonNode) => JsonNode): JsonNode {
  const [match] = findMatches(root, path);
  return match ? replaceAt(root, match.steps, change(match.node)) : root;
}

/** Changes the node that the path's last leg starts from. */
const updateParent = (root: JsonNode, path: JsonPath, change: (parent: JsonNode, leg: PathLeg) => JsonNode): JsonNode =>
  update(root, path.slice(0, -1), (parent) => change(parent, path[path.length - 1]));

const exists = (root: JsonNode, path: JsonPath): boolean => findMatches(root, path).length > 0;

function inserted(parent: JsonNode, leg: PathLeg, value: JsonNode): JsonNode {
  if (leg.kind === 'member') return parent instanceof Map ? jsonObject([...parent, [leg.key, value]]) : parent;
  if (leg.kind !== 'element') return parent;
  const elements = asArray(parent);
  return elements.toSpliced(Math.max(0, positionIn(elements.length, leg.index)), 0, value);
}

const replace: Edit = (root, path, value) => update(root, path, () => value);
const insert: Edit = (root, path, value) =>
  exists(root, path) ? root : updateParent(root, path, (parent, leg) => inserted(parent, leg, value));

const insertIntoArray: Edit = (root, path, value) => {
  if (path.at(-1)?.kind !== 'element') throw new SqlError(3165, 'The JSON path must end in an array position');
  return updateParent(root, path, (parent, leg) => (Array.isArray(parent) ? inserted(parent, leg, value) : parent));
};

function remove(root: JsonNode, path: JsonPath): JsonNode {
  if (path.length === 0) throw new SqlError(3153, "The JSON path '$' cannot be removed");
  return updateParent(root, path, (parent, leg) => {
    if (leg.kind === 'member' && parent instanceof Map) return new Map([...parent].filter(([key]) => key !== leg.key));
    if (leg.kind !== 'element' || !Array.isArray(parent)) return parent;
    return parent.filter((_, at) => at !== positionIn(parent.length, leg.index));
  });
}

const editing = (edit: Edit): FunctionDefinition => ({
  arity: [3, Infinity],
  type: inPairs(1),
  nullable: true,
  toleratesNull: true,
  compile(call, compiler) {
    const source = document(call.args[0], compiler, call);
    const pairs = pairsOf(call.args.slice(1));
    const paths = pairs.map(([where]) => definitePath(where, compiler, call));
    const values = pairs.map(([, value]) => element(value, compiler, call));
    return () => {
      const root = source();
      const places = root && allOf(paths);
      return (
        places && places.reduce((edited, where, at) => checkedDocument(edit(edited.node, where, values[at]())), root)
      );
    };
  },
});

function mergePreserving(a: JsonNode, b: JsonNode): JsonNode {
  if (!(a instanceof Map && b instanceof Map)) return [...asArray(a), ...asArray(b)];
  const merged = new Map(a);
  for (const [key, value] of b) merged.set(key, a.has(key) ? mergePreserving(a.get(key) ?? null, value) : value);
  return jsonObject(merged);
}

/** RFC 7396. */
function mergePatch(target: JsonNode, patch: JsonNode): JsonNode {
  if (!(patch instanceof Map)) return patch;
  const merged = new Map(target instanceof Map ? target : []);
  for (const [key, value] of patch) {
    if (value === null) merged.delete(key);
    else merged.set(key, mergePatch(merged.get(key) ?? null, value));
  }
  return jsonObject(merged);
}

const merging = (merge: (a: JsonNode, b: JsonNode) => JsonNode): FunctionDefinition => ({
  arity: [2, Infinity],
  type: () => JSON_TYPE,
  nullable: true,
  compile(call, compiler) {
    const sources = operandsFrom(0, document, call, compiler);
    return () => allOf(sources)?.reduce((a, b) => checkedDocument(merge(a.node, b.node))) ?? null;
  },
});

export const JSON_BUILDING_FUNCTIONS: FunctionFamily = {
  json_array: {
    arity: [0, Infinity],
    type: () => JSON_TYPE,
    nullable: true,
    toleratesNull: true,
    compile(call, compiler) {
      const elements = operandsFrom(0, element, call, compiler);
      return () => checkedDocument(elements.map((each) => each()));
    },
  },
  json_array_append: editing((root, path, value) => update(root, path, (node) => [...asArray(node), value])),
  json_array_insert: editing(insertIntoArray),
  json_insert: editing(insert),
  json_merge_patch: merging(mergePatch),
  json_merge_preserve: merging(mergePreserving),
  json_object: {
    arity: [0, Infinity],
    type: inPairs(0),
    nullable: true,
    toleratesNull: true,
    compile(call, compiler) {
      const members = pairsOf(call.args).map(
        ([key, value]) => [unicodeText(key, compiler, call), element(value, compiler, call)] as const,
      );
      return () => checkedDocument(jsonObject(members.map(([key, value]) => [checkedKey(key()), value()])));
    },
  },
  json_remove: {
    arity: [2, Infinity],
    type: () => JSON_TYPE,
    nullable: true,
    compile(call, compiler) {
      const source = document(call.args[0], compiler, call);
      const paths = operandsFrom(1, definitePath, call, compiler);
      return () => {
        const root = source();
        const places = root && allOf(paths);
        return places && checkedDocument(places.reduce(remove, root.node));
      };
    },
  },
  json_replace: editing(replace),
  json_set: editing((root, path, value) => (exists(root, path) ? replace : insert)(root, path, value)),
};
