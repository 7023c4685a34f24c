const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const RATIO = new Intl.NumberFormat('en', { maximumSignificantDigits: 2 });
const SMALL = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

/** Short enough for a label: 0.25, 8,412, 18.2M, 3.1e+21. */
export function figure(value: number): string {
  if (value >= 1e15) return value.toExponential(1);
  if (value > 0 && value < 0.01) return '<0.01';
  if (value >= 1e5) return COMPACT.format(value);
  return (value >= 100 ? WHOLE : SMALL).format(value);
}

export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;

export const percent = (share: number): string => (share > 0 && share < 0.005 ? '<1%' : `${Math.round(share * 100)}%`);

/** A ratio to two digits: 3.4×, 1,200×. */
export const times = (ratio: number): string => `${ratio < 1e9 ? RATIO.format(ratio) : ratio.toExponential(1)}×`;

/** How `after` stands to `before`: "40× less", "12% more", "the same". */
export function difference(before: number, after: number): string {
  const [low, high] = [Math.min(before, after), Math.max(before, after)];
  const direction = after < before ? 'less' : 'more';
  if (low === high) return 'the same';
  if (low === 0) return direction;
  return `${high >= 2 * low ? times(high / low) : percent((high - low) / before)} ${direction}`;
}

/** A name as SQL. */
export const quoted = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

export function bytes(size: number): string {
  const units = ['B', 'KB', 'MB', 'GB', 'TB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(size, 1)) / 10), units.length - 1);
  return `${figure(size / 1024 ** power)} ${units[power]}`;
}
