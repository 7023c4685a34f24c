// InnoDB ranks a row by the sum, over the words searched for, of TF × IDF × IDF in single precision.
import type { Match } from '../../expressions/expression.js';
import { cached } from '../runtime/memo.js';
import type { Meter } from '../runtime/meter.js';
import type { InvertedIndex } from './inverted-index.js';
import { booleanTerms, naturalTerms, type Term } from './search-terms.js';
import { isIndexed, wordsOf } from './words.js';

/** The relevance of each matching row, by row id. */
export type Ranks = Map<number, number>;

/** Stands in for a ratio of 1, so that a word in every row still matches. */
const LEAST_RARITY = 1.0001;
const ADJUSTMENTS = { '': 0, '>': 1, '<': -1, '~': -1 };

/** The occurrences in each row of one word or prefix. */
type Counts = ReadonlyMap<number, number>;

/** What one word or prefix adds to ranks. */
interface Credit {
  /** Of the rows in which it matched. */
  readonly counts: Map<number, number>;
  /** The rows that have it. InnoDB counts them again each time that the search names it. */
  rows: number;
}

const unadjusted = (rowIds: Iterable<number>): Ranks => new Map([...rowIds].map((rowId) => [rowId, 0]));

class Search {
  private readonly credits = new Map<string, Credit>();

  constructor(
    private readonly index: InvertedIndex,
    private readonly meter: Meter,
  ) {}

  rank(terms: readonly Term[]): Ranks {
    const ranks = this.group(terms);
    for (const [rowId, adjustment] of ranks) ranks.set(rowId, Math.max(-1, Math.min(1, adjustment)));
    for (const { counts, rows } of this.credits.values()) {
      const rarity = Math.log10(rows === this.index.rowCount ? LEAST_RARITY : this.index.rowCount / rows);
      for (const [rowId, count] of counts) {
        const rank = ranks.get(rowId);
        if (rank !== undefined) ranks.set(rowId, Math.fround(rank + Math.fround(count * rarity * rarity)));
      }
    }
    return ranks;
  }

  /** The matching rows with their adjustments. A `~` lowers only what the optional terms before it have found. */
  private group(terms: readonly Term[]): Ranks {
    const result: Ranks = new Map();
    const unite = (rows: Ranks, change: number): void => {
      for (const [rowId, adjustment] of rows) result.set(rowId, (result.get(rowId) ?? 0) + adjustment + change);
    };
    const [required, excluded]: Ranks[][] = [[], []];
    for (const term of terms) {
      const rows = this.term(term, term.operator === '~' ? result : undefined);
      if (term.operator === '+') required.push(rows);
      else if (term.operator === '-') excluded.push(rows);
      else unite(rows, ADJUSTMENTS[term.operator]);
    }
    for (const rows of required) unite(rows, 0);
    for (const rowId of result.keys()) {
      this.meter.step();
      if (required.some((rows) => !rows.has(rowId)) || excluded.some((rows) => rows.has(rowId))) result.delete(rowId);
    }
    return result;
  }

  private term(term: Term, among: Ranks | undefined): Ranks {
    const isEligible = (rowId: number): boolean => !among || among.has(rowId);
    if (term.kind === 'group') return new Map([...this.group(term.terms)].filter(([rowId]) => isEligible(rowId)));
    const words = term.kind === 'word' ? [term.word] : term.words.filter(isIndexed);
    const found = words.map((word) => this.occurrences(word, term.kind === 'word' && term.prefix));
    const rowIds = [...(found.at(0)?.counts.keys() ?? [])].filter(
      (rowId) => isEligible(rowId) && found.every(({ counts }) => counts.has(rowId)),
    );
    const matching = term.kind === 'phrase' ? rowIds.filter(this.phraseTest(term)) : rowIds;
    for (const { counts, credit } of found)
      for (const rowId of matching) credit.counts.set(rowId, counts.get(rowId) ?? 0);
    return unadjusted(matching);
  }

  /** A stopword is in no row. Of the words with a prefix, a row counts only the first in the index. */
  private occurrences(word: string, prefix: boolean): { counts: Counts; credit: Credit } {
    const key = this.index.collation.equalityKey(word);
    const credit = cached(this.credits, key, (): Credit => ({ counts: new Map(), rows: 0 }));
    const counts = new Map<number, number>();
    for (const { rowIds } of prefix ? this.index.startingWith(word) : this.index.find(word)) {
      for (let first = 0, next = 0; first < rowIds.length; first = next) {
        this.meter.step();
        while (rowIds[next] === rowIds[first]) next++;
        if (!counts.has(rowIds[first])) counts.set(rowIds[first], next - first);
        credit.rows++;
      }
    }
    return { counts, credit };
  }

  private phraseTest({ words, within }: Extract<Term, { kind: 'phrase' }>): (rowId: number) => boolean {
    const keyOf = (word: string): string => this.index.collation.equalityKey(word);
    const wanted = (within === undefined ? words.slice(words.findIndex(isIndexed)) : words.filter(isIndexed)).map(
      keyOf,
    );
    return (rowId) => {
      this.meter.step();
      const columns = this.index.wordsByColumn(rowId).map((column) => column.map(keyOf));
      if (within !== undefined) return occurNear(columns.flat(), wanted, within);
      return columns.some((text) => text.some((_, at) => wanted.every((word, i) => text[at + i] === word)));
    };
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
  const searched = new Set(wordsOf(text).flatMap((word) => index.find(word)));
  const related = new Set(
    [...ranks.keys()].flatMap((rowId) => index.wordsByColumn(rowId).flat()).flatMap((word) => index.find(word)),
  );
  const added = [...related].filter((postings) => !searched.has(postings)).map(({ word }) => word);
  return new Search(index, meter).rank([...terms, ...naturalTerms(added.join(' '))]);
}
