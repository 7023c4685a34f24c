// What differs between two plans of one statement.
import { accessType, keyUses } from '../explain/step-columns.js';
import type { Operator } from '../plan/operator.js';
import type { BlockPlan, StatementPlan, TableStep } from '../plan/plan.js';
import { blockPlansOf, inputsOf, stepsOf } from '../plan/walk.js';
import { counted, tableLabel } from './wording.js';

export interface PlanChange {
  readonly kind: 'index' | 'access' | 'covering' | 'join-order' | 'sort' | 'temporary' | 'cost' | 'error';
  /** The table's alias. */
  readonly table?: string;
  readonly before: string;
  readonly after: string;
  /** The change as a sentence. */
  readonly message: string;
}

const NONE = 'none';

const indexNames = ({ access, table }: TableStep): string =>
  keyUses(access, table)
    .map((use) => use.index.name)
    .join(', ') || NONE;

function accessLabel(step: TableStep): string {
  const { access } = step;
  const type = accessType(step, access);
  const isSpecial = access.kind === 'loose-scan' || access.kind === 'skip-scan' || access.kind === 'dynamic-range';
  return isSpecial ? `${type} (${access.kind.replace('-', ' ')})` : type;
}

function stepChanges(from: TableStep | undefined, to: TableStep | undefined, step: TableStep): PlanChange[] {
  const changes: PlanChange[] = [];
  const note = (kind: PlanChange['kind'], read: (step: TableStep) => string, say: (a: string, b: string) => string) => {
    const [before, after] = [from ? read(from) : NONE, to ? read(to) : NONE];
    const message = `${tableLabel(step)} ${say(before, after)}`;
    if (before !== after) changes.push({ kind, table: step.relation.alias, before, after, message });
  };
  note('index', indexNames, (before, after) => {
    if (after === NONE) return `no longer uses ${before}`;
    return before === NONE ? `now uses ${after}` : `uses ${after} instead of ${before}`;
  });
  note('access', accessLabel, (before, after) => {
    if (after === NONE) return 'is no longer read';
    return before === NONE ? `is now read, by access type ${after}` : `goes from access type ${before} to ${after}`;
  });
  if (from && to) {
    const say = (): string => `is ${to.covering ? 'now' : 'no longer'} read from the index alone`;
    note('covering', ({ covering }) => String(covering), say);
  }
  return changes;
}

/** By relation id, which two plans of one statement share unless a view changed. The alias guards against that. */
const keyOf = ({ relation }: TableStep): string => `${relation.id} ${relation.alias}`;

const namedSteps = ({ join }: BlockPlan): TableStep[] =>
  stepsOf(join).filter((step) => step.source.kind !== 'semijoin');

function joinOrderChanges(before: readonly BlockPlan[], after: readonly BlockPlan[]): PlanChange[] {
  const orderOf = (block: BlockPlan): string[] => namedSteps(block).map((step) => step.relation.alias);
  return before.flatMap((block) => {
    const counterpart = after.find((other) => other.block.number === block.block.number);
    const [first, second] = [orderOf(block), counterpart ? orderOf(counterpart) : []];
    const [from, to] = [first.join(', '), second.join(', ')];
    if (first.length !== second.length || from === to) return [];
    return [{ kind: 'join-order', before: from, after: to, message: `The join order goes from ${from} to ${to}` }];
  });
}

const countIn = (operator: Operator, test: (operator: Operator) => boolean): number =>
  inputsOf(operator).reduce((count, input) => count + countIn(input, test), Number(test(operator)));

const EXTRA_STEPS = [
  { kind: 'sort', noun: 'sort', test: (operator: Operator) => operator.kind === 'sort' },
  {
    kind: 'temporary',
    noun: 'temporary table',
    test: (operator: Operator) =>
      operator.kind === 'hash-aggregate' ||
      operator.kind === 'weedout' ||
      (operator.kind === 'buffer' && !operator.streaming) ||
      (operator.kind === 'read' && operator.materialize !== undefined),
  },
] as const;

function extraStepChanges(before: readonly BlockPlan[], after: readonly BlockPlan[]): PlanChange[] {
  return EXTRA_STEPS.flatMap(({ kind, noun, test }) => {
    const [from, to] = [before, after].map((blocks) => blocks.reduce((sum, { root }) => sum + countIn(root, test), 0));
    if (from === to) return [];
    const message =
      to === 0 ? `It no longer needs a ${noun}` : `It now needs ${counted(to, noun)}${from > 0 ? `, not ${from}` : ''}`;
    return [{ kind, before: String(from), after: String(to), message }];
  });
}

export function planChanges(before: StatementPlan, after: StatementPlan): PlanChange[] {
  const [earlier, later] = [blockPlansOf(before.query), blockPlansOf(after.query)];
  const [from, to] = [earlier, later].map(
    (blocks) => new Map(blocks.flatMap(namedSteps).map((step) => [keyOf(step), step])),
  );
  return [
    ...[...new Map([...from, ...to])].flatMap(([key, step]) => stepChanges(from.get(key), to.get(key), step)),
    ...joinOrderChanges(earlier, later),
    ...extraStepChanges(earlier, later),
  ];
}
