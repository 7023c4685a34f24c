import { LimitError, SqlError } from '../../support/errors.js';
import { WORD, wordsOf } from './words.js';

type TermOperator = '' | '+' | '-' | '>' | '<' | '~';

export type Term = { readonly operator: TermOperator } & (
  | { readonly kind: 'word'; readonly word: string; readonly prefix: boolean }
  /** With `within`, the words may come in any order within that many words. */
  | { readonly kind: 'phrase'; readonly words: readonly string[]; readonly within?: number }
  | { readonly kind: 'group'; readonly terms: readonly Term[] }
);

const MAX_NESTING = 32;
const TOKEN = new RegExp(`"([^"]*)"(?:\\s*@\\s*(\\d+))?|(${WORD.source})(\\*?)|[-+<>~()@*]`, 'gu');

/** In natural language only double quotes mean something. */
export const naturalTerms = (text: string): Term[] =>
  [...text.matchAll(TOKEN)].flatMap(([, phrase, , word]): Term[] => {
    if (phrase !== undefined) return [{ kind: 'phrase', operator: '', words: wordsOf(phrase) }];
    return word === undefined ? [] : [{ kind: 'word', operator: '', word, prefix: false }];
  });

const malformed = (problem: string): SqlError => new SqlError(1064, `The boolean full-text search has ${problem}`);

export function booleanTerms(text: string): Term[] {
  const groups: Term[][] = [[]];
  let operator: TermOperator = '';
  let awaitsTerm = false;
  for (const [token, phrase, within, word, star] of text.matchAll(TOKEN)) {
    const terms = groups[groups.length - 1];
    if (phrase !== undefined) {
      terms.push({ kind: 'phrase', operator, words: wordsOf(phrase), within: within ? Number(within) : undefined });
    } else if (word !== undefined) {
      terms.push({ kind: 'word', operator, word, prefix: star !== '' });
    } else if (token === '(') {
      const inner: Term[] = [];
      terms.push({ kind: 'group', operator, terms: inner });
      if (groups.push(inner) > MAX_NESTING) {
        throw new LimitError('nesting', `A full-text search may nest parentheses at most ${MAX_NESTING} deep`);
      }
    } else if (token === ')' && groups.length > 1 && !awaitsTerm) {
      groups.pop();
    } else if (token === '*' || (!awaitsTerm && token !== ')' && token !== '@')) {
      // A leading star is allowed and means nothing.
      if (token !== '*') operator = token as TermOperator;
      awaitsTerm = true;
      continue;
    } else {
      throw malformed(`an unexpected '${token}'`);
    }
    operator = '';
    awaitsTerm = false;
  }
  if (awaitsTerm) throw malformed('an operator with nothing after it');
  if (groups.length > 1) throw malformed('an unclosed parenthesis');
  return groups[0];
}
