// Functional dependence: which columns can have only one value within a group.
import type { Table } from '../../catalog/catalog.js';
import { column } from '../../expressions/build.js';
import type { ColumnRef, Expr, Relation } from '../../expressions/expression.js';
import { isDeterministic, isRowIndependent } from '../../expressions/properties.js';
import { conjuncts, sameColumn, sameExpr } from '../../expressions/walk.js';
import type { Block, FromItem, TableRef } from '../../query/query.js';
import { isGrouped, referencesOf, tablesOf } from '../../query/walk.js';
import type { Resolution } from '../resolution.js';
import { rejectsNulls } from '../rewrites/null-rejection.js';

/** Once `holds` is true, `gives` is determined: an expression, or a whole row. */
interface Rule {
  holds(): boolean;
  readonly gives: Expr | Relation;
}

export class Dependence {
  private readonly rows = new Set<Relation>();
  private readonly known: Expr[];
  /** The block's tables and those inside its derived tables. A column of any other is constant here. */
  private readonly local = new Set<Relation>();
  private readonly nullRejected: ColumnRef[] = [];
  private rules: Rule[] = [];

  constructor(
    private readonly resolution: Resolution,
    block: Block,
  ) {
    this.known = block.groupBy.filter((expr) => this.isColumnLike(expr));
    if (block.rollup) for (const relation of block.relations) this.local.add(relation);
    else this.addBlock(block);
    for (let count = -1; count !== this.rules.length;) {
      count = this.rules.length;
      this.rules = this.rules.filter((rule) => !this.fire(rule));
    }
  }

  /** A column of a merged derived table counts as a column, whatever it has been replaced by. */
  private isColumnLike(expr: Expr): boolean {
    return (
      expr.kind === 'column' ||
      this.resolution.mergedExpressions.has(expr) ||
      (expr.kind === 'wrapper' && expr.role === 'outer-joined')
    );
  }

  /** For a column, or an expression that stands for one. */
  isKnown(expr: Expr): boolean {
    if (expr.kind === 'column' && (!this.local.has(expr.relation) || this.rows.has(expr.relation))) return true;
    return this.isColumnLike(expr) && this.known.some((known) => sameExpr(known, expr));
  }

  private determines(expr: Expr): boolean {
    if (this.isKnown(expr) || this.known.includes(expr)) return true;
    if (expr.kind === 'column' || expr.kind === 'aggregate' || expr.kind === 'window' || expr.kind === 'subquery')
      return false;
    if (expr.kind === 'wrapper' && expr.relation && !this.rows.has(expr.relation) && isRowIndependent(expr.args[0]))
      return false;
    return isDeterministic(expr) && expr.args.every((arg) => this.determines(arg));
  }

  private fire({ holds, gives }: Rule): boolean {
    if (!holds()) return false;
    if ('kind' in gives) this.known.push(gives);
    else this.rows.add(gives);
    return true;
  }

  private addRule(needs: readonly Expr[], gives: Rule['gives']): void {
    this.rules.push({ holds: () => needs.every((expr) => this.determines(expr)), gives });
  }

  private addBlock(block: Block): void {
    for (const relation of block.relations) this.local.add(relation);
    this.addCondition(block.where, () => []);
    this.addItems(block.from, false);
  }

  private addItems(items: readonly FromItem[], outerJoined: boolean): void {
    for (const item of items) {
      if (item.join === 'left' && item.on) this.addOuterJoin(item, item.on, outerJoined);
      if (item.kind === 'nest') this.addItems(item.items, outerJoined || item.on !== undefined);
      else this.addTable(item, outerJoined || item.on !== undefined);
    }
  }

  /** `proviso` gives what else must be determined for `to` to follow from `from`, or undefined if it never does. */
  private addCondition(
    condition: Expr | undefined,
    proviso: (from: Expr, to: Expr) => readonly Expr[] | undefined,
  ): void {
    for (const conjunct of conjuncts(condition)) {
      for (const arg of conjunct.args) {
        if (arg.kind === 'column' && rejectsNulls(conjunct, arg.relation) && proviso(arg, arg))
          this.nullRejected.push(arg);
      }
      if (conjunct.kind !== 'comparison' || conjunct.operator !== '=') continue;
      for (const [from, to] of [conjunct.args, conjunct.args.toReversed()]) {
        const needs =
          this.isColumnLike(to) && (this.isColumnLike(from) || isRowIndependent(from)) ? proviso(from, to) : undefined;
        if (needs) this.addRule([from, ...needs], to);
      }
    }
  }

  /** An ON holds only for matched rows, so it determines inner columns, and only once it is known whether it matched. */
  private addOuterJoin(item: FromItem, on: Expr, isNested: boolean): void {
    const inner = tablesOf([item]).map((table) => table.relation);
    const isInner = (expr: Expr): boolean => {
      const { columns } = referencesOf([expr]);
      return columns.length > 0 && columns.every(({ relation }) => inner.includes(relation));
    };
    const outerSide = referencesOf([on]).columns.filter(({ relation }) => !inner.includes(relation));
    const isSettled =
      isDeterministic(on) && (!isNested || outerSide.some(({ relation }) => rejectsNulls(on, relation)));
    this.addCondition(on, (from, to) => {
      if (!isInner(to)) return undefined;
      if (isInner(from)) return [];
      return isSettled ? outerSide : undefined;
    });
  }

  private addTable({ relation, source }: TableRef, outerJoined: boolean): void {
    if (this.resolution.originOf(relation).synthetic) this.rows.add(relation);
    else if (source.kind === 'base') this.addKeys(relation, source.table);
    else if (
      source.kind === 'derived' &&
      source.query.kind === 'block' &&
      !source.query.rollup &&
      !source.query.values
    ) {
      this.addDerived(relation, source.query, outerJoined);
    }
  }

  private addKeys(relation: Relation, table: Table): void {
    const isNeverNull = (part: ColumnRef): boolean =>
      !part.nullable || this.nullRejected.some((other) => sameColumn(other, part));
    for (const { unique, parts } of table.indexes) {
      const columns = unique ? parts.map((part) => column(relation, part.column.ordinal)) : [];
      if (unique)
        this.rules.push({
          holds: () => columns.every((part) => isNeverNull(part) && this.isKnown(part)),
          gives: relation,
        });
    }
    for (const { generated, ordinal } of table.columns) {
      const bases = generated
        ? referencesOf([generated.expr]).columns.map((base) => column(relation, base.ordinal))
        : [];
      if (bases.length > 0) this.addRule(bases, column(relation, ordinal));
    }
  }

  private addDerived(relation: Relation, block: Block, outerJoined: boolean): void {
    this.addBlock(block);
    const columns = relation.columns.map((_, ordinal) => column(relation, ordinal));
    // A row of NULLs could be a real one or a complement, unless a column that is never NULL tells them apart.
    const isTold = (): boolean => !outerJoined || columns.some((own) => !own.nullable && this.isKnown(own));
    block.select.forEach(({ expr }, ordinal) => {
      this.addRule([columns[ordinal]], expr);
      this.rules.push({ holds: () => this.determines(expr) && isTold(), gives: columns[ordinal] });
    });
    if (isGrouped(block))
      this.rules.push({
        holds: () => block.groupBy.every((expr) => this.determines(expr)) && isTold(),
        gives: relation,
      });
  }
}
