import {
  addIntegers,
  canonical,
  compareIntegers,
  divideIntegers,
  multiplyIntegers,
  negateInteger,
  parseInteger,
  remainderOfIntegers,
} from './integer.js';
import type { Integer } from './value.js';

export const MAX_PRECISION = 65;
export const MAX_SCALE = 30;
/** The digits that a quotient has beyond its dividend's: `div_precision_increment`. */
export const DIVISION_DIGITS = 4;

/** MySQL computes in groups of nine digits, at most nine groups. */
const GROUP = 9;
const WORKING_DIGITS = 81;
const EXACT_DOUBLE_DIGITS = 15;
const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

/** `half-up` rounds halves away from zero. */
export type Rounding = 'half-up' | 'truncate' | 'floor' | 'ceiling';

const POWERS: Integer[] = [1];

function powerOfTen(exponent: number): Integer {
  while (POWERS.length <= exponent) POWERS.push(canonical(10n ** BigInt(POWERS.length)));
  return POWERS[exponent];
}

const shifted = (units: Integer, digits: number): Integer =>
  digits === 0 ? units : multiplyIntegers(units, powerOfTen(digits));

const wholeGroups = (digits: number): number => Math.ceil(digits / GROUP) * GROUP;

function roundedQuotient(units: Integer, divisor: Integer, rounding: Rounding): Integer {
  const quotient = divideIntegers(units, divisor);
  if (rounding === 'truncate') return quotient;
  const rest = remainderOfIntegers(units, divisor);
  if (rest === 0) return quotient;
  if (rounding === 'floor') return rest < 0 ? addIntegers(quotient, -1) : quotient;
  if (rounding === 'ceiling') return rest > 0 ? addIntegers(quotient, 1) : quotient;
  const direction = rest < 0 ? -1 : 1;
  return multiplyIntegers(rest, 2 * direction) >= divisor ? addIntegers(quotient, direction) : quotient;
}

/** An exact number, `units` / 10^`scale`. A computed value may carry more digits than its type shows. */
export class Decimal {
  static readonly ZERO = new Decimal(0, 0);

  constructor(
    readonly units: Integer,
    readonly scale: number,
  ) {}

  static fromInteger(value: Integer): Decimal {
    return new Decimal(value, 0);
  }

  /** The shortest decimal that reads back as this double. */
  static fromNumber(value: number): Decimal {
    if (Number.isSafeInteger(value)) return new Decimal(value + 0, 0);
    return Decimal.parse(String(value)) ?? Decimal.ZERO;
  }

  /** Reads `-12.50` or `1.5e3`, and nothing around it. What exceeds the working digits is cut or saturates. */
  static parse(text: string): Decimal | undefined {
    const match = NUMBER.exec(text);
    if (!match) return undefined;
    const [, sign, whole, fraction = '', exponent = '0'] = match;
    if (whole === '' && fraction === '') return undefined;
    const scale = fraction.length - Number(exponent);
    const digits = whole + fraction;
    if (scale >= 0 && scale <= MAX_SCALE && digits.length <= MAX_PRECISION) {
      return new Decimal(parseInteger(sign + digits), scale);
    }
    return Decimal.fromLongDigits(sign, digits.replace(/^0+/, ''), scale);
  }

  private static fromLongDigits(sign: string, digits: string, scale: number): Decimal {
    if (digits === '') return new Decimal(0, Math.max(0, Math.min(scale, MAX_SCALE)));
    if (digits.length - scale > WORKING_DIGITS) return new Decimal(parseInteger(sign + '9'.repeat(WORKING_DIGITS)), 0);
    if (scale < 0) return new Decimal(shifted(parseInteger(sign + digits), -scale), 0);
    const kept = Math.min(scale, WORKING_DIGITS);
    return new Decimal(parseInteger(`${sign}0${digits.slice(0, Math.max(0, digits.length - (scale - kept)))}`), kept);
  }

  /** The greatest value of DECIMAL(precision, scale). */
  static largest(precision: number, scale: number): Decimal {
    return new Decimal(addIntegers(powerOfTen(precision), -1), scale);
  }

  get sign(): number {
    return compareIntegers(this.units, 0);
  }

  get isZero(): boolean {
    return this.units === 0;
  }

  /** Digits before the point, not counting a leading zero. */
  get integerDigits(): number {
    if (this.units === 0) return 0;
    return Math.max(0, String(this.units).length - (this.units < 0 ? 1 : 0) - this.scale);
  }

  negate(): Decimal {
    return new Decimal(negateInteger(this.units), this.scale);
  }

  abs(): Decimal {
    return this.units < 0 ? this.negate() : this;
  }

  add(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(addIntegers(this.unitsAt(scale), other.unitsAt(scale)), scale);
  }

  subtract(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(addIntegers(this.unitsAt(scale), -other.unitsAt(scale)), scale);
  }

  multiply(other: Decimal): Decimal {
    return new Decimal(multiplyIntegers(this.units, other.units), this.scale + other.scale).bounded();
  }

  /** Truncated after a whole group of nine digits, so that 1/3*3 rounds back to 1. Null for a zero divisor. */
  divide(other: Decimal): Decimal | null {
    if (other.isZero) return null;
    const scale = Math.max(
      wholeGroups(this.scale) + wholeGroups(other.scale),
      wholeGroups(this.scale + other.scale + DIVISION_DIGITS),
    );
    return new Decimal(divideIntegers(this.unitsAt(scale + other.scale), other.units), scale).bounded();
  }

  /** The quotient truncated to an integer, as DIV gives it. Null for a zero divisor. */
  divideToInteger(other: Decimal): Integer | null {
    const scale = Math.max(this.scale, other.scale);
    return other.isZero ? null : divideIntegers(this.unitsAt(scale), other.unitsAt(scale));
  }

  /** Null for a zero divisor. */
  remainder(other: Decimal): Decimal | null {
    const scale = Math.max(this.scale, other.scale);
    return other.isZero ? null : new Decimal(remainderOfIntegers(this.unitsAt(scale), other.unitsAt(scale)), scale);
  }

  compare(other: Decimal): number {
    if (this.scale === other.scale) return compareIntegers(this.units, other.units);
    const scale = Math.max(this.scale, other.scale);
    return compareIntegers(this.unitsAt(scale), other.unitsAt(scale));
  }

  /** With exactly `scale` digits after the point. A negative scale rounds to tens, hundreds and so on. */
  round(scale: number, rounding: Rounding = 'half-up'): Decimal {
    if (scale === this.scale) return this;
    if (scale > this.scale) return new Decimal(this.unitsAt(scale), scale);
    const target = Math.max(scale, -WORKING_DIGITS - 1);
    const units = roundedQuotient(this.units, powerOfTen(this.scale - target), rounding);
    return target < 0 ? new Decimal(shifted(units, -target), 0) : new Decimal(units, target);
  }

  /** Without trailing zeros after the point. */
  normalize(): Decimal {
    let { units, scale } = this;
    for (; scale > 0 && remainderOfIntegers(units, 10) === 0; scale--) units = divideIntegers(units, 10);
    return scale === this.scale ? this : new Decimal(units, scale);
  }

  toInteger(rounding: Rounding = 'half-up'): Integer {
    return this.round(0, rounding).units;
  }

  toNumber(): number {
    const divisor = powerOfTen(this.scale);
    if (typeof this.units === 'number' && typeof divisor === 'number') return this.units / divisor;
    return Number(`${this.units}e-${this.scale}`);
  }

  /** The same for equal values, whatever their scales. */
  hashKey(): number | string {
    const value = this.isShort ? this : this.normalize();
    return value.isShort ? value.toNumber() : value.toString();
  }

  toString(): string {
    if (this.scale === 0) return String(this.units);
    const negative = this.units < 0;
    const digits = String(negative ? -this.units : this.units).padStart(this.scale + 1, '0');
    return `${negative ? '-' : ''}${digits.slice(0, -this.scale)}.${digits.slice(-this.scale)}`;
  }

  /** Short enough that no other such decimal shares its double. */
  private get isShort(): boolean {
    return typeof this.units === 'number' && Math.abs(this.units) < 10 ** EXACT_DOUBLE_DIGITS;
  }

  private unitsAt(scale: number): Integer {
    return shifted(this.units, scale - this.scale);
  }

  private bounded(): Decimal {
    return this.scale > WORKING_DIGITS - GROUP ? this.round(WORKING_DIGITS - GROUP, 'truncate') : this;
  }
}
