// Chooses indexes one at a time, each the candidate that saves the most given those before it.
import { blockPlansOf, stepsOf } from '../../plan/walk.js';
import { predicatesByTable } from '../predicates.js';
import { type Candidate, candidateDdl, candidatesFor, discountedGain, indexName } from './candidates.js';
import { costOf, type Costs, type PlannedQuery, readsColumn, type Trials, weightedSum } from './trials.js';

export interface ChosenIndex {
  readonly candidate: Candidate;
  readonly name: string;
  readonly ddl: string;
  /** The work of the queries on its table, without it and with it. */
  readonly without: Costs;
  readonly with: Costs;
}

const MOST_CANDIDATES = 300;
/** An index must save some query this share of its work, and at least the work of a few hundred rows. */
const LEAST_SAVED_SHARE = 0.25;
const LEAST_SAVED_WORK = 25;
/** No query may pay for the others by more than this factor. */
const WORST_SLOWDOWN = 2;

export const isClearSaving = (before: number, after: number): boolean =>
  before - after >= Math.max(LEAST_SAVED_WORK, LEAST_SAVED_SHARE * before);

export const gainOf = (index: ChosenIndex): number => weightedSum(index.without) - weightedSum(index.with);

function isWorthwhile(index: ChosenIndex): boolean {
  const pairs = [...index.with].map(([query, after]) => ({ query, before: index.without.get(query) ?? after, after }));
  return (
    gainOf(index) > 0 &&
    pairs.some(({ query, before, after }) => query.weight > 0 && isClearSaving(before, after)) &&
    pairs.every(({ before, after }) => after <= WORST_SLOWDOWN * before + LEAST_SAVED_WORK)
  );
}

/** Those proposed by the heaviest queries first. */
function gatherCandidates(queries: readonly PlannedQuery[]): Candidate[] {
  const found = new Map<string, { candidate: Candidate; stake: number }>();
  for (const { baseline, weight } of queries) {
    const { plan, selectivity, work } = baseline;
    if (work.total < LEAST_SAVED_WORK) continue;
    const predicates = predicatesByTable(plan.statement.query);
    for (const block of blockPlansOf(plan.query)) {
      for (const step of stepsOf(block.join)) {
        if (step.source.kind !== 'base' || step.access.kind === 'const') continue;
        candidatesFor(step, block, predicates.get(step.relation) ?? [], selectivity).forEach((candidate, rank) => {
          const stake = (found.get(candidate.id)?.stake ?? 0) + (weight * work.total) / (rank + 1);
          found.set(candidate.id, { candidate, stake });
        });
      }
    }
  }
  const ranked = [...found.values()].sort((a, b) => b.stake - a.stake);
  return ranked.slice(0, MOST_CANDIDATES).map(({ candidate }) => candidate);
}

/** Its fields hold what has been proved so far, so that they can be reported if time runs out. */
export class Selection {
  chosen: readonly ChosenIndex[] = [];
  costs: Costs;
  /** Candidates with what they scored when last tried. Another index seldom raises that, so few need trying again. */
  private waiting: { readonly candidate: Candidate; readonly score: number }[] = [];

  constructor(private readonly trials: Trials) {
    this.costs = new Map(trials.queries.map((query) => [query, costOf(query.baseline)]));
  }

  get ddl(): string[] {
    return this.chosen.map((index) => index.ddl);
  }

  choose(maxIndexes: number): void {
    const candidates = gatherCandidates(this.trials.queries);
    this.waiting = candidates.map((candidate) => ({ candidate, score: Infinity }));
    while (this.chosen.length < maxIndexes && this.waiting.length > 0) {
      if (this.addBest()) this.dropSuperseded();
    }
  }

  private addBest(): boolean {
    let best: { candidate: Candidate; score: number } | undefined;
    const tried: typeof this.waiting = [];
    for (const { candidate, score: earlier } of this.waiting) {
      if (best && earlier <= best.score) {
        tried.push({ candidate, score: earlier });
        continue;
      }
      const index = this.tryOn(this.likelyUsers(candidate), candidate);
      if (!isWorthwhile(index)) continue;
      const scored = { candidate, score: discountedGain(gainOf(index), candidate) };
      tried.push(scored);
      if (!best || scored.score > best.score) best = scored;
    }
    this.waiting = tried.filter((entry) => entry !== best).sort((a, b) => b.score - a.score);
    if (!best) return false;
    const index = this.tryOn(this.trials.queriesOn(best.candidate.table.name), best.candidate);
    if (!isWorthwhile(index)) return false;
    this.chosen = [...this.chosen, index];
    this.costs = new Map([...this.costs, ...index.with]);
    return true;
  }

  private likelyUsers({ table, parts }: Candidate): PlannedQuery[] {
    const isWrite = ({ baseline }: PlannedQuery): boolean => baseline.plan.statement.command !== 'select';
    return this.trials
      .queriesOn(table.name)
      .filter((query) => isWrite(query) || readsColumn(query, table.name, parts[0].column.ordinal));
  }

  private currentCosts(queries: readonly PlannedQuery[]): Costs {
    return new Map(queries.map((query) => [query, this.costs.get(query) ?? Infinity]));
  }

  private tryOn(queries: readonly PlannedQuery[], candidate: Candidate): ChosenIndex {
    const name = indexName(
      candidate,
      this.chosen.map((index) => index.name),
    );
    const ddl = candidateDdl(candidate, name);
    const costs = this.trials.costs(queries, [...this.ddl, ddl]);
    return { candidate, name, ddl, without: this.currentCosts(queries), with: costs };
  }

  /** Measures each earlier choice again beside the later ones, which may have taken over its queries. */
  private dropSuperseded(): void {
    for (const earlier of this.chosen.slice(0, -1)) {
      const others = this.chosen.filter((index) => index !== earlier);
      const queries = this.trials.queriesOn(earlier.candidate.table.name);
      const without = this.trials.costs(
        queries,
        others.map((index) => index.ddl),
      );
      const measured = { ...earlier, without, with: this.currentCosts(queries) };
      const stays = isWorthwhile(measured);
      this.chosen = stays ? this.chosen.map((index) => (index === earlier ? measured : index)) : others;
      if (!stays) this.costs = new Map([...this.costs, ...without]);
    }
  }
}
