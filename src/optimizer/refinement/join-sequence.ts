// Freezes the refined steps into the plan's own types.
import type { Relation } from '../../expressions/expression.js';
import type { Access } from '../../plan/access.js';
import type { JoinSequence, JoinSpan, StepSource, TableStep } from '../../plan/plan.js';
import type { ChosenSpan } from '../joins/semijoins/final-strategies.js';
import type { JoinGraph } from '../tables/join-graph.js';
import type { JoinTable } from '../tables/join-table.js';
import { innerSteps, joinsAround, type Sequence, type Step } from './step.js';

export function joinSequenceOf(graph: JoinGraph, sequence: Sequence): JoinSequence {
  const constSteps = sequence.nest ? [] : constStepsOf(graph);
  const steps = [...constSteps, ...sequence.steps.map((step) => tableStepOf(graph, sequence, step))];
  const spans = [...outerJoinSpans(graph, sequence), ...sequence.spans.flatMap((span) => strategySpans(sequence, span))]
    .map((span) => ({ ...span, first: span.first + constSteps.length, last: span.last + constSteps.length }))
    .sort((a, b) => a.first - b.first || b.last - a.last);
  return { steps, spans };
}

export function constStepsOf(graph: JoinGraph): TableStep[] {
  return graph.constTables.flatMap((table) => {
    const access = table.constAccess;
    if (!access) return [];
    const rows = access.missing === 'unique row not found' || access.missing === 'const row not found' ? 0 : 1;
    return { ...describe(table, access), rows, filter: 1, readCost: 0, prefixRows: 1, prefixCost: 0 };
  });
}

function describe(table: JoinTable, access: Access) {
  const { profile, relation, source } = table;
  const possible = table.possibleKeys.union(table.rangeKeys);
  const used = 'index' in access ? access.index : undefined;
  const listed = profile.table.indexes.filter((index) =>
    table.isTemporary ? index === used : possible.has(index.number),
  );
  return {
    relation,
    table: profile.table,
    source,
    access,
    possibleKeys: listed.map((index) => index.name),
    covering: isCovering(table, access),
    readColumns: profile.readColumns,
    notExists: false,
    shownAsTableScan: false,
    rowsSource: rowsSourceOf(table, access),
  };
}

function isCovering({ profile, source }: JoinTable, access: Access): boolean {
  if (access.kind === 'intersection') return access.covering;
  if (access.kind === 'loose-scan' || access.kind === 'skip-scan') return true;
  if (source.kind === 'base' && !profile.shortestCovering) return false;
  return (
    source.kind !== 'semijoin' &&
    'index' in access &&
    access.index !== undefined &&
    profile.covering.has(access.index.number)
  );
}

function rowsSourceOf({ profile, estimates }: JoinTable, access: Access): TableStep['rowsSource'] {
  if ('source' in access) return access.source;
  const counted =
    access.kind === 'lookup' && access.keys.every((key) => key.constant) && estimates[access.index.number];
  return counted ? counted.source : profile.statistics.rowsSource;
}

function tableStepOf(graph: JoinGraph, sequence: Sequence, step: Step): TableStep {
  const { table, access, condition, indexCondition, joinBuffer, shownAsTableScan, rows, filter, placement } = step;
  const opensAntijoin = joinsAround(step, sequence).some(
    (join) => join.kind === 'anti' && innerSteps(join, sequence)[0] === step,
  );
  return {
    ...describe(table, access),
    source: sourceOf(graph, sequence, step),
    condition,
    indexCondition,
    joinBuffer,
    notExists: table.notExists || opensAntijoin,
    shownAsTableScan,
    rows,
    filter,
    readCost: placement.readCost,
    prefixRows: placement.prefixRows,
    prefixCost: placement.prefixCost,
  };
}

function sourceOf(graph: JoinGraph, { steps }: Sequence, { table: { source, lateral }, inner }: Step): StepSource {
  if (source.kind === 'semijoin' && inner) return { ...source, join: joinSequenceOf(graph, inner) };
  if (source.kind !== 'derived' || lateral.isEmpty) return source;
  const placed = [...graph.constTables, ...steps.map(({ table }) => table)];
  return { ...source, dependsOn: placed.filter(({ number }) => lateral.has(number)).map(({ relation }) => relation) };
}

const relationsOf = (steps: readonly Step[]): Relation[] => steps.map(({ table }) => table.relation);

function outerJoinSpans(graph: JoinGraph, sequence: Sequence): JoinSpan[] {
  return graph.outerJoins.toReversed().flatMap((join) => {
    const inner = innerSteps(join, sequence);
    const first = sequence.steps.indexOf(inner[0]);
    return inner.length === 0 ? [] : { kind: join.kind, first, last: first + inner.length - 1 };
  });
}

function strategySpans({ steps }: Sequence, { strategy, first, last }: ChosenSpan): JoinSpan[] {
  const covered = steps.slice(first, last + 1);
  if (strategy === 'DuplicateWeedout') {
    // A buffer mixes the rows of all earlier tables, so these have to be told apart as well.
    const start = covered.some((step) => step.joinBuffer) ? 0 : first;
    const outer = steps.slice(start, last + 1).filter(({ table }) => !table.semijoin);
    return [{ kind: 'weedout', first: start, last, relations: relationsOf(outer) }];
  }
  const { looseScan } = steps[first].placement;
  if (strategy === 'LooseScan' && looseScan) {
    const inner = covered.filter(({ table }) => table.semijoin);
    return [{ kind: 'loose-scan', first, last: first + inner.length - 1, keyParts: looseScan.keyParts }];
  }
  return steps[first].table.semijoin?.anti ? [] : [{ kind: 'first-match', first, last }];
}
