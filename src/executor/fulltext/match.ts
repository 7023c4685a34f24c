import type { TableData } from '../../dataset/dataset.js';
import type { Evaluator } from '../../expressions/environment.js';
import type { ColumnRef, Match } from '../../expressions/expression.js';
import { textReader } from '../../values/convert.js';
import { collationOf } from '../../values/type-info.js';
import type { Value } from '../../values/value.js';
import { cached } from '../runtime/memo.js';
import type { Scope } from '../runtime/scope.js';
import { InvertedIndex } from './inverted-index.js';
import { search, type Ranks } from './search.js';

/** Built on first use and kept as long as the table's data, by the ordinals of the columns. */
const INDEXES = new WeakMap<TableData, Map<string, InvertedIndex>>();

const columnsOf = (match: Match): readonly ColumnRef[] => match.args.slice(1) as ColumnRef[];

function invertedIndex(match: Match, { storage, meter }: Scope): InvertedIndex {
  const [{ relation, type }] = columnsOf(match);
  const data = storage.base(relation);
  const ordinals = columnsOf(match).map((column) => column.ordinal);
  const indexes = cached(INDEXES, data, () => new Map<string, InvertedIndex>());
  return cached(indexes, ordinals.join(), () => new InvertedIndex(data, ordinals, collationOf(type), meter));
}

/** Gives a function that searches for the current text, once as long as that stays the same. */
export function searcher(match: Match, scope: Scope): () => Ranks {
  const { read, type } = scope.field(match.args[0]);
  const asText = textReader(type);
  let latest: { value: Value; ranks: Ranks } | undefined;
  return () => {
    const value = read();
    if (latest?.value !== value) {
      const text = value === null ? '' : asText(value);
      latest = { value, ranks: search(invertedIndex(match, scope), text, match.mode, scope.meter) };
    }
    return latest.ranks;
  };
}

/** MATCH as a value: the current row's relevance. */
export function relevance(match: Match, scope: Scope): Evaluator {
  const ranks = searcher(match, scope);
  const register = scope.storage.register(columnsOf(match)[0].relation);
  return () => ranks().get(register.row) ?? 0;
}
