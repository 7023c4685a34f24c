import type { Index } from '../catalog/catalog.js';
import type { Constants } from '../expressions/constants.js';
import type { Expr, Relation } from '../expressions/expression.js';
import { DEFAULT_SETTINGS } from '../settings/settings.js';
import { UNLIMITED } from '../support/budget.js';
import { deriveRanges } from './derive.js';
import { keyRangesOf } from './enumerate.js';
import { isScannable } from './intervals.js';
import type { KeyRange } from './key-range.js';

/**
 * The ranges of one index that hold every row for which the condition is true: none if it is impossible, and
 * undefined if it does not restrict the index. `constants` supplies the earlier tables' current rows.
 */
export function rangesFor(
  relation: Relation,
  index: Index,
  condition: Expr,
  constants: Constants,
): KeyRange[] | undefined {
  const parts = index.extendedParts;
  const restriction = deriveRanges(condition, {
    relation,
    keys: [parts],
    constants,
    outerJoined: false,
    maxBytes: DEFAULT_SETTINGS.range_optimizer_max_mem_size,
    budget: UNLIMITED,
  });
  if (typeof restriction === 'string') return restriction === 'impossible' ? [] : undefined;
  const [set] = restriction.sets;
  return set && isScannable(set) ? keyRangesOf(set, parts) : undefined;
}
