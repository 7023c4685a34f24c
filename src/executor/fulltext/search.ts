// InnoDB ranks a row by the sum, over the words searched for, of TF × IDF × IDF in single precision.
import type { Match } from '../../expressions/expression.js';
import type { Meter } from '../runtime/meter.js';
import type { InvertedIndex, Postings } from './inverted-index.js';
import { booleanTerms, naturalTerms, type Term, type TermOperator } from './search-terms.js';
import { isIndexed } from './words.js';

/** The relevance of each matching row, by row id. */
export type Ranks = Map<number, number>;

/** Stands in for a ratio of 1, so that a word in every row still matches. */
const LEAST_RARITY = 1.0001;
const ADJUSTMENTS: Readonly<Record<TermOperator, number>> = { '': 0, '+': 0, '-': 0, '>': 1, '<': -1, '~': -1 };

/** The occurrences in each row of one word, or of all the words with one prefix. */
interface Frequencies {
  readonly counts: ReadonlyMap<number, number>;
  readonly rows: number;
}

class Search {
  /** The words that count toward a rank, each once however often it is searched for. */
  private readonly ranked = new Map<Postings | string, Frequencies>();

  constructor(
    private readonly index: InvertedIndex,
    private readonly meter: Meter,
  ) {}

  rank(terms: readonly Term[]): Ranks {
    const ranks = this.group(terms, true) ?? new Map<number, number>();
    for (const [rowId, adjustment] of ranks) ranks.set(rowId, Math.max(-1, Math.min(1, adjustment)));
    for (const { counts, rows } of this.ranked.values()) {
      const rarity = Math.log10(rows === this.index.rowCount ? LEAST_RARITY : this.index.rowCount / rows);
      for (const [rowId, count] of counts) {
        const rank = ranks.get(rowId);
        if (rank !== undefined) ranks.set(rowId, Math.fround(rank + Math.fround(count * rarity * rarity)));
      }
    }
    return ranks;
  }

  /** The matching rows with their `>` and `<` adjustments. Undefined if there is nothing to search for. */
  private group(terms: readonly Term[], counted: boolean): Ranks | undefined {
    const found = terms.flatMap((term) => {
      const rows = this.term(term, counted && term.operator !== '-');
      return rows ? [{ operator: term.operator, rows }] : [];
    });
    if (found.length === 0) return undefined;
    const required = found.filter(({ operator }) => operator === '+');
    const excluded = found.filter(({ operator }) => operator === '-');
    const result: Ranks = new Map();
    for (const { operator, rows } of found) {
      if (operator === '-' || operator === '~') continue;
      for (const [rowId, adjustment] of rows) {
        this.meter.step();
        if (!required.every((term) => term.rows.has(rowId)) || excluded.some((term) => term.rows.has(rowId))) continue;
        result.set(rowId, (result.get(rowId) ?? 0) + adjustment + ADJUSTMENTS[operator]);
      }
    }
    for (const { rows } of found.filter(({ operator }) => operator === '~')) {
      for (const [rowId, adjustment] of result) if (rows.has(rowId)) result.set(rowId, adjustment + ADJUSTMENTS['~']);
    }
    return result;
  }

  private term(term: Term, counted: boolean): Ranks | undefined {
    if (term.kind === 'group') return this.group(term.terms, counted);
    const rowIds =
      term.kind === 'word' ? this.word(term.word, term.prefix, counted)?.keys() : this.phrase(term, counted);
    return rowIds && new Map([...rowIds].map((rowId) => [rowId, 0]));
  }

  private word(word: string, prefix: boolean, counted: boolean): ReadonlyMap<number, number> | undefined {
    if (!prefix && !isIndexed(word)) return undefined;
    const lists = prefix ? this.index.startingWith(word) : [this.index.find(word) ?? []].flat();
    const counts = new Map<number, number>();
    let rows = 0;
    for (const { rowIds } of lists) {
      rowIds.forEach((rowId, i) => {
        this.meter.step();
        counts.set(rowId, (counts.get(rowId) ?? 0) + 1);
        if (i === 0 || rowId !== rowIds[i - 1]) rows++;
      });
    }
    if (counted && rows > 0) this.ranked.set(prefix ? word.toLowerCase() : lists[0], { counts, rows });
    return counts;
  }

  private phrase({ words, within }: Extract<Term, { kind: 'phrase' }>, counted: boolean): number[] {
    const indexed = words.filter(isIndexed);
    if (indexed.length === 0) return [];
    const [first, ...others] = indexed.map((word) => this.word(word, false, counted) ?? new Map<number, number>());
    const keyOf = (word: string): string => this.index.collation.equalityKey(word);
    const wanted = (within === undefined ? words.slice(words.findIndex(isIndexed)) : indexed).map(keyOf);
    return [...first.keys()].filter((rowId) => {
      this.meter.step();
      if (!others.every((counts) => counts.has(rowId))) return false;
      const columns = this.index.wordsByColumn(rowId).map((column) => column.map(keyOf));
      if (within !== undefined) return occurNear(columns.flat(), wanted, within);
      return columns.some((text) => text.some((_, at) => wanted.every((word, i) => text[at + i] === word)));
    });
  }
}

const occurNear = (text: readonly string[], wanted: readonly string[], within: number): boolean =>
  text.some(
    (word, at) => wanted.includes(word) && wanted.every((other) => text.slice(at, at + within).includes(other)),
  );

export function search(index: InvertedIndex, text: string, mode: Match['mode'], meter: Meter): Ranks {
  const terms = mode === 'boolean' ? booleanTerms(text) : naturalTerms(text);
  const ranks = new Search(index, meter).rank(terms);
  if (mode !== 'expansion') return ranks;
  const related = new Set([...ranks.keys()].flatMap((rowId) => index.wordsByColumn(rowId).flat()));
  return new Search(index, meter).rank([...terms, ...naturalTerms([...related].join(' '))]);
}
