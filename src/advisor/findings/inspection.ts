// One plan under inspection. Whatever needs the query planned again is worked out only when a rule asks for it.
import type { Schema } from '../../core/open.js';
import { prepareQuery, type QueryRequest, type Resources } from '../../core/prepare.js';
import type { Relation } from '../../expressions/expression.js';
import type { BlockPlan, TableStep } from '../../plan/plan.js';
import { blockPlansOf, stepsOf } from '../../plan/walk.js';
import { LimitError, SqlError } from '../../support/errors.js';
import { assess, type Assessment, baseSteps, guessesOf, readsIndex, withDdl } from '../assess.js';
import { candidateDdl, candidatesFor, discountedGain, indexName, partLabel } from '../indexes/candidates.js';
import { isClearSaving } from '../indexes/selection.js';
import { type Predicate, predicatesByTable } from '../predicates.js';
import { workChange } from '../wording.js';
import type { TableUse } from '../work/work.js';

import { type BlockAlternatives, readAlternatives } from './alternatives.js';
import type { Finding } from './finding.js';

/** A table of the catalog as the plan reads it. */
export interface TableRead extends TableUse {
  readonly step: TableStep;
  readonly block: BlockPlan;
  readonly tableRows: number;
  /** It is the first table of its block that is read at run time. */
  readonly drives: boolean;
}

export type Remedy = Pick<Finding, 'suggestion' | 'ddl'>;

const CANDIDATES_TRIED = 3;
const MOST_REPLANS = 8;
/** The join search of more tables is too long to trace for the sake of a finding. */
const MOST_TRACED_TABLES = 5;

export const about = ({ step }: TableRead) => ({ table: step.table.name, alias: step.relation.alias });

/** The plan itself is in hand, so DDL that is refused, or time running out, costs only a finding's detail. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof SqlError || error instanceof LimitError) return undefined;
    throw error;
  }
}

export class Inspection {
  readonly reads: readonly TableRead[];
  private predicates?: Map<Relation, Predicate[]>;
  private alternatives?: Map<number, BlockAlternatives>;
  private readonly remedies = new Map<TableRead, Remedy | undefined>();
  private replans = 0;

  constructor(
    readonly assessment: Assessment,
    private readonly schema: Schema,
    private readonly request: QueryRequest,
    private readonly resources: Resources,
  ) {
    this.reads = blockPlansOf(assessment.plan.query).flatMap((block) => {
      const driving = block.join.steps.find((step) => step.access.kind !== 'const');
      return stepsOf(block.join).flatMap((step) => {
        const use = assessment.work.tables.get(step);
        if (!use || step.source.kind !== 'base') return [];
        return [{ ...use, step, block, tableRows: step.source.statistics.rows, drives: step === driving }];
      });
    });
  }

  predicatesOn(relation: Relation): readonly Predicate[] {
    return (this.predicates ??= predicatesByTable(this.assessment.plan.statement.query)).get(relation) ?? [];
  }

  /** What the optimizer weighed for a block. */
  alternativesOf({ block }: BlockPlan): BlockAlternatives | undefined {
    if (!this.alternatives) {
      const tracesJoins = baseSteps(this.assessment).length <= MOST_TRACED_TABLES;
      const optimizer_trace_features = `greedy_search=${tracesJoins ? 'on' : 'off'}`;
      const request = {
        ...this.request,
        settings: { ...this.request.settings, optimizer_trace_features },
        trace: true,
      };
      this.alternatives = readAlternatives(
        attempt(() => prepareQuery(this.schema, request, this.resources))?.trace?.document(),
      );
    }
    return this.alternatives.get(block.number);
  }

  /** The plan once `ddl` has provided the index, if it reads that index and clearly gains. */
  planAfter(ddl: string, table: string, index: string): Assessment | undefined {
    if (this.replans++ >= MOST_REPLANS) return undefined;
    const after = attempt(() => assess(this.schema, { ...withDdl(this.request, [ddl]), trace: false }, this.resources));
    const helps =
      after && readsIndex(after, table, index) && isClearSaving(this.assessment.work.total, after.work.total);
    return helps ? after : undefined;
  }

  /** Such as `the query then does 40 times less work`. */
  effect(after: Assessment): string {
    const caveat = guessesOf(after).length > 0 ? ', going by guessed statistics' : '';
    return `the query then does ${workChange(this.assessment.work.total, after.work.total)} work${caveat}`;
  }

  /** A new index on the table that replanning shows to help. */
  indexRemedy(read: TableRead): Remedy | undefined {
    if (!this.remedies.has(read)) this.remedies.set(read, this.findIndex(read));
    return this.remedies.get(read);
  }

  private findIndex({ step, block }: TableRead): Remedy | undefined {
    const { selectivity, work } = this.assessment;
    const candidates = candidatesFor(step, block, this.predicatesOn(step.relation), selectivity);
    const [best] = candidates
      .slice(0, CANDIDATES_TRIED)
      .flatMap((candidate) => {
        const name = indexName(candidate);
        const ddl = candidateDdl(candidate, name);
        const after = this.planAfter(ddl, step.table.name, name);
        return after === undefined
          ? []
          : [{ candidate, ddl, after, score: discountedGain(work.total - after.work.total, candidate) }];
      })
      .sort((a, b) => b.score - a.score);
    if (!best) return undefined;
    const { invisible, parts } = best.candidate;
    const action = invisible
      ? `Make ${invisible.name} visible`
      : `Add an index on ${step.table.name} (${parts.map(partLabel).join(', ')})`;
    return { suggestion: `${action}; ${this.effect(best.after)}.`, ddl: best.ddl };
  }
}
