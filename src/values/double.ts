const NUMERIC_PREFIX = /^[ \t\n\r]*([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)/;
const FLOAT_DIGITS = 6;
/** Plain notation is used while the decimal exponent stays within this. */
const PLAIN_EXPONENTS = 15;

export const MAX_FLOAT = 3.4028234663852886e38;

/** The number that a string starts with, as MySQL reads it: empty if there is none. */
export const numericPrefix = (text: string): string => NUMERIC_PREFIX.exec(text)?.[1] ?? '';

export const parseDouble = (text: string): number =>
  Math.max(-Number.MAX_VALUE, Math.min(Number(numericPrefix(text)), Number.MAX_VALUE));

/** To the nearest integer, halves going to the even one. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** The shortest text that reads back as the same double: `0.00001`, `100000000000000`, `1e15`. */
export function formatDouble(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e-6 && size < 1e15) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const [mantissa, exponentText] = size.toExponential().split('e');
  const exponent = Number(exponentText);
  const digits = mantissa.replace('.', '');
  const sign = value < 0 ? '-' : '';
  if (exponent < 0 && exponent >= -PLAIN_EXPONENTS) return `${sign}0.${'0'.repeat(-exponent - 1)}${digits}`;
  return exponent > 0 && digits.length > exponent + 1 ? String(value) : `${sign}${mantissa}e${exponent}`;
}

export const formatFloat = (value: number): string => formatDouble(Number(value.toPrecision(FLOAT_DIGITS)));

/** With exactly `scale` digits after the point, and zeros beyond the digits that identify the double. */
export function formatFixed(value: number, scale: number): string {
  const [mantissa, exponentText] = Math.abs(value).toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const padding = Number(exponentText) + 1 + scale - digits.length;
  if (padding < 0) return value.toFixed(scale);
  const padded = (digits + '0'.repeat(padding)).padStart(scale + 1, '0');
  const point = padded.length - scale;
  return `${value < 0 ? '-' : ''}${padded.slice(0, point)}${scale > 0 ? '.' : ''}${padded.slice(point)}`;
}
