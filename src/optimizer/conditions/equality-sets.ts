// Gathers equalities into sets of equal columns, and puts each set's constant in place of its columns.
//
//   a = b AND b = 5 AND c > a   →   c > 5 AND multiple equal(5, a, b)
import { and, equalitySet, FALSE, TRUE } from '../../expressions/build.js';
import type { Constants } from '../../expressions/constants.js';
import type { ColumnRef, Comparison, Expr } from '../../expressions/expression.js';
import { hasStoredFunction, isLiteralConstant } from '../../expressions/properties.js';
import { mapArgs, sameColumn } from '../../expressions/walk.js';
import type { Block, FromItem } from '../../query/query.js';
import { allowsPropagation } from '../../values/collations.js';
import { classOf, collationOf, hasDate, isTemporal, sameDefinition } from '../../values/type-info.js';
import { areEqualConstants } from './equal-constants.js';
import { substituteConstants } from './set-constants.js';

interface OpenSet {
  readonly level: Level;
  readonly columns: ColumnRef[];
  constant: Expr | undefined;
}

/** No table has more columns, so a relation's id and an ordinal make one number. */
const MAX_COLUMNS = 8192;

const keyOf = (column: ColumnRef): number => column.relation.id * MAX_COLUMNS + column.ordinal;

/** The sets of one AND, or of an equality that stands alone. It sees those of the levels around it. */
class Level {
  sets: OpenSet[] = [];
  contradictory = false;
  private byColumn: Map<number, OpenSet> | undefined;

  constructor(private readonly outer: Level | undefined) {}

  find(column: ColumnRef): OpenSet | undefined {
    return this.byColumn?.get(keyOf(column)) ?? this.outer?.find(column);
  }

  /** A set that this level may change: an inherited one is copied, since nothing flows outward. */
  own(set: OpenSet | undefined): OpenSet {
    if (set?.level === this) return set;
    const copy: OpenSet = { level: this, columns: [], constant: set?.constant };
    this.sets.push(copy);
    if (set) for (const column of set.columns) this.add(copy, column);
    return copy;
  }

  add(set: OpenSet, column: ColumnRef): void {
    set.columns.push(column);
    (this.byColumn ??= new Map()).set(keyOf(column), set);
  }

  merge(into: OpenSet, from: OpenSet): void {
    into.constant ??= from.constant;
    for (const column of from.columns) this.add(into, column);
    if (from.level === this) this.sets = this.sets.filter((set) => set !== from);
  }
}

/** Whether the constant may stand for the column wherever the two are equal. */
function canStandFor(constant: Expr, column: ColumnRef, { comparedAs }: Comparison): boolean {
  const { type } = column;
  if (classOf(type) !== classOf(constant.type) || hasStoredFunction(constant)) return false;
  if (classOf(type) !== 'string') return true;
  if ((type.kind === 'json') !== (constant.type.kind === 'json')) return false;
  if (isTemporal(constant.type)) {
    // MySQL holds a constant that was converted to the column's type as an integer.
    if (constant.kind === 'literal' && constant.origin === 'converted') return false;
    return hasDate(constant.type) ? hasDate(type) : isTemporal(type);
  }
  if (comparedAs.kind !== 'string') return true;
  return comparedAs.collation === collationOf(type) && allowsPropagation(comparedAs.collation);
}

class EqualityGatherer {
  constructor(
    private readonly block: Block,
    private readonly constants: Constants,
  ) {}

  /** Rewrites a condition, leaving the sets of its outermost AND in `level`. */
  condition(condition: Expr, level: Level): Expr {
    if (condition.kind === 'or') return mapArgs(condition, (arg) => this.condition(arg, new Level(level)));
    const parts = condition.kind === 'and' ? condition.args : [condition];
    const others = parts.filter((part) => !this.absorb(part, level));

    const rewritten = others.map((part) =>
      part.kind === 'and' || part.kind === 'or'
        ? this.condition(part, new Level(level))
        : substituteConstants(part, (column) => level.find(column)?.constant),
    );
    if (others.length === parts.length && rewritten.every((part, at) => part === parts[at])) return condition;
    // The sets of a false ON still give its tables their lookups.
    if (level.contradictory) rewritten.push(FALSE);
    for (const set of level.sets) rewritten.push(equalitySet(set.columns, set.constant));
    return rewritten.length === 0 ? TRUE : and(rewritten);
  }

  from(items: readonly FromItem[], outer: Level): readonly FromItem[] {
    const rewritten = items.map((item) => {
      if (!item.on && item.kind === 'table') return item;
      const level = new Level(outer);
      const on = item.on && this.condition(item.on, level);
      if (item.kind === 'table') return on === item.on ? item : { ...item, on };
      const inner = this.from(item.items, level);
      return on === item.on && inner === item.items ? item : { ...item, on, items: inner };
    });
    return rewritten.every((item, at) => item === items[at]) ? items : rewritten;
  }

  /** Whether the predicate is now said by the level's sets. */
  private absorb(predicate: Expr, level: Level): boolean {
    if (predicate.kind !== 'comparison' || predicate.operator !== '=') return false;
    const [left, right] = predicate.args;
    if (predicate.injectedBy === this.block.number && !isLiteralConstant(left)) return false;
    if (this.isLocal(left)) {
      return this.isLocal(right) ? this.equate(left, right, level) : this.fix(left, right, predicate, level);
    }
    return this.isLocal(right) && this.fix(right, left, predicate, level);
  }

  private isLocal(expr: Expr): expr is ColumnRef {
    return expr.kind === 'column' && this.block.relations.includes(expr.relation);
  }

  private equate(left: ColumnRef, right: ColumnRef, level: Level): boolean {
    if (sameColumn(left, right) || !sameDefinition(left.type, right.type)) return false;
    const ofLeft = level.find(left);
    const ofRight = level.find(right);
    if (ofLeft && ofRight) {
      if (ofLeft === ofRight) return true;
      if (!this.reconcile(ofLeft, ofRight.constant, level)) return false;
      level.merge(level.own(ofLeft), ofRight);
      return true;
    }
    const set = level.own(ofLeft ?? ofRight);
    if (!ofLeft) level.add(set, left);
    if (!ofRight) level.add(set, right);
    return true;
  }

  private fix(column: ColumnRef, constant: Expr, equality: Comparison, level: Level): boolean {
    if (!this.constants.isConstant(constant) || !canStandFor(constant, column, equality)) return false;
    const found = level.find(column);
    if (found && !this.reconcile(found, constant, level)) return false;
    const set = level.own(found);
    if (!found) level.add(set, column);
    set.constant ??= constant;
    return true;
  }

  /** Notes a contradiction between a set's constant and another. False if their values cannot be known. */
  private reconcile(set: OpenSet, constant: Expr | undefined, level: Level): boolean {
    if (!set.constant || !constant) return true;
    const equal = areEqualConstants(set.constant, constant, set.columns[0], this.constants);
    if (equal === false) level.contradictory = true;
    return equal !== undefined;
  }
}

/** The block's WHERE and its ON clauses, which inherit the sets of the WHERE and of the ONs around them. */
export function gatherEqualities(block: Block, constants: Constants): Pick<Block, 'where' | 'from'> {
  const gatherer = new EqualityGatherer(block, constants);
  const level = new Level(undefined);
  const where = block.where && gatherer.condition(block.where, level);
  return { where, from: gatherer.from(block.from, level) };
}
