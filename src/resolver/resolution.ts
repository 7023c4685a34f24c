import type { Catalog, Table } from '../catalog/catalog.js';
import type { Expr, Relation, RelationColumn } from '../expressions/expression.js';
import type { ResolvedStatement } from '../query/query.js';
import type { Settings } from '../settings/settings.js';
import type { Warnings } from '../support/warnings.js';
import type { OpenAggregate } from './grouping/aggregates.js';
import { HintBook } from './hints/hint-book.js';
import type { Survey } from './outline/survey.js';
import type { ParameterValue } from './parameters.js';
import type { BlockScope } from './scope.js';

/** Where a relation was written. */
export interface Origin {
  /** The number of the block whose FROM has it, which hints go by even after it has moved. */
  readonly block: number;
  readonly offset: number;
  readonly table?: Table;
  /** It is a derived table that a subquery was turned into. */
  readonly synthetic?: boolean;
}

/** What all the blocks of one statement share while it is resolved. */
export class Resolution {
  readonly hints: HintBook;
  /** By block number. */
  readonly scopes: BlockScope[] = [];
  /** The aggregates whose arguments are being resolved, outermost first. */
  readonly openAggregates: OpenAggregate[] = [];
  /** The computed columns of merged derived tables, with the size of each. */
  readonly mergedExpressions = new Map<Expr, number>();
  /** The size of all the merged expressions that names have been replaced by. */
  substitutedSize = 0;
  /** By CTE id: the columns that a recursive CTE's self-reference reads. */
  readonly recursiveColumns = new Map<number, readonly RelationColumn[]>();
  /** The CTEs that have been materialized, by id. */
  readonly materializedCtes = new Set<number>();
  /** Those of them that the statement mentions more than once. */
  readonly sharedCtes = new Set<number>();
  /** The subqueries that have been turned into derived tables, by block number. */
  readonly derivedBlocks = new Set<number>();
  hasMaterialized = false;
  /** After IN-to-EXISTS or a MIN/MAX rewrite, MySQL turns no further subquery into a derived table. */
  derivingStopped = false;
  private readonly origins: Origin[] = [];
  private callCount = 0;

  constructor(
    readonly command: ResolvedStatement['command'],
    readonly catalog: Catalog,
    readonly settings: Settings,
    readonly parameters: readonly ParameterValue[] | undefined,
    readonly warnings: Warnings,
    readonly survey: Survey,
  ) {
    this.hints = new HintBook(survey.hinted, survey.numbering.count, settings.optimizer_switch, warnings);
  }

  get assignsVariables(): boolean {
    return this.survey.assignedVariables.size > 0;
  }

  newRelation(alias: string, columns: readonly RelationColumn[], origin: Origin): Relation {
    const id = this.origins.push(origin) - 1;
    return { id, alias, database: origin.table && this.catalog.database, columns };
  }

  originOf(relation: Relation): Origin {
    return this.origins[relation.id];
  }

  /** For an aggregate or a window function call. */
  newCallId(): number {
    return this.callCount++;
  }

  /** For a block that a rewrite makes. */
  newBlockNumber(): number {
    return ++this.survey.numbering.count;
  }
}
