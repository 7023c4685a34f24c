// The way from SQL text to a plan, which every question about a query starts with.
import { applyDdl } from '../catalog/build.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Dataset } from '../dataset/dataset.js';
import { measure } from '../dataset/measure.js';
import { rowSourceFor } from '../executor/row-source.js';
import { planStatement } from '../optimizer/query-planner.js';
import type { StatementPlan } from '../plan/plan.js';
import type { ParameterValue } from '../resolver/parameters.js';
import { resolveStatement } from '../resolver/resolve.js';
import { parseSettings, type SettingValue } from '../settings/parse.js';
import type { RangeRows } from '../statistics/pins.js';
import type { Statistics } from '../statistics/statistics.js';
import { rangeRowsFromTrace } from '../statistics/trace-pins.js';
import { type Scale, statisticsFor } from '../statistics/view.js';
import { type Budget, UNLIMITED } from '../support/budget.js';
import { locatingErrors } from '../support/errors.js';
import { Warnings } from '../support/warnings.js';
import { parseStatement } from '../syntax/parser.js';
import { Trace } from '../trace/trace.js';
import { fromUnixMicroseconds, ZERO_DATE } from '../values/temporal.js';
import type { Integer } from '../values/value.js';
import type { Schema } from './open.js';

/** The conditions that a query is planned under. */
export interface Scenario {
  /** MySQL's variables, by their own names. */
  readonly settings?: Readonly<Record<string, SettingValue>>;
  /** DDL that holds for this request only. */
  readonly whatIf?: string;
  /** Plans the tables at a multiple of their size: one figure for all, or one for each name. */
  readonly scale?: Scale;
  /** The fraction of every table that is in the buffer pool. */
  readonly cached?: number | 'cold' | 'warm';
}

export interface QueryRequest extends Scenario {
  readonly sql: string;
  readonly parameters?: readonly ParameterValue[];
  /** Range estimates to use as given. */
  readonly rangeRows?: readonly RangeRows[];
  /** An optimizer trace from MySQL, whose range estimates are used as given. */
  readonly replayTrace?: unknown;
  readonly trace?: boolean;
}

/** What the caller supplies, since the core has no clock and no storage. */
export interface Resources {
  readonly dataset?: Dataset;
  readonly budget?: Budget;
  /** What NOW() gives, in milliseconds since 1970. The default is the present. */
  readonly now?: number;
  readonly maxNesting?: number;
}

export interface PreparedQuery {
  readonly plan: StatementPlan;
  /** With the what-if applied. */
  readonly catalog: Catalog;
  readonly statistics: Statistics;
  readonly warnings: Warnings;
  readonly trace?: Trace;
  readonly now: Integer;
}

const CACHED_FRACTIONS = { cold: 0, warm: 1 };

export function prepareQuery(schema: Schema, request: QueryRequest, resources: Resources = {}): PreparedQuery {
  const { dataset, maxNesting, budget = UNLIMITED } = resources;
  const warnings = new Warnings();
  const requested = parseSettings(request.settings);
  const catalog = request.whatIf
    ? applyDdl(schema.catalog, request.whatIf, warnings, { maxNesting, budget })
    : schema.catalog;
  const trace = request.trace ? new Trace(requested.optimizer_trace_max_mem_size) : undefined;
  const now = fromUnixMicroseconds((resources.now ?? Date.now()) * 1000) ?? ZERO_DATE;

  return locatingErrors(request.sql, () => {
    const parsed = parseStatement(request.sql, requested.sql_mode, maxNesting);
    for (const { code, message, errno } of parsed.warnings) warnings.add(code, message, errno);
    const { parameters, scale, cached } = request;
    const statement = resolveStatement(parsed.statement, {
      catalog,
      settings: requested,
      parameters,
      warnings,
      trace: trace?.steps,
    });
    const { settings } = statement;
    const statistics = statisticsFor({
      document: schema.statistics,
      catalog: schema.catalog,
      measured: dataset && measure(dataset),
      rangeRows: pinsOf(request),
      scale,
      cached: typeof cached === 'string' ? CACHED_FRACTIONS[cached] : cached,
      settings,
      warnings,
    });
    const { database } = catalog;
    const rows = rowSourceFor(dataset, { settings, budget, now, database });
    const context = {
      statement,
      settings,
      statistics,
      rows,
      hasDataset: dataset !== undefined,
      warnings,
      budget,
      now,
      database,
    };
    return { plan: planStatement(context, trace?.steps), catalog, statistics, warnings, trace, now };
  });
}

function pinsOf({ rangeRows, replayTrace }: QueryRequest): readonly RangeRows[] | undefined {
  return replayTrace === undefined ? rangeRows : [...(rangeRows ?? []), ...rangeRowsFromTrace(replayTrace)];
}
