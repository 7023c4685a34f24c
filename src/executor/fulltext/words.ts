import { characterCount } from '../../values/encoding.js';

/** InnoDB's default stopwords and token sizes. */
const STOPWORDS = new Set(
  `a about an are as at be by com de en for from how i in is it la of on or that the this to und was what when where
  who will with www`.split(/\s+/),
);
const SHORTEST_WORD = 3;
const LONGEST_WORD = 84;

export const WORD = /[\p{L}\p{N}\p{M}_]+/gu;

export const wordsOf = (text: string): string[] => text.match(WORD) ?? [];

export function isIndexed(word: string): boolean {
  const length = characterCount(word);
  return length >= SHORTEST_WORD && length <= LONGEST_WORD && !STOPWORDS.has(word.toLowerCase());
}
