import { SqlError } from '../support/errors.js';
import { MAX_JSON_DEPTH, type JsonNode } from './json.js';
import { parseJson } from './json-parse.js';

/** `fromEnd` counts back from the last element, as in `last-1`. */
export interface ArrayIndex {
  readonly offset: number;
  readonly fromEnd: boolean;
}

export type PathLeg =
  | { readonly kind: 'member'; readonly key: string }
  | { readonly kind: 'element'; readonly index: ArrayIndex }
  | { readonly kind: 'range'; readonly first: ArrayIndex; readonly last: ArrayIndex }
  | { readonly kind: 'any-member' | 'any-element' | 'descendants' };

export type JsonPath = readonly PathLeg[];

/** A node, and the keys and positions that lead to it. */
export interface JsonMatch {
  readonly node: JsonNode;
  readonly steps: readonly (string | number)[];
}

const INDEX = String.raw`\d+|last(?:\s*-\s*\d+)?`;
const NAME = String.raw`[\p{L}_$][\p{L}\p{N}\p{M}_$]*`;
const LEG = new RegExp(
  String.raw`\s*(?:\.\s*(\*|${NAME}|"(?:[^"\\]|\\.)*")|\[\s*(?:(\*)|(${INDEX})(?:\s+to\s+(${INDEX}))?)\s*\]|\*\*)`,
  'uy',
);
const PLAIN_KEY = new RegExp(`^${NAME}$`, 'u');

const parseIndex = (text: string): ArrayIndex => ({
  offset: Number(/\d+/.exec(text)?.[0] ?? 0),
  fromEnd: text.startsWith('last'),
});

function legOf([, member, anyElement, first, last]: RegExpExecArray): PathLeg | undefined {
  if (member === '*') return { kind: 'any-member' };
  if (member) {
    const key = member.startsWith('"') ? parseJson(member)?.node : member;
    return typeof key === 'string' ? { kind: 'member', key } : undefined;
  }
  if (last) return { kind: 'range', first: parseIndex(first), last: parseIndex(last) };
  if (first) return { kind: 'element', index: parseIndex(first) };
  return { kind: anyElement ? 'any-element' : 'descendants' };
}

export function parseJsonPath(source: string): JsonPath {
  const text = source.trim();
  const invalid = (at: number): SqlError =>
    new SqlError(3143, `The JSON path '${text.slice(0, 60)}' is invalid at character ${at + 1}`);
  if (!text.startsWith('$')) throw invalid(0);
  const legs: PathLeg[] = [];
  for (let at = 1; at < text.length; at = LEG.lastIndex) {
    LEG.lastIndex = at;
    const match = LEG.exec(text);
    const leg = match && legOf(match);
    if (!leg || legs.length > MAX_JSON_DEPTH) throw invalid(at);
    legs.push(leg);
  }
  if (legs.at(-1)?.kind === 'descendants') throw invalid(text.length - 1);
  return legs;
}

/** Whether the path can match at most one node. */
export const isDefinite = (path: JsonPath): boolean =>
  path.every((leg) => leg.kind === 'member' || leg.kind === 'element');

export const positionIn = (length: number, { offset, fromEnd }: ArrayIndex): number =>
  fromEnd ? length - 1 - offset : offset;

export const formatSteps = (steps: JsonMatch['steps']): string =>
  `$${steps.map((step) => (typeof step === 'number' ? `[${step}]` : `.${PLAIN_KEY.test(step) ? step : JSON.stringify(step)}`)).join('')}`;

function childMatches({ node, steps }: JsonMatch): JsonMatch[] {
  if (!Array.isArray(node) && !(node instanceof Map)) return [];
  return Array.from<[string | number, JsonNode]>(node.entries()).map(([step, child]) => ({
    node: child,
    steps: [...steps, step],
  }));
}

/** The match itself, then all below it. */
export const withDescendants = (match: JsonMatch): JsonMatch[] => [
  match,
  ...childMatches(match).flatMap(withDescendants),
];

/** To an index, whatever is not an array is an array of one. */
function elementsBetween(match: JsonMatch, first: ArrayIndex, last: ArrayIndex): JsonMatch[] {
  const { node, steps } = match;
  const length = Array.isArray(node) ? node.length : 1;
  const start = Math.max(0, positionIn(length, first));
  const end = Math.max(0, positionIn(length, last) + 1);
  if (!Array.isArray(node)) return [match].slice(start, end);
  return node.slice(start, end).map((child, at) => ({ node: child, steps: [...steps, start + at] }));
}

function follow(match: JsonMatch, leg: PathLeg): JsonMatch[] {
  const { node, steps } = match;
  switch (leg.kind) {
    case 'member': {
      const child = node instanceof Map ? node.get(leg.key) : undefined;
      return child === undefined ? [] : [{ node: child, steps: [...steps, leg.key] }];
    }
    case 'element':
      return elementsBetween(match, leg.index, leg.index);
    case 'range':
      return elementsBetween(match, leg.first, leg.last);
    case 'any-member':
      return node instanceof Map ? childMatches(match) : [];
    case 'any-element':
      return Array.isArray(node) ? childMatches(match) : [];
    case 'descendants':
      return withDescendants(match);
  }
}

export const distinctMatches = (matches: readonly JsonMatch[]): JsonMatch[] => [
  ...new Map(matches.map((match) => [formatSteps(match.steps), match])).values(),
];

/** All that the path matches, each node once. */
export function findMatches(root: JsonNode, path: JsonPath): JsonMatch[] {
  let matches: JsonMatch[] = [{ node: root, steps: [] }];
  let mayRepeat = false;
  for (const leg of path) {
    matches = matches.flatMap((match) => follow(match, leg));
    mayRepeat ||= leg.kind === 'descendants';
    if (mayRepeat) matches = distinctMatches(matches);
  }
  return matches;
}

/** A copy of the document with another node at the place of a match. */
export function replaceAt(root: JsonNode, steps: JsonMatch['steps'], replacement: JsonNode): JsonNode {
  if (steps.length === 0) return replacement;
  const [step, ...rest] = steps;
  if (Array.isArray(root)) return root.with(Number(step), replaceAt(root[Number(step)], rest, replacement));
  if (!(root instanceof Map)) return root;
  return new Map(root).set(String(step), replaceAt(root.get(String(step)) ?? null, rest, replacement));
}
