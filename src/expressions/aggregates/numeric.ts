import { comparatorFor, type Comparator } from '../../values/compare.js';
import { decimalReader, doubleReader, integerReader, type Reader } from '../../values/convert.js';
import { Decimal, DIVISION_DIGITS } from '../../values/decimal.js';
import { addIntegers, asUnsigned, canonical, MAX_UNSIGNED } from '../../values/integer.js';
import {
  arithmeticClassOf,
  BIGINT,
  classOf,
  decimalType,
  displayLength,
  DOUBLE,
  isMemberType,
  precisionOf,
  scaleOf,
  stringType,
  UNSIGNED_BIGINT,
} from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Integer, Row, Value } from '../../values/value.js';
import type { Accumulator, AggregateDefinition, AggregateFamily } from './definition.js';

/** Room for the sum of as many rows as a table can have. */
const SUM_DIGITS = 22;

class Count implements Accumulator {
  private count = 0;

  add(args: Row): void {
    if (args[0] !== null) this.count++;
  }

  result(): Value {
    return this.count;
  }
}

/** Keeps the running total as bare units, so that adding a row allocates nothing. */
class ExactSum implements Accumulator {
  private units: Integer = 0;
  private scale = 0;
  private count = 0;

  constructor(
    /** Absent for integers. */
    private readonly read: Reader<Decimal> | undefined,
    private readonly average: boolean,
  ) {}

  add(args: Row): void {
    const value = args[0];
    if (value === null) return;
    this.count++;
    if (this.read) this.addDecimal(this.read(value));
    else this.units = addIntegers(this.units, value as Integer);
  }

  result(): Value {
    if (this.count === 0) return null;
    const sum = new Decimal(this.units, this.scale);
    return this.average ? sum.divide(Decimal.fromInteger(this.count)) : sum;
  }

  private addDecimal(value: Decimal): void {
    if (value.scale === this.scale) this.units = addIntegers(this.units, value.units);
    else ({ units: this.units, scale: this.scale } = new Decimal(this.units, this.scale).add(value));
  }
}

class DoubleSum implements Accumulator {
  private sum = 0;
  private count = 0;

  constructor(
    private readonly read: Reader<number>,
    private readonly average: boolean,
  ) {}

  add(args: Row): void {
    if (args[0] === null) return;
    this.count++;
    this.sum += this.read(args[0]);
  }

  result(): Value {
    if (this.count === 0) return null;
    return this.average ? this.sum / this.count : this.sum;
  }
}

function sumType(type: SqlType, extraDigits: number, extraScale: number): SqlType {
  const scale = scaleOf(type);
  if (scale === undefined || type.kind === 'null') return DOUBLE;
  if (arithmeticClassOf(type) === 'double')
    return { ...DOUBLE, precision: 17 + scale, scale: Math.min(30, scale + extraScale) };
  return decimalType(precisionOf(type) + extraDigits, scale + extraScale);
}

const summing = (average: boolean): AggregateDefinition => ({
  type: ([{ type }]) => (average ? sumType(type, DIVISION_DIGITS, DIVISION_DIGITS) : sumType(type, SUM_DIGITS, 0)),
  prepare({ args: [{ type: from }], type }) {
    if (type.kind === 'float') {
      const double = doubleReader(from);
      return () => new DoubleSum(double, average);
    }
    const exact = classOf(from) === 'integer' ? undefined : decimalReader(from);
    return () => new ExactSum(exact, average);
  },
});

class Extreme implements Accumulator {
  private best: Value = null;

  constructor(
    private readonly compare: Comparator,
    private readonly direction: number,
  ) {}

  add(args: Row): void {
    const value = args[0];
    if (value !== null && (this.best === null || this.compare(value, this.best) * this.direction > 0))
      this.best = value;
  }

  result(): Value {
    return this.best;
  }
}

const extreme = (direction: 1 | -1): AggregateDefinition => ({
  // MIN and MAX compare an ENUM or SET by its text, unlike ORDER BY.
  type: ([{ type }]) => (isMemberType(type) ? stringType(displayLength(type), type.collation) : type),
  prepare({ type }) {
    const compare = comparatorFor(type);
    return () => new Extreme(compare, direction);
  },
});

const bitwise = (start: bigint, combine: (a: bigint, b: bigint) => bigint): AggregateDefinition => ({
  type: () => UNSIGNED_BIGINT,
  neverNull: true,
  prepare({ args }) {
    const read = integerReader(args[0].type);
    return () => {
      let bits = start;
      return {
        add([value]) {
          if (value !== null) bits = combine(bits, BigInt(asUnsigned(read(value))));
        },
        result: () => canonical(bits),
      };
    };
  },
});

/** Welford's recurrence, whose rounding is MySQL's too. */
const spread = (sample: boolean, finish: (variance: number) => number): AggregateDefinition => ({
  type: () => DOUBLE,
  prepare({ args }) {
    const read = doubleReader(args[0].type);
    const lost = sample ? 1 : 0;
    return () => {
      let count = 0;
      let mean = 0;
      let squares = 0;
      return {
        add([value]) {
          if (value === null) return;
          const number = read(value);
          const distance = number - mean;
          mean += distance / ++count;
          squares += distance * (number - mean);
        },
        result: () => (count > lost ? finish(squares / (count - lost)) : null),
      };
    };
  },
});

export const NUMERIC_AGGREGATES: AggregateFamily = {
  count: { type: () => BIGINT, neverNull: true, prepare: () => () => new Count() },
  sum: summing(false),
  avg: summing(true),
  min: extreme(-1),
  max: extreme(1),
  bit_and: bitwise(MAX_UNSIGNED, (a, b) => a & b),
  bit_or: bitwise(0n, (a, b) => a | b),
  bit_xor: bitwise(0n, (a, b) => a ^ b),
  std: spread(false, Math.sqrt),
  stddev_samp: spread(true, Math.sqrt),
  variance: spread(false, Number),
  var_samp: spread(true, Number),
};
