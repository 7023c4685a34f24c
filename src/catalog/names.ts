import { SqlError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';

export const PRIMARY = 'PRIMARY';
const MAX_NAME_LENGTH = 64;

interface Named {
  readonly name: string;
}

/** Names of columns, indexes and partitions ignore case. Those of tables do not. */
export const sameName = (a: string | undefined, b: string): boolean =>
  a === b || (a?.length === b.length && a.toLowerCase() === b.toLowerCase());

export const findNamed = <T extends Named>(items: readonly T[], name: string): T | undefined =>
  items.find((item) => sameName(item.name, name));

/** The item of that name, or else the error `errno`, such as "Table 't' has no column 'x'". */
export function requireNamed<T extends Named>(
  items: readonly T[],
  name: string,
  errno: number,
  lack: string,
  offset: number,
): T {
  const item = findNamed(items, name);
  if (item) return item;
  throw new SqlError(
    errno,
    `${lack} '${name}'${didYouMean(
      name,
      items.map((other) => other.name),
    )}`,
    offset,
  );
}

/** Refuses names that are too long, empty or end in a space, the last two with `errno`. */
export function checkName(name: string, errno: number, offset: number): void {
  if (name.length > MAX_NAME_LENGTH) {
    throw new SqlError(
      1059,
      `The name '${name.slice(0, MAX_NAME_LENGTH)}…' is longer than ${MAX_NAME_LENGTH} characters`,
      offset,
    );
  }
  if (name === '' || name.endsWith(' '))
    throw new SqlError(errno, `A name cannot be empty or end in a space: '${name}'`, offset);
}

export function checkDistinctNames(
  items: readonly (Named & { readonly offset: number })[],
  errno: number,
  what: string,
): void {
  const seen = new Set<string>();
  for (const { name, offset } of items) {
    if (seen.has(name.toLowerCase())) throw new SqlError(errno, `There is already ${what} named '${name}'`, offset);
    seen.add(name.toLowerCase());
  }
}
