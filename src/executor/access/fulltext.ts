import type { FulltextAccess } from '../../plan/access.js';
import { searcher } from '../fulltext/match.js';
import type { Run } from '../runtime/scope.js';
import { visitAll, type Reading } from './reading.js';

/** Yields the matching rows, the most relevant first. */
export function fulltextSearch({ match }: FulltextAccess, { scope, visit }: Reading): Run {
  const search = searcher(match, scope);
  return () => {
    const ranked = [...search()].sort(([rowA, rankA], [rowB, rankB]) => rankB - rankA || rowA - rowB);
    return visitAll(
      ranked.map(([rowId]) => rowId),
      visit,
    );
  };
}
