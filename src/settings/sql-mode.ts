const COMBINATIONS = new Map([
  ['ANSI', ['REAL_AS_FLOAT', 'PIPES_AS_CONCAT', 'ANSI_QUOTES', 'IGNORE_SPACE', 'ONLY_FULL_GROUP_BY']],
  [
    'TRADITIONAL',
    [
      'STRICT_TRANS_TABLES',
      'STRICT_ALL_TABLES',
      'NO_ZERO_IN_DATE',
      'NO_ZERO_DATE',
      'ERROR_FOR_DIVISION_BY_ZERO',
      'NO_ENGINE_SUBSTITUTION',
    ],
  ],
]);

export const SQL_MODES: ReadonlySet<string> = new Set([
  ...[...COMBINATIONS].flat(2),
  'ALLOW_INVALID_DATES',
  'HIGH_NOT_PRECEDENCE',
  'NO_AUTO_VALUE_ON_ZERO',
  'NO_BACKSLASH_ESCAPES',
  'NO_DIR_IN_CREATE',
  'NO_UNSIGNED_SUBTRACTION',
  'PAD_CHAR_TO_FULL_LENGTH',
  'TIME_TRUNCATE_FRACTIONAL',
]);

/** The modes in a comma-separated list, with combinations expanded. Names are not checked. */
export function expandSqlMode(list: string): ReadonlySet<string> {
  const names = list
    .split(',')
    .map((name) => name.trim().toUpperCase())
    .filter((name) => name !== '');
  return new Set(names.flatMap((name) => [name, ...(COMBINATIONS.get(name) ?? [])]));
}
