// SQL's meaning at its plainest, sharing nothing with the product: lists of rows, and loops over them.
export type Cell = number | string | null;
export type Tuple = readonly Cell[];
/** Null is UNKNOWN. */
export type Truth = boolean | null;
/** The current row of each alias. One that is absent is NULL-complemented. */
export type Bindings = Readonly<Record<string, Tuple | undefined>>;

/** Text is compared without regard to case. */
const folded = (cell: Cell): Cell => (typeof cell === 'string' ? cell.toLowerCase() : cell);

export const identityOf = (tuple: Tuple): string => JSON.stringify(tuple.map(folded));

/** NULL first. */
export function order(left: Cell, right: Cell): number {
  const [a, b] = [folded(left), folded(right)];
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  return a < b ? -1 : a > b ? 1 : 0;
}

const HOLDS = {
  '=': (sign: number) => sign === 0,
  '<>': (sign: number) => sign !== 0,
  '<': (sign: number) => sign < 0,
  '<=': (sign: number) => sign <= 0,
  '>': (sign: number) => sign > 0,
  '>=': (sign: number) => sign >= 0,
};

export type Operator = keyof typeof HOLDS;
export const OPERATORS = Object.keys(HOLDS) as Operator[];

export const compare = (operator: Operator, a: Cell, b: Cell): Truth =>
  a === null || b === null ? null : HOLDS[operator](order(a, b));

export const not = (truth: Truth): Truth => (truth === null ? null : !truth);

export function any<T>(items: readonly T[], truthOf: (item: T, position: number) => Truth): Truth {
  let result: Truth = false;
  for (const [position, item] of items.entries()) {
    const truth = truthOf(item, position);
    if (truth) return true;
    if (truth === null) result = null;
  }
  return result;
}

export const all = <T>(items: readonly T[], truthOf: (item: T, position: number) => Truth): Truth =>
  not(any(items, (item, position) => not(truthOf(item, position))));

export function groupsOf<T>(items: readonly T[], keyOf: (item: T) => Tuple): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = identityOf(keyOf(item));
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return [...groups.values()];
}

export const distinct = (rows: readonly Tuple[]): Tuple[] => groupsOf(rows, (row) => row).map(([first]) => first);

export type AggregateName = 'COUNT' | 'SUM' | 'MIN' | 'MAX';

export function aggregate(name: AggregateName, cells: readonly Cell[], distinctOnly = false): Cell {
  const present = cells.filter((cell) => cell !== null);
  const values = distinctOnly ? distinct(present.map((cell) => [cell])).flat() : present;
  if (name === 'COUNT') return values.length;
  if (values.length === 0) return null;
  if (name === 'SUM') return values.reduce<number>((sum, value) => sum + Number(value), 0);
  return values.toSorted(order).at(name === 'MIN' ? 0 : -1) ?? null;
}

export type SetOperator = 'UNION' | 'INTERSECT' | 'EXCEPT';

export function combine(
  operator: SetOperator,
  keepsAll: boolean,
  left: readonly Tuple[],
  right: readonly Tuple[],
): Tuple[] {
  if (operator === 'UNION') return keepsAll ? [...left, ...right] : distinct([...left, ...right]);
  const unused = right.map(identityOf);
  return (keepsAll ? left : distinct(left)).filter((row) => {
    const partner = unused.indexOf(identityOf(row));
    if (partner >= 0) unused.splice(partner, 1);
    return partner >= 0 === (operator === 'INTERSECT');
  });
}
