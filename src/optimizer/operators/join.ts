// Builds the operator tree of a join order. Tables join left-deep, and each span becomes a subtree.
import { column, isNull } from '../../expressions/build.js';
import type { Constants } from '../../expressions/constants.js';
import type { Expr, Relation } from '../../expressions/expression.js';
import { fillEstimate, nestedLoopEstimate, passedOn } from '../../plan/figures.js';
import type { JoinType, Materialize, Operator } from '../../plan/operator.js';
import type { JoinSequence, JoinSpan, SemijoinRows, TableStep } from '../../plan/plan.js';
import { indexesOf } from '../../plan/walk.js';
import { filtered, limited, singleRow } from './basic.js';
import { hashJoin, needsPair } from './hash-join.js';
import { isOuterJoin, partition, placeConditions, usesAny, type Placement } from './placement.js';
import { filteredTable, materializeQuery, readTable, sortedTable, type TableSort } from './table.js';

export interface JoinOptions {
  readonly rowCost: number;
  readonly constants: Constants;
  readonly drivingSort?: TableSort;
  /** Further conditions for the driving table. */
  readonly drivingConditions?: readonly Expr[];
  /** The last table is read only for a DISTINCT to which it adds no column. */
  readonly lastNeedsOneRow?: boolean;
}

type Span<Kind> = JoinSpan & { readonly kind: Kind };

export const buildJoin = (join: JoinSequence, options: JoinOptions): Operator => new JoinBuilder(join, options).build();

/** The position of the first table that is read at run time; the number of steps if there is none. */
export function drivingPosition({ steps }: JoinSequence): number {
  const position = steps.findIndex((step) => step.access.kind !== 'const');
  return position < 0 ? steps.length : position;
}

/** Among spans of one extent, the lower rank encloses the higher. */
const rank = (span: JoinSpan): number => (isOuterJoin(span) ? 0 : span.kind === 'weedout' ? 1 : 2);
const encloses = (outer: JoinSpan, inner: JoinSpan): boolean => outer.first <= inner.first && inner.last <= outer.last;
const overlap = (a: JoinSpan, b: JoinSpan): boolean => a.first <= b.last && b.first <= a.last;

class JoinBuilder {
  private readonly steps: readonly TableStep[];
  private readonly driving: number;
  private readonly placement: Placement;
  /** Those not yet built, outermost first. */
  private readonly waiting: JoinSpan[];
  /** Weedouts that cannot be a subtree, and are done once at the top instead. */
  private readonly lateWeedouts: Span<'weedout'>[] = [];

  constructor(
    private readonly join: JoinSequence,
    private readonly options: JoinOptions,
  ) {
    this.steps = join.steps;
    this.driving = drivingPosition(join);
    this.placement = placeConditions(join, options.constants);
    this.waiting = [];
    for (const span of join.spans) {
      if (span.kind === 'weedout' && this.cutsOtherSpan(span)) this.lateWeedouts.push(span);
      else if (span.first >= this.driving) this.waiting.push(span);
    }
    this.waiting.sort((a, b) => a.first - b.first || b.last - a.last || rank(a) - rank(b));
  }

  build(): Operator {
    const { steps, driving, join } = this;
    const early = this.placement.onStep.slice(0, driving).flat();
    if (join.precondition) early.unshift(join.precondition);
    if (driving === steps.length) return filtered(singleRow(), early);

    const startsOuterJoin = this.waiting.some((span) => span.first === driving && isOuterJoin(span));
    if (!startsOuterJoin) this.placement.onStep[driving].unshift(...early);
    this.placement.onStep[driving].push(...(this.options.drivingConditions ?? []));
    const joined = this.range(driving, steps.length - 1);
    return this.withLateWeedout(startsOuterJoin ? filtered(joined, early) : joined);
  }

  private cutsOtherSpan(weedout: Span<'weedout'>): boolean {
    return this.join.spans.some((span) => {
      if (span === weedout || !overlap(span, weedout)) return false;
      if (!isOuterJoin(span) || span.first !== weedout.first) {
        return !encloses(span, weedout) && !encloses(weedout, span);
      }
      return weedout.last > span.last || (weedout.last === span.last && weedout.relations.length > 0);
    });
  }

  private withLateWeedout(input: Operator): Operator {
    if (this.lateWeedouts.length === 0) return input;
    const multiplies = (relation: Relation, at: number): boolean =>
      this.lateWeedouts.some((span) => span.first <= at && at <= span.last && !span.relations.includes(relation));
    const relations = this.relations(this.driving, this.steps.length - 1).filter(
      (relation, at) => !multiplies(relation, this.driving + at),
    );
    return weedout(input, relations);
  }

  private relations(first: number, last: number): Relation[] {
    return this.steps.slice(first, last + 1).map((step) => step.relation);
  }

  /** Joins the steps from `start` to `last`. */
  private range(start: number, last: number): Operator {
    let joined: Operator | undefined;
    for (let at = start; at <= last; at++) {
      const span = this.waiting[0]?.first === at ? this.waiting.shift() : undefined;
      joined = span ? this.joinSpan(joined, start, span) : this.joinStep(joined, start, at);
      at = span?.last ?? at;
    }
    return joined ?? singleRow();
  }

  private joinStep(left: Operator | undefined, start: number, at: number): Operator {
    const step = this.steps[at];
    const conditions = this.placement.onStep[at];
    if (!left) return this.invalidating(this.table(at, conditions), at);
    if (step.joinBuffer === 'hash') {
      const earlier = this.relations(start, at - 1);
      const [paired, own] = partition(conditions, (condition) => needsPair(condition, earlier));
      const probe = { operator: this.table(at, own), relations: [step.relation] };
      const build = { operator: left, relations: earlier };
      const { rowCost } = this.options;
      return this.invalidating(hashJoin({ join: 'inner', probe, build, conditions: paired, step, rowCost }), at);
    }
    const table = this.table(at, conditions);
    const oneRow = this.options.lastNeedsOneRow && at === this.steps.length - 1 && !step.joinBuffer;
    if (step.joinBuffer) return this.invalidating(this.loop('inner', left, table, at), at);
    return this.loop(
      'inner',
      left,
      oneRow && !this.inOuterJoin(at) ? limited(table, 1) : this.invalidating(table, at),
      at,
    );
  }

  private joinSpan(left: Operator | undefined, start: number, span: JoinSpan): Operator {
    switch (span.kind) {
      case 'left':
      case 'anti': {
        const joined = this.joinNest(this.outerJoinType(span), left ?? singleRow(), start, span);
        return this.invalidating(filtered(joined, this.placement.aboveJoin.get(span) ?? []), span.last, span);
      }
      case 'first-match':
        return left ? this.joinNest('semi', left, start, span) : limited(this.range(span.first, span.last), 1);
      case 'loose-scan':
        return this.loop('inner', left, this.looseScan(span), span.first);
      case 'weedout':
        return this.loop('inner', left, this.weedout(span), span.first);
    }
  }

  private outerJoinType(span: JoinSpan): JoinType {
    if (span.kind === 'anti') return 'anti';
    const nested = this.join.spans.some((other) => other !== span && isOuterJoin(other) && encloses(other, span));
    return this.steps[span.first].notExists && !nested && span.first > this.driving ? 'anti' : 'left';
  }

  private inOuterJoin(at: number): boolean {
    return this.join.spans.some((span) => isOuterJoin(span) && span.first <= at && at <= span.last);
  }

  private joinNest(join: JoinType, left: Operator, start: number, span: JoinSpan): Operator {
    const step = this.steps[span.first];
    const earlier = step.joinBuffer === 'hash' ? this.relations(start, span.first - 1) : undefined;
    if (!earlier || this.needsOuterRows(span, earlier)) {
      return this.loop(join, left, this.range(span.first, span.last), span.first);
    }
    const conditions = this.takeJoinConditions(span, earlier);
    const build = { operator: this.range(span.first, span.last), relations: this.relations(span.first, span.last) };
    const { rowCost } = this.options;
    return hashJoin({ join, probe: { operator: left, relations: earlier }, build, conditions, step, rowCost });
  }

  /** The lists of conditions within a span: those of its own level, and those inside the spans it holds. */
  private conditionLists(span: JoinSpan): { own: Expr[][]; deeper: Expr[][] } {
    const inner = this.waiting.filter((other) => encloses(span, other));
    const [own, deeper]: Expr[][][] = [[], []];
    for (let at = span.first; at <= span.last; at++) {
      const inside = inner.some((other) => other.first <= at && at <= other.last);
      (inside ? deeper : own).push(this.placement.onStep[at]);
    }
    for (const nest of inner) {
      const inside = inner.some((other) => other !== nest && encloses(other, nest));
      (inside ? deeper : own).push(this.placement.aboveJoin.get(nest) ?? []);
    }
    return { own, deeper };
  }

  /** Whether a span cannot be read once, ahead of the rows of `earlier`. */
  private needsOuterRows(span: JoinSpan, earlier: readonly Relation[]): boolean {
    const inputs = this.steps.slice(span.first, span.last + 1).flatMap(accessInputs);
    return [...inputs, ...this.conditionLists(span).deeper.flat()].some((expr) => usesAny(expr, earlier));
  }

  /** Moves conditions from a span's tables up to its hash join. A lone outer-joined table gives up all of them. */
  private takeJoinConditions(span: JoinSpan, earlier: readonly Relation[]): Expr[] {
    const all = isOuterJoin(span) && span.first === span.last;
    return this.conditionLists(span).own.flatMap((list) => {
      const [taken, kept] = partition(list, (condition) => all || needsPair(condition, earlier));
      list.splice(0, list.length, ...kept);
      return taken;
    });
  }

  private looseScan({ first, last, keyParts }: Span<'loose-scan'>): Operator {
    const step = this.steps[first];
    const outer = this.table(first, this.placement.onStep[first]);
    if (first === last) {
      const keys = leadingKeyColumns(step, keyParts);
      return { kind: 'skip-duplicates', input: outer, keys, step, estimate: passedOn(outer.estimate) };
    }
    const inner = this.range(first + 1, last);
    const estimate = nestedLoopEstimate(outer.estimate, inner.estimate, this.steps[first + 1], this.options.rowCost);
    return { kind: 'nested-loop', join: 'semi', outer, inner, skipsDuplicatesOf: { step, keyParts }, estimate };
  }

  private weedout(span: Span<'weedout'>): Operator {
    const input = this.range(span.first, span.last);
    const fillsNest = this.join.spans.some(
      (other) => isOuterJoin(other) && other.first === span.first && other.last === span.last,
    );
    return fillsNest ? limited(input, 1) : weedout(input, span.relations);
  }

  private loop(join: JoinType, outer: Operator | undefined, inner: Operator, at: number): Operator {
    if (!outer) return inner;
    const step = this.steps[at];
    if (step.joinBuffer === 'batched-key' && isFilteredRead(inner))
      return { kind: 'batched-key-join', join, outer, inner };
    const estimate = nestedLoopEstimate(outer.estimate, inner.estimate, step, this.options.rowCost);
    return { kind: 'nested-loop', join, outer, inner, estimate };
  }

  private table(at: number, conditions: readonly Expr[]): Operator {
    const step = this.steps[at];
    const { rowCost, drivingSort } = this.options;
    const read = readTable(step, rowCost, materializeStep(step, this.options));
    return drivingSort && at === this.driving
      ? sortedTable(read, conditions, drivingSort)
      : filteredTable(read, conditions, rowCost);
  }

  /**
   * Marks where the lateral tables that depend on a step go stale: at the step, or above the outermost outer join
   * that holds it without them, since a NULL-complemented row is a new row too. `nest` is the join just built.
   */
  private invalidating(input: Operator, at: number, nest?: JoinSpan): Operator {
    let relations: Relation[] | undefined;
    let row: Relation | undefined;
    for (let later = at + 1; later < this.steps.length; later++) {
      const { source, relation } = this.steps[later];
      if (source.kind !== 'derived' || source.dependsOn.length === 0) continue;
      const last = this.steps.findIndex((step) => step.relation === source.dependsOn.at(-1));
      const holder = this.join.spans.find(
        (span) => isOuterJoin(span) && span.first <= last && last <= span.last && span.last < later,
      );
      if (holder !== nest || (!nest && last !== at)) continue;
      (relations ??= []).push(relation);
      row = this.steps[last].relation;
    }
    return relations && row ? { kind: 'invalidate', input, relations, row, estimate: passedOn(input.estimate) } : input;
  }
}

const isFilteredRead = (operator: Operator): boolean =>
  operator.kind === 'filter' ? isFilteredRead(operator.input) : operator.kind === 'read';

/** With no table whose rows must be told apart, the first row is the only one. */
function weedout(input: Operator, relations: readonly Relation[]): Operator {
  const estimate = passedOn(input.estimate);
  return relations.length > 0 ? { kind: 'weedout', input, relations, estimate } : { ...limited(input, 1), estimate };
}

function accessInputs({ access, source, indexCondition }: TableStep): Expr[] {
  const inputs = access.kind === 'lookup' ? access.keys.map((key) => key.value) : [];
  if (access.kind === 'dynamic-range') inputs.push(access.condition);
  if (source.kind === 'json-table') inputs.push(source.document);
  return indexCondition ? [...inputs, indexCondition] : inputs;
}

function leadingKeyColumns(step: TableStep, parts: number): Expr[] {
  const [index] = indexesOf(step.access);
  return index.extendedParts.slice(0, parts).map((part) => column(step.relation, part.column.ordinal));
}

function materializeStep({ source }: TableStep, options: JoinOptions): Materialize | undefined {
  if (source.kind === 'derived') return materializeQuery(source.plan);
  return source.kind === 'semijoin' ? materializeSemijoin(source, options) : undefined;
}

function materializeSemijoin({ join, select, anti }: SemijoinRows, { rowCost, constants }: JoinOptions): Materialize {
  const notNull = select.filter((expr) => anti || expr.nullable).map((expr) => isNull(expr, true));
  const input = filtered(buildJoin(join, { rowCost, constants }), notNull);
  return { kind: 'materialize', from: { input, select }, estimate: fillEstimate([input.estimate]) };
}
