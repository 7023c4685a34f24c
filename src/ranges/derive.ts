// Turns a condition into interval sets for a table's indexes.
import type { KeyPart } from '../catalog/catalog.js';
import { MIRRORED } from '../expressions/comparison-type.js';
import type { Between, Call, ColumnRef, Comparison, Expr, InList, Relation } from '../expressions/expression.js';
import { isRowIndependent, unwrap } from '../expressions/properties.js';
import { sameColumn } from '../expressions/walk.js';
import type { Budget } from '../support/budget.js';
import { IntervalAlgebra } from './algebra.js';
import { Allowance, RangesTooLarge } from './allowance.js';
import { countRanges } from './enumerate.js';
import { holdsElements, type Mismatch } from './index-compatibility.js';
import type { Allowed, PartSet } from './intervals.js';
import { PartPredicates, type ImpossibleCause, type ValueSource } from './predicates.js';
import { allOf, anyOf, restrictionOf, type IndexSets, type Restriction } from './restriction.js';

/** What MySQL allocates for a compared value, and again for each index that holds the column. */
const BYTES_PER_VALUE = 110;
const BYTES_PER_INTERVAL = 135;
const BYTES_PER_KEY_BYTE = 1.04;
/** Points on several parts multiply. No plan lists more ranges than this for one index. */
const MAX_RANGES = 250_000;

export interface Derivation extends ValueSource {
  readonly relation: Relation;
  /** The parts of each index, or of the imaginary one over the partitioning columns. */
  readonly keys: readonly (readonly KeyPart[])[];
  /** NULL tests say nothing about the stored rows of an outer join's inner table. */
  readonly outerJoined: boolean;
  /** `range_optimizer_max_mem_size`. */
  readonly maxBytes: number;
  readonly budget: Budget;
  /** Sets that skip the first part stay in merge branches. */
  readonly keepLaterParts?: boolean;
  /** `key` is a position in `keys`. */
  onMismatch?(key: number, part: KeyPart, mismatch: Mismatch): void;
  onImpossible?(cause: ImpossibleCause): void;
}

/** The sets of columns known to be equal, innermost AND first. */
interface Equalities {
  readonly sets: readonly (readonly ColumnRef[])[];
  readonly outer: Equalities | undefined;
}

type Predicate = (on: PartPredicates) => Allowed;

function columnOf(operand: Expr): ColumnRef | undefined {
  const expr = unwrap(operand);
  return expr.kind === 'column' ? expr : undefined;
}

function equalColumns(column: ColumnRef, equalities: Equalities | undefined): readonly ColumnRef[] | undefined {
  for (let level = equalities; level; level = level.outer) {
    const found = level.sets.find((set) => set.some((member) => sameColumn(member, column)));
    if (found) return found;
  }
  return undefined;
}

class Deriver {
  private readonly allowance: Allowance;
  private readonly algebra: IntervalAlgebra;

  constructor(private readonly input: Derivation) {
    this.allowance = new Allowance(input.maxBytes, input.budget);
    this.algebra = new IntervalAlgebra(this.allowance);
  }

  condition(expr: Expr, equalities: Equalities | undefined): Restriction {
    this.allowance.step();
    if (expr.kind === 'and') return this.conjunction(expr.args, equalities);
    if (expr.kind === 'or') return this.disjunction(expr.args, (arg) => this.condition(arg, equalities));
    // The other guards may be off while the table is being read.
    if (expr.kind === 'guard') {
      return expr.when.kind === 'not-complemented' ? this.condition(expr.args[0], equalities) : 'nothing';
    }
    const restriction = this.predicate(unwrap(expr), equalities);
    return restriction === 'nothing' ? this.constantCondition(expr) : restriction;
  }

  private conjunction(args: readonly Expr[], outer: Equalities | undefined): Restriction {
    const sets = [];
    for (const arg of args) if (arg.kind === 'equality-set') sets.push(arg.columns);
    const equalities = sets.length === 0 ? outer : { sets, outer };
    const operands: Restriction[] = [];
    for (const arg of args) {
      const operand = this.condition(arg, equalities);
      if (operand === 'impossible') return operand;
      if (operand !== 'nothing') operands.push(operand);
    }
    return allOf(operands, this.algebra);
  }

  private disjunction(args: readonly Expr[], derive: (arg: Expr) => Restriction): Restriction {
    const operands: Restriction[] = [];
    for (const arg of args) {
      const operand = derive(arg);
      operands.push(operand);
      if (operand === 'nothing' || operand === 'always') break;
    }
    return anyOf(operands, this.algebra, this.input.keepLaterParts === true);
  }

  /** A predicate over const tables is not decided here, but when conditions are attached to tables. */
  private constantCondition(expr: Expr): Restriction {
    const value = isRowIndependent(expr) ? this.input.constants.valueOf(expr) : undefined;
    if (value === null || value === 0) return 'impossible';
    return typeof value === 'number' ? 'always' : 'nothing';
  }

  private predicate(expr: Expr, equalities: Equalities | undefined): Restriction {
    const { args } = expr;
    switch (expr.kind) {
      case 'equality-set': {
        const { constant } = expr;
        return constant ? this.onColumns(expr.columns, 1, (on) => on.compare('=', constant)) : 'nothing';
      }
      case 'comparison':
        return this.comparison(expr, equalities);
      case 'between':
        return this.between(expr, equalities);
      case 'in-list':
        return args[0].kind === 'row' ? this.rowList(expr) : this.list(expr, equalities);
      case 'is-null':
        return this.input.outerJoined
          ? 'nothing'
          : this.onOperand(args[0], equalities, 1, (on) => on.nullTest(expr.negated));
      case 'like':
        // Equal strings can differ in trailing spaces, which LIKE tells apart.
        return this.onOperand(args[0], undefined, 1, (on) => on.like(expr));
      case 'call':
        return this.arrayTest(expr);
      default:
        return 'nothing';
    }
  }

  private comparison({ operator, args: [left, right] }: Comparison, equalities: Equalities | undefined): Restriction {
    const direct = this.onOperand(left, equalities, 1, (on) => on.compare(operator, right));
    if (direct !== 'nothing') return direct;
    return this.onOperand(right, equalities, 1, (on) => on.compare(MIRRORED[operator], left));
  }

  private between({ args: [operand, low, high], negated }: Between, equalities: Equalities | undefined): Restriction {
    const own = this.onOperand(operand, equalities, 2, (on) => on.between(low, high, negated));
    const ends = [
      this.onOperand(low, equalities, 1, (on) => on.compare(negated ? '>' : '<=', operand)),
      this.onOperand(high, equalities, 1, (on) => on.compare(negated ? '<' : '>=', operand)),
    ];
    const ofEnds = negated ? anyOf(ends, this.algebra, this.input.keepLaterParts === true) : allOf(ends, this.algebra);
    return allOf([own, ofEnds], this.algebra);
  }

  private list({ args, negated }: InList, equalities: Equalities | undefined): Restriction {
    if (negated) return this.onOperand(args[0], equalities, 1, (on) => on.notAmong(args.slice(1)));
    return this.onOperand(args[0], equalities, args.length - 1, (on) => on.among(args.slice(1)));
  }

  private rowList({ args: [left, ...rows], negated }: InList): Restriction {
    if (negated || !left.args.every(columnOf)) return 'nothing';
    return this.disjunction(rows, (row) => {
      if (row.kind !== 'row') return 'nothing';
      const equalities = left.args.map((operand, at) =>
        this.onOperand(operand, undefined, 1, (on) => on.compare('=', row.args[at])),
      );
      return equalities[0] === 'nothing' ? 'nothing' : allOf(equalities, this.algebra);
    });
  }

  /** The array's expression has by now been replaced by the hidden column of a multi-valued index. */
  private arrayTest({ name, args }: Call): Restriction {
    const test = (array: Expr, operand: Expr): Restriction => {
      const column = columnOf(array);
      return column ? this.onColumn(column, 1, (on) => on.holds(operand, name !== 'member of'), true) : 'nothing';
    };
    if (name === 'member of') return test(args[1], args[0]);
    if (name === 'json_contains' && args.length === 2) return test(args[0], args[1]);
    return name === 'json_overlaps' ? allOf([test(args[0], args[1]), test(args[1], args[0])], this.algebra) : 'nothing';
  }

  private onOperand(
    operand: Expr,
    equalities: Equalities | undefined,
    values: number,
    predicate: Predicate,
  ): Restriction {
    const column = columnOf(operand);
    if (!column) return 'nothing';
    const equal = equalColumns(column, equalities);
    return equal ? this.onColumns(equal, values, predicate) : this.onColumn(column, values, predicate);
  }

  private onColumns(columns: readonly ColumnRef[], values: number, predicate: Predicate): Restriction {
    const own = columns.filter((column) => column.relation === this.input.relation);
    const operands = own.map((column) => this.onColumn(column, values, predicate));
    return allOf(operands, this.algebra);
  }

  /** Applies the predicate to every index that holds the column, once for each prefix length. */
  private onColumn(column: ColumnRef, values: number, predicate: Predicate, onElements = false): Restriction {
    const { input } = this;
    if (column.relation !== input.relation) return 'nothing';
    const sets: (PartSet | undefined)[] = [];
    let latest: { prefix: number | undefined; on: PartPredicates; allowed: Allowed } | undefined;
    for (let slot = 0; slot < input.keys.length; slot++) {
      const key = input.keys[slot];
      let set: Allowed;
      // A column can be two parts of a key: a prefix and then the primary key, or in two partitioning schemes.
      for (let position = 0; position < key.length; position++) {
        const part = key[position];
        if (part.column.ordinal !== column.ordinal || holdsElements(part) !== onElements) continue;
        if (!latest || latest.prefix !== part.prefix) {
          const on = new PartPredicates(part, column, input, this.algebra);
          latest = { prefix: part.prefix, on, allowed: predicate(on) };
        }
        const { on, allowed } = latest;
        if (on.mismatch) input.onMismatch?.(slot, part, on.mismatch);
        if (allowed === 'impossible' && on.impossibleCause) input.onImpossible?.(on.impossibleCause);
        if (allowed === 'impossible') return allowed;
        if (!allowed) continue;
        this.allowance.take(values * (BYTES_PER_INTERVAL + BYTES_PER_KEY_BYTE * part.bytes));
        set = this.algebra.and(set, { ...allowed, part: position, multiValued: onElements });
      }
      if (set === 'impossible') return set;
      sets.push(set);
    }
    if (latest?.allowed) this.allowance.take(values * BYTES_PER_VALUE);
    return restrictionOf(sets);
  }
}

const areTooMany = (sets: IndexSets): boolean => sets.some((set) => set?.part === 0 && countRanges(set) > MAX_RANGES);

export function deriveRanges(condition: Expr, input: Derivation): Restriction | 'too large' {
  try {
    const restriction = new Deriver(input).condition(condition, undefined);
    if (typeof restriction === 'string') return restriction;
    const tooMany = areTooMany(restriction.sets) || restriction.merges.some((branches) => branches.some(areTooMany));
    return tooMany ? 'too large' : restriction;
  } catch (error) {
    if (error instanceof RangesTooLarge) return 'too large';
    throw error;
  }
}
