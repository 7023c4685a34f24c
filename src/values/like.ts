import { isAscii } from './encoding.js';
import type { Collation } from './types.js';

/** The characters between two `%`; null stands for `_`. */
type Segment = (string | null)[];

function segmentsOf(pattern: string, escape: string): Segment[] {
  const segments: Segment[] = [[]];
  const characters = Array.from(pattern);
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at];
    const segment = segments[segments.length - 1];
    if (character === escape && at + 1 < characters.length) segment.push(characters[++at]);
    else if (character === '%') segments.push([]);
    else segment.push(character === '_' ? null : character);
  }
  return segments;
}

interface Searcher<Text, Part> {
  matchesAt(text: Text, part: Part, at: number): boolean;
  find(text: Text, part: Part, from: number): number;
}

const PLAIN: Searcher<string, string> = {
  matchesAt: (text, part, at) => text.startsWith(part, at),
  find: (text, part, from) => text.indexOf(part, from),
};

const BY_CHARACTER: Searcher<ArrayLike<string>, Segment> = {
  matchesAt: (text, part, at) => part.every((wanted, offset) => wanted === null || wanted === text[at + offset]),
  find(text, part, from) {
    for (let at = from; at + part.length <= text.length; at++) if (this.matchesAt(text, part, at)) return at;
    return -1;
  },
};

/** Taking each inner part at its first place is always right, so nothing is ever tried again. */
function matches<Text extends { length: number }, Part extends { length: number }>(
  text: Text,
  parts: readonly Part[],
  searcher: Searcher<Text, Part>,
): boolean {
  const first = parts[0];
  if (text.length < first.length || !searcher.matchesAt(text, first, 0)) return false;
  if (parts.length === 1) return text.length === first.length;
  let at = first.length;
  for (let inner = 1; inner < parts.length - 1; inner++) {
    at = searcher.find(text, parts[inner], at);
    if (at < 0) return false;
    at += parts[inner].length;
  }
  const last = parts[parts.length - 1];
  return text.length - last.length >= at && searcher.matchesAt(text, last, text.length - last.length);
}

/** LIKE compares character by character, and trailing spaces count. An empty `escape` means none. */
export function likeMatcher(pattern: string, collation: Collation, escape = '\\'): (text: string) => boolean {
  const foldAscii = (text: string): string => (collation.caseSensitive ? text : text.toLowerCase());
  const segments = segmentsOf(pattern, escape);
  const mapped = (fold: (character: string) => string): Segment[] =>
    segments.map((segment) => segment.map((character) => (character === null ? null : fold(character))));
  const keyOf = (character: string): string => collation.equalityKey(character);
  const keyed = mapped(keyOf);
  const general = (text: string): boolean => matches(Array.from(text, keyOf), keyed, BY_CHARACTER);
  if (!isAscii(pattern)) return general;
  const folded = mapped(foldAscii);
  if (folded.some((segment) => segment.includes(null))) {
    return (text) =>
      isAscii(text) ? matches<ArrayLike<string>, Segment>(foldAscii(text), folded, BY_CHARACTER) : general(text);
  }
  const parts = folded.map((segment) => segment.join(''));
  return (text) => (isAscii(text) ? matches(foldAscii(text), parts, PLAIN) : general(text));
}
