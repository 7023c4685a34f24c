/** A place in the user's text. Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** SQL that MySQL would refuse, with MySQL's error number. */
export class SqlError extends Error {
  override readonly name = 'SqlError';
  /** Filled in from `offset` by whoever holds the text. */
  position?: Position;

  constructor(
    readonly errno: number,
    message: string,
    public offset?: number,
  ) {
    super(message);
  }

  get sqlState(): string {
    return SQL_STATES.get(this.errno) ?? 'HY000';
  }
}

/** Input other than SQL that cannot be used: a setting, a statistics document, a data file. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** Work stopped at a documented limit. */
export class LimitError extends Error {
  override readonly name = 'LimitError';

  constructor(
    readonly limit: 'time' | 'memory' | 'size' | 'nesting',
    message: string,
  ) {
    super(message);
  }
}

const UNSUPPORTED = 1235;

/** SQL that MySQL accepts and dryplan does not. */
export const unsupported = (construct: string, offset?: number): SqlError =>
  new SqlError(UNSUPPORTED, `dryplan does not support ${construct}`, offset);

/** Gives undefined where `work` meets something that dryplan can plan and cannot evaluate. */
export function unlessUnsupported<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof SqlError && error.errno === UNSUPPORTED) return undefined;
    throw error;
  }
}

export function positionAt(text: string, offset: number): Position {
  let line = 1;
  let lineStart = 0;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) {
    line++;
    lineStart = at + 1;
  }
  return { line, column: offset - lineStart + 1 };
}

/** Runs `work` on `text`, giving any SqlError it throws a line and column. */
export function locatingErrors<T>(text: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof SqlError) error.position ??= positionAt(text, error.offset ?? 0);
    throw error;
  }
}

const ERRNOS_BY_STATE: Record<string, readonly number[]> = {
  '21000': [1222, 1241, 1242],
  '21S01': [1136],
  '22001': [1406],
  '22003': [1264, 1690],
  '22007': [1292, 1367],
  '22012': [1365],
  '22032': [3140, 3141, 3146, 3158],
  '23000': [1048, 1052, 1062],
  '3D000': [1046],
  '42000': [
    1049, 1055, 1056, 1059, 1061, 1063, 1064, 1065, 1066, 1067, 1068, 1069, 1070, 1071, 1072, 1074, 1090, 1091, 1110,
    1115, 1140, 1170, 1171, 1176, 1231, 1232, 1235, 1248, 1250, 1253, 1280, 1305, 1425, 1426, 1427, 1582, 1583, 1584,
    1630, 3143, 3149,
  ],
  '42S01': [1050],
  '42S02': [1051, 1109, 1146],
  '42S21': [1060],
  '42S22': [1054, 1247],
};

const SQL_STATES = new Map(
  Object.entries(ERRNOS_BY_STATE).flatMap(([state, errnos]) => errnos.map((errno) => [errno, state] as const)),
);
