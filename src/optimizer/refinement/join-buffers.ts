// Which tables are joined through a buffer: a hash join for scans, batched key access for lookups.
import type { TableStep } from '../../plan/plan.js';
import { BitSet } from '../../support/bit-set.js';
import { costWithMultiRangeRead } from '../access/multi-range-read.js';
import { rangeReadCost } from '../cost/table-costs.js';
import { innerSteps, joinsAround, type Refinement, type Sequence, type Step } from './step.js';

export function chooseJoinBuffers(refinement: Refinement): void {
  for (const sequence of refinement.sequences) {
    for (const [position, step] of sequence.steps.entries()) {
      if (position > 0 && mayBuffer(sequence, step, position)) step.joinBuffer = bufferFor(step);
      if (!step.joinBuffer) cancelAround(sequence, step, position);
    }
  }
}

function bufferFor({ table, access, rows }: Step): TableStep['joinBuffer'] {
  const { profile } = table;
  const { hints, settings } = profile;
  if (access.kind === 'dynamic-range' || access.kind === 'fulltext') return undefined;
  if (access.kind !== 'lookup')
    return (hints.blockNestedLoop ?? settings.optimizer_switch.block_nested_loop) ? 'hash' : undefined;
  const wanted = hints.batchedKeyAccess ?? settings.optimizer_switch.batched_key_access;
  if (!wanted || table.isTemporary || access.type === 'ref_or_null' || access.keys.some((key) => key.scanOnNull))
    return undefined;
  if (profile.covering.has(access.index.number)) return undefined;
  const plainCost = rangeReadCost(profile, access.index, 1, rows);
  return costWithMultiRangeRead(profile, access.index, rows, plainCost) === undefined ? undefined : 'batched-key';
}

function mayBuffer(sequence: Sequence, step: Step, position: number): boolean {
  const { steps, spans } = sequence;
  const earlier = BitSet.from(steps.slice(0, position).map(({ table }) => table));
  if (
    steps
      .slice(position)
      .some(
        ({ table }) => table.lateral.intersects(earlier) && (table.source.kind === 'derived' || table === step.table),
      )
  ) {
    return false;
  }
  const joins = joinsAround(step, sequence);
  for (const join of joins) {
    const [first] = innerSteps(join, sequence);
    if (first !== step && !first.joinBuffer) return false;
  }
  const span = spans.find(({ first, last }) => first <= position && position <= last);
  if (span?.strategy === 'LooseScan') return !step.table.semijoin;
  if (span?.strategy !== 'FirstMatch' || step.table.semijoin?.anti) return true;
  return span.first === span.last && joins.length === 0;
}

/** An outer join's inner side is buffered as a whole or not at all. */
function cancelAround(sequence: Sequence, step: Step, position: number): void {
  const outermost = joinsAround(step, sequence).at(-1);
  if (!outermost) return;
  for (const member of innerSteps(outermost, sequence)) {
    if (sequence.steps.indexOf(member) < position) member.joinBuffer = undefined;
  }
}
