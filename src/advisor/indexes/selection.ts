// Chooses indexes one at a time, each the candidate that saves the most given those before it.
import { blockPlansOf, stepsOf } from '../../plan/walk.js';
import type { Warning } from '../../support/warnings.js';
import { type Assessment, guessesOf, readsIndex } from '../assess.js';
import { predicatesByTable } from '../predicates.js';
import { type Candidate, candidateDdl, candidatesFor, discountedGain, indexName } from './candidates.js';
import { costOf, type Costs, type PlannedQuery, type Trials, weightedSum } from './trials.js';

export interface ChosenIndex {
  readonly candidate: Candidate;
  readonly name: string;
  readonly ddl: string;
  /** The work of the queries on its table, without it and with it. */
  readonly without: Costs;
  readonly with: Costs;
  /** The queries whose plans read it. */
  readonly readers: ReadonlySet<PlannedQuery>;
  /** What their new plans had to guess. */
  readonly guesses: readonly Warning[];
}

const MOST_CANDIDATES = 200;
/** Candidates are ranked on this many of their queries. The winner is then proved on all. */
const SCREENED_QUERIES = 10;
/** An index must save this share of what the workload still costs. */
const LEAST_WORKLOAD_SHARE = 0.005;
/** An index must save some query this share of its work, and at least the work of a few hundred rows. */
const LEAST_SAVED_SHARE = 0.25;
const LEAST_SAVED_WORK = 25;
/** No query may pay for the others by more than this factor. */
const WORST_SLOWDOWN = 2;

export const isClearSaving = (before: number, after: number): boolean =>
  before - after >= Math.max(LEAST_SAVED_WORK, LEAST_SAVED_SHARE * before);

export const gainOf = (index: ChosenIndex): number => weightedSum(index.without) - weightedSum(index.with);

/** Only the savings of its readers count for it, and every loss against it. */
function earnedGain(index: ChosenIndex): number {
  const savings = [...index.with].map(([query, after]) => {
    const saved = (index.without.get(query) ?? after) - after;
    return [query, index.readers.has(query) ? saved : Math.min(0, saved)] as const;
  });
  return weightedSum(new Map(savings));
}

function isWorthwhile(index: ChosenIndex): boolean {
  const pairs = [...index.with].map(([query, after]) => ({ query, before: index.without.get(query) ?? after, after }));
  return (
    earnedGain(index) > 0 &&
    pairs.some(({ query, before, after }) => index.readers.has(query) && isClearSaving(before, after)) &&
    pairs.every(({ before, after }) => after <= WORST_SLOWDOWN * before + LEAST_SAVED_WORK)
  );
}

interface Contender {
  readonly candidate: Candidate;
  /** The queries that proposed an index with the same first column. */
  readonly users: ReadonlySet<PlannedQuery>;
  /** As when last tried. Another index seldom raises it, so few contenders need trying again. */
  score: number;
}

function proposalsOf({ plan, selectivity }: Assessment): Candidate[][] {
  const predicates = predicatesByTable(plan.statement.query);
  return blockPlansOf(plan.query).flatMap((block) =>
    stepsOf(block.join)
      .filter((step) => step.source.kind === 'base' && step.access.kind !== 'const')
      .map((step) => candidatesFor(step, block, predicates.get(step.relation) ?? [], selectivity)),
  );
}

/** Those proposed by the heaviest queries first. */
function gatherContenders(queries: readonly PlannedQuery[]): Contender[] {
  const stakes = new Map<string, { candidate: Candidate; stake: number }>();
  const users = new Map<string, Set<PlannedQuery>>();
  const usersOf = ({ table, parts }: Candidate): Set<PlannedQuery> => {
    const key = `${parts[0].column.ordinal} ${table.name}`;
    const found = users.get(key) ?? new Set();
    users.set(key, found);
    return found;
  };
  for (const query of queries.filter(({ baseline }) => baseline.work.total >= LEAST_SAVED_WORK)) {
    for (const proposals of proposalsOf(query.baseline)) {
      proposals.forEach((candidate, rank) => {
        const stake = (stakes.get(candidate.id)?.stake ?? 0) + (query.weight * query.baseline.work.total) / (rank + 1);
        stakes.set(candidate.id, { candidate, stake });
        usersOf(candidate).add(query);
      });
    }
  }
  const ranked = [...stakes.values()].sort((a, b) => b.stake - a.stake).slice(0, MOST_CANDIDATES);
  return ranked.map(({ candidate }) => ({ candidate, users: usersOf(candidate), score: Infinity }));
}

/** Its fields hold what has been proved so far, so that they can be reported if time runs out. */
export class Selection {
  chosen: readonly ChosenIndex[] = [];
  costs: Costs;

  constructor(private readonly trials: Trials) {
    this.costs = new Map(trials.queries.map((query) => [query, costOf(query.baseline)]));
  }

  get ddl(): string[] {
    return this.chosen.map((index) => index.ddl);
  }

  choose(maxIndexes: number): void {
    let contenders = gatherContenders(this.trials.queries);
    while (this.chosen.length < maxIndexes) {
      const best = this.findBest(contenders);
      if (!best) return;
      contenders = contenders.filter((other) => other !== best && other.score > 0).sort((a, b) => b.score - a.score);
      const index = this.tryOn(this.trials.queriesOn(best.candidate.table.name), best.candidate);
      if (!isWorthwhile(index) || earnedGain(index) < LEAST_WORKLOAD_SHARE * weightedSum(this.costs)) continue;
      this.add(index);
      this.dropSuperseded(index);
    }
  }

  private add(index: ChosenIndex): void {
    this.chosen = [...this.chosen, index];
    this.costs = new Map([...this.costs, ...index.with]);
  }

  /** If time runs out, the leader so far is taken on the evidence of the queries that it was tried on. */
  private findBest(contenders: readonly Contender[]): Contender | undefined {
    let best: { contender: Contender; index: ChosenIndex } | undefined;
    try {
      for (const contender of contenders) {
        const users = this.heaviest(contender.users);
        // No index can save more than all the work of its queries.
        contender.score = Math.min(
          contender.score,
          discountedGain(weightedSum(this.currentCosts(users)), contender.candidate),
        );
        if (best && contender.score <= best.contender.score) continue;
        const index = this.tryOn(users, contender.candidate);
        contender.score = isWorthwhile(index) ? discountedGain(earnedGain(index), contender.candidate) : 0;
        if (contender.score > (best?.contender.score ?? 0)) best = { contender, index };
      }
    } catch (error) {
      if (best) this.add(best.index);
      throw error;
    }
    return best?.contender;
  }

  private heaviest(queries: ReadonlySet<PlannedQuery>): PlannedQuery[] {
    const load = (query: PlannedQuery): number => query.weight * (this.costs.get(query) ?? 0);
    return [...queries].sort((a, b) => load(b) - load(a)).slice(0, SCREENED_QUERIES);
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
    const costs = new Map<PlannedQuery, number>();
    const readers = new Set<PlannedQuery>();
    const guesses: Warning[] = [];
    for (const query of queries) {
      const assessment = this.trials.replan(query, [...this.ddl, ddl]);
      costs.set(query, costOf(assessment));
      if (!assessment || !readsIndex(assessment, candidate.table.name, name)) continue;
      readers.add(query);
      guesses.push(...guessesOf(assessment));
    }
    return { candidate, name, ddl, without: this.currentCosts(queries), with: costs, readers, guesses };
  }

  /** Measures the choices again on the queries that the latest changed, since it may have taken those over. */
  private dropSuperseded(latest: ChosenIndex): void {
    const changed = new Set(
      [...latest.with].filter(([query, cost]) => cost !== latest.without.get(query)).map(([query]) => query),
    );
    const count = this.chosen.length;
    for (const index of this.chosen) {
      if (index === latest && this.chosen.length === count) return;
      const others = this.chosen.filter((other) => other !== index);
      const onTable = this.trials.queriesOn(index.candidate.table.name);
      const again = this.trials.costs(
        onTable.filter((query) => changed.has(query)),
        others.map((other) => other.ddl),
      );
      const measured = { ...index, without: new Map([...index.without, ...again]), with: this.currentCosts(onTable) };
      if (index === latest || isWorthwhile(measured)) {
        this.chosen = this.chosen.map((other) => (other === index ? measured : other));
      } else {
        this.costs = new Map([
          ...this.costs,
          ...this.trials.costs(
            onTable,
            others.map((other) => other.ddl),
          ),
        ]);
        this.chosen = others;
      }
    }
  }
}
