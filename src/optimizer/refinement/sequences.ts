// Lays the chosen order out as steps. A materialized nest becomes one step, with a sequence of its own inside.
import { column } from '../../expressions/build.js';
import type { Relation } from '../../expressions/expression.js';
import { printExpr } from '../../expressions/print.js';
import type { SemijoinRows } from '../../plan/plan.js';
import type { Settings } from '../../settings/settings.js';
import { BitSet, type TableSet } from '../../support/bit-set.js';
import type { ChosenJoin } from '../joins/join-planner.js';
import { Placement } from '../joins/placement.js';
import type { ChosenSpan } from '../joins/semijoins/final-strategies.js';
import type { MaterializedNest } from '../joins/semijoins/materialize.js';
import type { JoinGraph } from '../tables/join-graph.js';
import { JoinTable, NONDETERMINISTIC, OUTER_REFERENCE, type SemijoinNest } from '../tables/join-table.js';
import { DISTINCT_KEY, temporaryProfile } from '../tables/temporary-table.js';
import { type Sequence, type Step, TABLE_SCAN } from './step.js';

interface Unit {
  readonly placement: Placement;
  readonly inner?: Sequence;
}

export function layOut(settings: Settings, graph: JoinGraph, join: ChosenJoin): Sequence {
  const { placements } = join;
  const units: Unit[] = [];
  const positions: number[] = [];
  // MySQL keeps materialized tables after all the others, and counts their prefix rows from there.
  let trailingRows = placements.at(-1)?.prefixRows ?? 1;
  for (let at = 0; at < placements.length; at++) {
    positions[at] = units.length;
    const span = join.spans.find(({ first }) => first === at);
    const nest = placements[at].table.semijoin;
    if (!span?.materialized || !nest) {
      units.push({ placement: placements[at] });
      continue;
    }
    const inner = {
      steps: stepsOf(
        graph,
        span.materialized.placements.map((placement) => ({ placement })),
      ),
      spans: [],
      nest,
    };
    const table = materializedTable(settings, graph, nest, span);
    const placement = readingOf(table, span.materialized, units.at(-1)?.placement.prefixRows ?? 1);
    placement.prefixRows = trailingRows *= placement.fanout;
    units.push({ placement, inner });
    at = span.last;
  }
  const spans = join.spans
    .filter((span) => !span.materialized)
    .map((span): ChosenSpan => ({ ...span, first: positions[span.first], last: positions[span.last] }));
  return { steps: stepsOf(graph, units, BitSet.of(NONDETERMINISTIC)), spans };
}

function stepsOf(graph: JoinGraph, units: readonly Unit[], atEnd = BitSet.EMPTY): Step[] {
  let before: TableSet = graph.constSet.with(OUTER_REFERENCE);
  return units.map(({ placement, inner }, at) => {
    const { table, fanout, filter } = placement;
    let brings = at === 0 ? table.bit.with(OUTER_REFERENCE) : table.bit;
    if (at === units.length - 1) brings = brings.union(atEnd);
    const step: Step = {
      table,
      placement,
      before,
      brings,
      inner,
      access: TABLE_SCAN,
      rows: fanout,
      filter,
      keepsRange: false,
      shownAsTableScan: false,
      stale: undefined,
      condition: undefined,
      indexCondition: undefined,
      joinBuffer: undefined,
    };
    before = before.union(table.bit);
    return step;
  });
}

function materializedTable(settings: Settings, graph: JoinGraph, nest: SemijoinNest, span: ChosenSpan): JoinTable {
  const columns = nest.inner.map((expr) => ({
    name: expr.kind === 'column' ? expr.relation.columns[expr.ordinal].name : printExpr(expr, { format: 'tree' }),
    type: expr.type,
    nullable: expr.nullable || nest.outerJoin !== undefined,
  }));
  // The resolver's ids count up from 0, so this one is free.
  const relation: Relation = { id: -nest.number, alias: `<subquery${nest.number}>`, columns };
  const looksUp = span.strategy === 'MaterializeLookup';
  const keys = looksUp ? [{ name: DISTINCT_KEY, ordinals: columns.map((_, ordinal) => ordinal) }] : [];
  const rows = span.materialized?.distinctRows ?? 1;
  const outerJoined = nest.outerJoin !== undefined;
  const needs = columns.map(() => Infinity);
  const profile = temporaryProfile({ relation, rows, rowsSource: 'guess', keys, outerJoined, needs }, settings);
  const source: SemijoinRows = {
    kind: 'semijoin',
    number: nest.number,
    join: { steps: [], spans: [] },
    select: nest.inner,
    anti: nest.anti,
  };
  const table = new JoinTable(graph.tables.length, profile, source);
  table.outerJoin = nest.outerJoin;
  table.possibleKeys = BitSet.from(profile.table.indexes);
  table.lookups = profile.table.indexes.map((index) => ({
    index,
    parts: nest.outer.map((value, ordinal) => [
      {
        column: column(relation, ordinal),
        value,
        tables: graph.tablesOf(value),
        nullRejecting: true,
        orNull: false,
        scanOnNull: false,
        fromEqualitySet: false,
      },
    ]),
  }));
  graph.add(table);
  return table;
}

function readingOf(table: JoinTable, { rowCost, distinctRows }: MaterializedNest, prefixRows: number): Placement {
  const placement = new Placement(table);
  [placement.lookup] = table.lookups;
  placement.fanout = placement.lookup ? 1 : distinctRows;
  placement.readCost = rowCost * placement.fanout * prefixRows;
  return placement;
}
