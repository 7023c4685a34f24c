// MySQL's ways of printing figures. All round the exact binary value, with ties going to the even digit.

const SIZE_SUFFIXES = ['', 'K', 'M', 'G', 'T', 'P', 'E', 'Z', 'Y'];

/** As `toFixed`, which rounds ties up. */
export function fixed(value: number, decimals: number): string {
  if (Number.isSafeInteger(value) && decimals === 2) return `${value}.00`;
  // A tie is an odd multiple of 2^-(decimals + 1), as no other number ending in 5 there is exact in binary.
  const halves = value * 2 ** (decimals + 1);
  if (halves % 2 !== 1) return value.toFixed(decimals);
  const truncated = value.toFixed(decimals + 1).slice(0, decimals === 0 ? -2 : -1);
  return Number(truncated.at(-1)) % 2 === 0 ? truncated : value.toFixed(decimals);
}

/** A cost or row count of FORMAT=TREE: about three significant digits. */
export function treeNumber(value: number): string {
  if (!(value >= 1e-12)) return '0';
  if (value >= 0.001 && value < 999_999.5) return threeDigits(value);
  const finite = Math.min(value, Number.MAX_VALUE);
  let exponent = Math.floor(Math.log10(finite) / 3) * 3;
  if (finite / 10 ** exponent >= 999.5) exponent += 3;
  return `${threeDigits(finite / 10 ** exponent)}e${exponent < 0 ? '' : '+'}${exponent}`;
}

function threeDigits(value: number): string {
  const text = fixed(value, Math.max(0, 2 - Math.floor(Math.log10(value))));
  return text.includes('.') ? String(Number(text)) : text;
}

/** A cost of FORMAT=JSON. */
export function costText(value: number): string {
  if (value < 1e14) return fixed(value, 2);
  return Number(Math.min(value, 1e308).toPrecision(14)).toExponential();
}

export function sizeText(bytes: number): string {
  let [size, unit] = [bytes, 0];
  for (; size > 1024 && unit < SIZE_SUFFIXES.length; unit++) size /= 1024;
  return unit < SIZE_SUFFIXES.length ? `${Math.trunc(size)}${SIZE_SUFFIXES[unit]}` : '+INF';
}
