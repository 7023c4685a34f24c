import type { TableData } from '../../dataset/dataset.js';
import { likeMatcher } from '../../values/like.js';
import type { Collation } from '../../values/types.js';
import type { Value } from '../../values/value.js';
import { cached } from '../runtime/memo.js';
import type { Meter } from '../runtime/meter.js';
import { isIndexed, wordsOf } from './words.js';

interface Postings {
  /** As first met. */
  readonly word: string;
  /** Ascending, with a row once for each time that it has the word. */
  readonly rowIds: number[];
}

/** The words of some text columns, told apart by their collation. */
export class InvertedIndex {
  readonly rowCount: number;
  private readonly words = new Map<string, Postings>();
  private readonly readers: readonly ((rowId: number) => Value)[];

  constructor(
    data: TableData,
    ordinals: readonly number[],
    readonly collation: Collation,
    meter: Meter,
  ) {
    this.rowCount = data.rowCount;
    this.readers = ordinals.map((ordinal) => data.reader(ordinal));
    const spellings = new Map<string, Postings | null>();
    const postingsOf = (word: string): Postings | null =>
      isIndexed(word) ? cached(this.words, collation.equalityKey(word), () => ({ word, rowIds: [] })) : null;
    for (let rowId = 0; rowId < this.rowCount; rowId++) {
      meter.step();
      for (const word of this.wordsByColumn(rowId).flat())
        cached(spellings, word, () => postingsOf(word))?.rowIds.push(rowId);
    }
  }

  /** One entry or none. */
  find(word: string): Postings[] {
    const postings = this.words.get(this.collation.equalityKey(word));
    return postings ? [postings] : [];
  }

  startingWith(prefix: string): Postings[] {
    const matches = likeMatcher(`${prefix.replaceAll('_', '\\_')}%`, this.collation);
    return [...this.words.values()]
      .filter(({ word }) => matches(word))
      .sort((a, b) => this.collation.compare(a.word, b.word));
  }

  /** All the words of a row, indexed or not. */
  wordsByColumn(rowId: number): string[][] {
    return this.readers.map((read) => wordsOf((read(rowId) as string | null) ?? ''));
  }
}
