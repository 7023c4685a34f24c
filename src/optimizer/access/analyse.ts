// Range analysis of one table. Each method in turn must beat the cheapest so far, starting from a table scan.
import type { Index } from '../../catalog/catalog.js';
import { deriveRanges } from '../../ranges/derive.js';
import { partName } from '../../ranges/print.js';
import type { Ranges, Restriction } from '../../ranges/restriction.js';
import type { TraceObject } from '../../trace/trace.js';
import { LIMITED_SCAN_READ_SURCHARGE, SCAN_EVALUATION_SURCHARGE, SCAN_READ_SURCHARGE } from '../cost/constants.js';
import { indexOnlyCost, pageCost, tableScanCost } from '../cost/table-costs.js';
import type { RangeAnalysis, RangeRequest } from './contract.js';
import { forcesMerge, hintForces, triesMerges } from './hints.js';
import { chooseMerge } from './index-merge.js';
import { chooseIntersection } from './intersection.js';
import { proposeLooseScan } from './loose-scan.js';
import { chooseRangeScan } from './range-scan.js';
import { Search } from './search.js';
import { proposeSkipScan } from './skip-scan.js';
import { isOneTableDelete } from './statement-form.js';
import { proposalOf, type Proposal } from './summary.js';

const MISMATCH_REASONS = {
  type: 'it is compared with a value of another type',
  collation: 'it is compared in another collation',
};

class Analysis {
  private readonly search: Search;
  private readonly trace: TraceObject | undefined;
  private threshold: number;
  private best: Proposal | undefined;

  constructor(private readonly request: RangeRequest) {
    this.search = new Search(request);
    this.trace = request.trace?.object('range_analysis');
    this.threshold = this.scanCost();
  }

  run(): RangeAnalysis {
    const { search, trace } = this;
    trace?.set({ table_scan: { rows: search.tableRows, cost: this.threshold } });
    if (this.request.candidates.isEmpty) return this.result();
    this.listIndexes();
    this.considerCoveringScan();
    const restriction = this.derive();
    if (restriction === 'impossible') {
      trace?.set({ impossible_range: true });
      return { ...this.result(), impossible: true };
    }
    if (restriction === 'always') trace?.set({ range_scan_possible: false, cause: 'condition_always_true' });
    const ranges = typeof restriction === 'string' ? undefined : restriction;

    this.offer(
      proposeLooseScan(search, ranges, this.threshold, search.detail(trace, 'group_index_range')),
      'best_group_range_summary',
    );
    const isForced = this.considerSkipScan(ranges);
    if (ranges && !isForced) this.considerRanges(ranges);
    return this.result();
  }

  private scanCost(): number {
    const { profile, limit, forceRange } = this.request;
    if (forceRange) return Number.MAX_VALUE;
    const rows = this.search.tableRows;
    const read =
      limit < rows
        ? pageCost(profile, rows) + LIMITED_SCAN_READ_SURCHARGE
        : tableScanCost(profile) + SCAN_READ_SURCHARGE;
    return read + (profile.settings.row_evaluate_cost * rows + SCAN_EVALUATION_SURCHARGE);
  }

  private obstacleTo(index: Index): string | undefined {
    if (!this.request.candidates.has(index.number) || index.kind === 'spatial') return 'not_applicable';
    if (this.request.profile.hints.noRanges?.has(index.number)) return 'no_range_optimization hint';
    return index.kind === 'fulltext' ? 'fulltext' : undefined;
  }

  private listIndexes(): void {
    const { profile } = this.request;
    const entries = this.search.detailList(this.trace, 'potential_range_indexes');
    for (const index of profile.table.indexes) {
      const cause = this.obstacleTo(index);
      if (!cause) this.search.indexes.push(index);
      entries?.item({
        index: index.name,
        usable: !cause,
        cause,
        key_parts: cause ? undefined : profile.partsOf(index).map(partName),
      });
    }
  }

  /** It only lowers the threshold. Whether a full scan uses the index is settled later. */
  private considerCoveringScan(): void {
    const { profile } = this.request;
    const index = profile.shortestCovering;
    if (!index) return;
    const rows = this.search.tableRows;
    const cost = indexOnlyCost(profile, index, rows) + profile.settings.row_evaluate_cost * rows;
    const chosen = cost < this.threshold;
    if (chosen) this.threshold = cost;
    this.search
      .detail(this.trace, 'best_covering_index_scan')
      ?.set({ index: index.name, cost, chosen, cause: chosen ? undefined : 'cost' });
  }

  private derive(): Restriction {
    const { profile, condition, constants, knownAtRunTime, budget, warnings } = this.request;
    if (!condition) return 'nothing';
    const { relation, outerJoined, settings } = profile;
    const { indexes } = this.search;
    const notes = this.trace?.list('setup_range_conditions');
    const restriction = deriveRanges(condition, {
      relation,
      keys: indexes.map((index) => profile.partsOf(index)),
      constants,
      knownAtRunTime,
      outerJoined,
      maxBytes: settings.range_optimizer_max_mem_size,
      budget,
      onImpossible: (cause) => notes?.push({ impossible_condition: { cause } }),
      onMismatch(slot, part, mismatch) {
        const subject = `Index ${indexes[slot].name} gives no range for ${relation.alias}.${partName(part)}`;
        warnings.add('index-not-applicable', `${subject}: ${MISMATCH_REASONS[mismatch]}`, 1739);
      },
    });
    if (restriction !== 'too large') return restriction;
    const message = `The ranges on ${relation.alias} need too much memory (range_optimizer_max_mem_size), so none are used`;
    warnings.add('range-memory-exceeded', message, 3170);
    return 'nothing';
  }

  /** True if a hint has thereby settled the access. */
  private considerSkipScan(ranges: Ranges | undefined): boolean {
    const { hints, settings } = this.request.profile;
    const forced = hintForces(hints.skipScan);
    if (!forced && !settings.optimizer_switch.skip_scan) return false;
    const proposal = proposeSkipScan(this.search, ranges, this.search.detail(this.trace, 'skip_scan_range'));
    this.offer(proposal, 'best_skip_scan_summary', forced);
    return forced && proposal !== undefined;
  }

  /** A loose or skip scan sets the ceiling on matching rows even when it loses. */
  private offer(proposal: Proposal | undefined, key: string, forced = false): void {
    if (!proposal) return;
    const { search } = this;
    search.matchingRows = Math.min(proposal.access.rows, search.tableRows);
    const chosen = forced || proposal.access.cost < this.threshold;
    if (chosen) this.take(proposal);
    search.detail(this.trace, key)?.set({ ...proposal.describe(), chosen, cause: chosen ? undefined : 'cost' });
  }

  private considerRanges({ sets, merges }: Ranges): void {
    const { search } = this;
    const { profile, order } = this.request;
    const trace = search.detail(this.trace, 'analyzing_range_alternatives');
    const { best, rowidOrdered } = chooseRangeScan(
      search,
      sets,
      'whole',
      this.threshold,
      trace?.list('range_scan_alternatives'),
    );
    if (best) this.take(proposalOf(best.access));
    if (order === 'descending' || !triesMerges(profile)) return;

    const intersection = isOneTableDelete(this.request)
      ? undefined
      : chooseIntersection(search, rowidOrdered, this.threshold, trace);
    if (intersection) this.take(proposalOf(intersection));
    if (merges.length > 0)
      this.considerMerges(merges, forcesMerge(profile) && !intersection ? Infinity : this.threshold);
  }

  private considerMerges(merges: Ranges['merges'], threshold: number): void {
    const entries = this.search.detailList(this.trace, 'analyzing_index_merge_union');
    let cheapest = threshold;
    for (const disjuncts of merges) {
      const merge = chooseMerge(this.search, disjuncts, threshold, entries?.item());
      if (!merge) continue;
      this.search.lowerMatchingRows(merge.rows);
      if (merge.cost < cheapest) this.take(proposalOf(merge));
      cheapest = Math.min(cheapest, merge.cost);
    }
  }

  private take(proposal: Proposal): void {
    this.best = proposal;
    this.threshold = proposal.access.cost;
  }

  private result(): RangeAnalysis {
    const { estimates, matchingRows, possible, runTime } = this.search;
    const { best } = this;
    if (best) {
      this.trace?.object('chosen_range_access_summary', {
        range_access_plan: best.describe(),
        rows_for_plan: best.access.rows,
        cost_for_plan: best.access.cost,
        chosen: true,
      });
    }
    return { impossible: false, best: best?.access, estimates, matchingRows, possible, runTime };
  }
}

export const analyseRanges = (request: RangeRequest): RangeAnalysis => new Analysis(request).run();
