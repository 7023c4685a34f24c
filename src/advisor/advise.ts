import type { Schema } from '../core/open.js';
import type { Resources, Scenario } from '../core/prepare.js';
import { unsupported } from '../support/errors.js';
import type { Warning } from '../support/warnings.js';
import type { QueryFailure, WorkloadQuery } from './workload.js';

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
}

export interface IndexToDrop {
  readonly ddl: string;
  readonly table: string;
  readonly index: string;
  readonly kind: 'redundant' | 'unused';
  readonly sizeBytes: number;
  readonly reason: string;
}

export interface Advice {
  readonly create: readonly IndexToCreate[];
  readonly drop: readonly IndexToDrop[];
  /** The workload's weighted work, before and after the indexes of `create`. */
  readonly costBefore: number;
  readonly costAfter: number;
  /** Queries that cannot be planned, and so had no say. */
  readonly skipped: readonly { readonly query: number; readonly name: string; readonly error: QueryFailure }[];
  /** False if time ran out. What was proved until then is still reported. */
  readonly complete: boolean;
  readonly warnings: readonly Warning[];
}

export function adviseIndexes(_schema: Schema, _request: AdviceRequest, _resources: Resources = {}): Advice {
  throw unsupported('advice');
}
