import type { Settings } from '../../settings/settings.js';
import type { SqlType } from '../../values/types.js';
import type { Row, Value } from '../../values/value.js';
import type { Aggregate, Expr } from '../expression.js';

/** Sums up one group. */
export interface Accumulator {
  /** Takes the values of the call's `args` for one row, NULLs included. The array may be reused afterwards. */
  add(args: Row): void;
  /** May be asked again after more rows. */
  result(): Value;
}

/** An aggregate, or a window call of one. */
export type AggregateUse = Pick<Aggregate, 'name' | 'args' | 'type'> &
  Partial<Pick<Aggregate, 'distinct' | 'order' | 'separator'>>;

export interface AccumulatorContext {
  readonly settings: Settings;
  /** Told roughly how many bytes an accumulator has begun to hold on to. */
  retain(bytes: number): void;
}

export interface AggregateDefinition {
  /** `args` leaves out ORDER BY expressions. */
  type(args: readonly Expr[], settings: Settings): SqlType;
  /** It has a value even for no rows. */
  readonly neverNull?: boolean;
  /** Prepares what all groups share, and gives the maker of each group's accumulator. */
  prepare(use: AggregateUse, context: AccumulatorContext): () => Accumulator;
}

export type AggregateFamily = Readonly<Record<string, AggregateDefinition>>;

const ENTRY_BYTES = 32;

export const retainedBytes = (args: Row): number =>
  args.reduce<number>((bytes, value) => bytes + ENTRY_BYTES + (typeof value === 'string' ? value.length : 0), 0);

/** How many of the `args` are arguments proper, ahead of the ORDER BY expressions. */
export const argumentCount = (use: AggregateUse): number => use.args.length - (use.order?.length ?? 0);
