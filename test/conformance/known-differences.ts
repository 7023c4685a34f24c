// The recordings that dryplan does not reproduce, with the checks that they fail. This list may only shrink.
export const KNOWN_DIFFERENCES = {
  // MySQL ran the subquery while planning, and the recording is replayed without the rows.
  'subquery-10': 'plan exact json tree predict',

  // Only the text differs: MySQL prints a const table's columns now by name, now by value.
  'dml-13': 'json',
  'setting-55': 'tree',
  'subquery-66': 'json',
  'subquery-80': 'json',

  // The plan depends on the values in a const row, which statistics do not hold.
  'subquery-13': 'predict',
  'subquery-42': 'predict',
  'join-61': 'predict',
  'semijoin-57': 'predict',

  // Two plans are close, and the samples misjudge a range.
  'derived-155': 'predict',
  'join-134': 'predict',
  'join-204': 'predict',
  'join-236': 'predict',
  'merge-44': 'predict',
  'merge-111': 'predict',
  'merge-128': 'predict',
  'range-211': 'predict',
  'setting-60': 'predict',
  'whatif-40': 'predict',
  'whatif-100': 'predict',
};
