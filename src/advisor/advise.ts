// Index advice. Nothing is proposed on a rule of thumb alone: each index is proved by replanning the workload.
import type { Index, Table } from '../catalog/catalog.js';
import type { Schema } from '../core/open.js';
import type { Resources, Scenario } from '../core/prepare.js';
import { allocatedPages, PAGE_BYTES } from '../statistics/page-layout.js';
import type { Statistics } from '../statistics/statistics.js';
import { InputError } from '../support/errors.js';
import type { Warning } from '../support/warnings.js';
import { assess, guessesOf, openScenario, withDdl } from './assess.js';
import { partLabel } from './indexes/candidates.js';
import { type ChosenIndex, gainOf, Selection } from './indexes/selection.js';
import { surplusIndexes } from './indexes/surplus.js';
import { type PlannedQuery, Trials, weightedSum } from './indexes/trials.js';
import { counted, rounded, workChange } from './wording.js';
import { failureOf, isOutOfTime, nameQueries, type QueryFailure, type WorkloadQuery } from './workload.js';

const DEFAULT_MAX_INDEXES = 5;
/** A query counts as helped or hurt once its work changes by this factor. */
const NOTICEABLE_FACTOR = 1.1;

export interface AdviceRequest extends Scenario {
  readonly queries: readonly WorkloadQuery[];
  /** The default is 5. */
  readonly maxIndexes?: number;
}

export interface AffectedQuery {
  /** Its position in the request, from 0. */
  readonly query: number;
  readonly name: string;
  readonly costBefore: number;
  readonly costAfter: number;
}

export interface IndexToCreate {
  readonly ddl: string;
  readonly table: string;
  readonly index: string;
  readonly columns: readonly string[];
  readonly sizeBytes: number;
  /** The weighted work that the workload would gain without this index, given the others. */
  readonly gain: number;
  readonly reason: string;
  readonly helps: readonly AffectedQuery[];
  /** Writes that must maintain it, and queries that it draws to a worse plan. */
  readonly hurts: readonly AffectedQuery[];
}

export interface IndexToDrop {
  readonly ddl: string;
  readonly table: string;
  readonly index: string;
  readonly kind: 'redundant' | 'unused';
  readonly sizeBytes: number;
  readonly reason: string;
}

export interface SkippedQuery {
  readonly query: number;
  readonly name: string;
  readonly error: QueryFailure;
}

export interface Advice {
  readonly create: readonly IndexToCreate[];
  readonly drop: readonly IndexToDrop[];
  /** The workload's weighted work, before and after the indexes of `create`. */
  readonly costBefore: number;
  readonly costAfter: number;
  /** Queries that cannot be planned, and so had no say. */
  readonly skipped: readonly SkippedQuery[];
  /** False if time ran out. What was proved until then is still reported. */
  readonly complete: boolean;
  readonly warnings: readonly Warning[];
}

export function adviseIndexes(schema: Schema, request: AdviceRequest, resources: Resources = {}): Advice {
  const { queries, maxIndexes = DEFAULT_MAX_INDEXES, ...scenario } = request;
  if (!Number.isInteger(maxIndexes) || maxIndexes < 0)
    throw new InputError('maxIndexes must be a whole number, 0 or more');
  const { warnings } = openScenario(schema, scenario, resources);
  const { planned, skipped } = planWorkload(schema, queries, scenario, resources);
  const trials = new Trials(schema, scenario, resources, planned);
  const selection = new Selection(trials);
  const costBefore = weightedSum(selection.costs);
  const hadTimeToChoose = finishesInTime(() => selection.choose(maxIndexes));

  const untimed = { ...resources, budget: undefined };
  const { catalog, statistics } = openScenario(schema, withDdl(scenario, selection.ddl), untimed);
  const drop: IndexToDrop[] = [];
  const findDrops = (): void => {
    for (const { table, index, kind, reason, ddl } of surplusIndexes(catalog, trials, selection))
      drop.push({
        ddl,
        table: table.name,
        index: index.name,
        kind,
        sizeBytes: sizeOf(statistics, table, index),
        reason,
      });
  };
  const complete = hadTimeToChoose && finishesInTime(findDrops);
  const guesses = [
    ...planned.map((query) => guessesOf(query.baseline)),
    ...selection.chosen.map((index) => index.guesses),
  ];
  for (const { code, message } of guesses.flat()) warnings.add(code, message);
  if (!complete) warnings.add('advice-incomplete', 'Time ran out. The advice holds, and more time may find more');
  if (skipped.length > 0 && drop.length > 0)
    warnings.add('skipped-queries', 'A skipped query may need an index that is listed to be dropped');

  const create = selection.chosen.map((chosen) => {
    const table = catalog.tables.get(chosen.candidate.table.name);
    const index = table?.indexes.find(({ name }) => name === chosen.name);
    return describeChoice(chosen, table && index ? sizeOf(statistics, table, index) : 0);
  });
  return {
    create: create.sort((a, b) => b.gain - a.gain),
    drop,
    costBefore: rounded(costBefore),
    costAfter: rounded(weightedSum(selection.costs)),
    skipped,
    complete,
    warnings: warnings.list(),
  };
}

function planWorkload(schema: Schema, queries: readonly WorkloadQuery[], scenario: Scenario, resources: Resources) {
  const planned: PlannedQuery[] = [];
  const skipped: SkippedQuery[] = [];
  nameQueries(queries).forEach((query, position) => {
    try {
      const baseline = assess(schema, { ...scenario, sql: query.sql, parameters: query.parameters }, resources);
      planned.push({ ...query, position, baseline });
    } catch (error) {
      skipped.push({ query: position, name: query.name, error: failureOf(error) });
    }
  });
  return { planned, skipped };
}

function finishesInTime(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (isOutOfTime(error)) return false;
    throw error;
  }
}

const sizeOf = (statistics: Statistics, table: Table, index: Index): number =>
  allocatedPages(statistics.of(table).leafPages(index)) * PAGE_BYTES;

function describeChoice(chosen: ChosenIndex, sizeBytes: number): IndexToCreate {
  const { candidate, name, ddl } = chosen;
  const affected = [...chosen.with]
    .map(([query, after]) => ({ query, before: chosen.without.get(query) ?? after, after }))
    .sort((a, b) => b.query.weight * Math.abs(b.before - b.after) - a.query.weight * Math.abs(a.before - a.after))
    .map(({ query, before, after }) => ({
      query: query.position,
      name: query.name,
      costBefore: rounded(before),
      costAfter: rounded(after),
    }));
  const helps = affected.filter(({ costBefore, costAfter }) => costBefore > NOTICEABLE_FACTOR * costAfter);
  const most = helps.at(0) ?? affected[0];
  const effect = `${most.name} does ${workChange(most.costBefore, most.costAfter)} work`;
  return {
    ddl,
    table: candidate.table.name,
    index: name,
    columns: candidate.parts.map(partLabel),
    sizeBytes,
    gain: rounded(gainOf(chosen)),
    reason:
      helps.length > 1 ? `It helps ${counted(helps.length, 'query', 'queries')}; ${effect}` : `With it, ${effect}`,
    helps,
    hurts: affected.filter(({ costBefore, costAfter }) => costAfter > NOTICEABLE_FACTOR * costBefore),
  };
}
