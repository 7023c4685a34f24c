// Freezes the refined steps into the plan's own types.
import type { Relation } from '../../expressions/expression.js';
import type { Access } from '../../plan/access.js';
import type { JoinSequence, JoinSpan, StepSource, TableStep } from '../../plan/plan.js';
import { Placement } from '../joins/placement.js';
import type { ChosenSpan } from '../joins/semijoins/final-strategies.js';
import type { JoinGraph } from '../tables/join-graph.js';
import type { JoinTable } from '../tables/join-table.js';
import { innerSteps, joinsAround, type Sequence, type Step } from './step.js';

export function joinSequenceOf(graph: JoinGraph, sequence: Sequence): JoinSequence {
  const constSteps = sequence.nest ? [] : constStepsOf(graph);
  const steps = [...constSteps, ...sequence.steps.map((step) => joinedStepOf(graph, sequence, step))];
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
    const placement = new Placement(table);
    placement.prefixRows = 1;
    return tableStepOf({ table, placement, access, rows, filter: 1, shownAsTableScan: false }, table.source, false);
  });
}

function joinedStepOf(graph: JoinGraph, sequence: Sequence, step: Step): TableStep {
  const opensAntijoin = joinsAround(step, sequence).some(
    (join) => join.kind === 'anti' && innerSteps(join, sequence)[0] === step,
  );
  return tableStepOf(step, sourceOf(graph, sequence, step), step.table.notExists || opensAntijoin);
}

function tableStepOf(
  step: Omit<Step, 'before' | 'brings' | 'keepsRange'>,
  source: StepSource,
  notExists: boolean,
): TableStep {
  const { table, access, placement } = step;
  return {
    relation: table.relation,
    table: table.profile.table,
    source,
    access,
    possibleKeys: possibleKeysOf(table, access),
    covering: isCovering(table, access),
    readColumns: table.profile.readColumns,
    condition: step.condition,
    indexCondition: step.indexCondition,
    joinBuffer: step.joinBuffer,
    notExists,
    shownAsTableScan: step.shownAsTableScan,
    rows: step.rows,
    filter: step.filter,
    rowsSource: rowsSourceOf(table, access),
    readCost: placement.readCost,
    prefixRows: placement.prefixRows,
    prefixCost: placement.prefixCost,
  };
}

/** Of a temporary table's automatic keys, only the chosen one is ever built. */
function possibleKeysOf({ profile, isTemporary, possibleKeys, rangeKeys }: JoinTable, access: Access): string[] {
  if (isTemporary) return access.kind === 'lookup' ? [access.index.name] : [];
  return possibleKeys
    .union(rangeKeys)
    .members()
    .map((number) => profile.table.indexes[number].name);
}

function isCovering({ profile, source }: JoinTable, access: Access): boolean {
  if (access.kind === 'intersection') return access.covering;
  if (access.kind === 'loose-scan' || access.kind === 'skip-scan') return true;
  if (profile.isTarget) return false;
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
