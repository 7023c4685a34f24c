import type { Expr, Relation, SortKey } from '../expressions/expression.js';
import type { Scope, StoredFunction, SubqueryUse } from '../expressions/scope.js';
import type { Query, SelectItem } from '../query/query.js';
import type * as ast from '../syntax/ast.js';
import type { TraceList } from '../trace/trace.js';
import { bindAggregate } from './grouping/aggregates.js';
import { bindGrouping } from './grouping/rollup.js';
import { resolveColumn } from './lookup.js';
import { NO_NAMES, type Names } from './names.js';
import type { CommonTable, Outline } from './outline/outline.js';
import { parameterLiteral } from './parameters.js';
import type { Resolution } from './resolution.js';
import { bindColumnValue, bindMatch } from './special-forms.js';
import { bindSubquery, type Candidate } from './subqueries.js';
import { bindWindowCall } from './windows.js';

/** `set` is an UPDATE's assignments, or the rows of VALUES. */
export type Clause = 'from' | 'select' | 'set' | 'where' | 'on' | 'group' | 'having' | 'window' | 'order';

/** Where a query stands in its statement. */
export interface Place {
  /** The block that it is written in. */
  readonly parent?: BlockScope;
  /** The nearest block whose columns it can see, which for a derived table is not its parent. */
  readonly outer?: BlockScope;
  readonly role: 'statement' | 'derived' | SubqueryUse['form'];
  /** It is an operand of a set operation. */
  readonly operand?: boolean;
  /** It is under an EXCEPT ALL, where the number of copies of a row decides whether any is left. */
  readonly counted?: boolean;
  /** The recursive CTE that it defines. */
  readonly recursion?: CommonTable;
  /** The list that its trace is added to. */
  readonly trace?: TraceList;
}

export type QueryResolver = (resolution: Resolution, outline: Outline, place: Place) => Query;

/** A block while it is being resolved. */
export class BlockScope implements Scope {
  readonly depth: number;
  clause: Clause = 'from';
  /** The FROM columns in sight from the current clause. */
  names: Names = NO_NAMES;
  readonly relations: Relation[] = [];
  /** How many of the tables written in FROM have been reached. */
  tablesSeen = 0;
  /** The items so far, while the select list is being resolved. */
  readonly select: SelectItem[] = [];
  readonly selectOffsets: number[] = [];
  readonly groupBy: Expr[] = [];
  aggregated = false;
  /** The windows that calls have asked for so far. */
  readonly windows: ast.WindowSpec[] = [];
  inWindowCall = false;
  /** Subqueries that may become joins once the whole block is resolved. */
  readonly candidates: Candidate[] = [];
  /** It has an IN or EXISTS subquery that a join or a materialization could serve. */
  hasTableSubquery = false;
  /** The column being given a value, which a bare DEFAULT refers to. */
  assigning?: Expr;
  /** In ON DUPLICATE KEY UPDATE, the table whose columns VALUES() names. */
  target?: Names;
  /** The ORDER BY of the derived table last merged into it. */
  mergedOrder: readonly SortKey[] = [];
  /** Its steps in the trace. */
  trace?: TraceList;

  constructor(
    readonly resolution: Resolution,
    readonly outline: Outline,
    readonly place: Place,
    private readonly resolveQuery: QueryResolver,
  ) {
    this.depth = place.parent ? place.parent.depth + 1 : 0;
    resolution.scopes[outline.number] = this;
  }

  get number(): number {
    return this.outline.number;
  }

  /** The block's text, unless it is a VALUES statement or the result of a set operation. */
  get written(): ast.Select | undefined {
    const { outline } = this;
    return outline.kind === 'block' && outline.body.kind === 'select' ? outline.body : undefined;
  }

  /** It is part of a subquery in an expression. */
  get isSubquery(): boolean {
    return this.place.role !== 'statement' && this.place.role !== 'derived';
  }

  /** The tables written in FROM, a derived table counting as one. */
  get tableCount(): number {
    return this.outline.kind === 'block' ? this.outline.tableCount : 0;
  }

  get fixedOrder(): boolean {
    if (this.written?.options.includes('straight_join')) return true;
    return this.resolution.hints.joinOrder(this.number).some(({ hint }) => hint.name === 'join_fixed_order');
  }

  get sqlMode(): ReadonlySet<string> {
    return this.resolution.settings.sql_mode;
  }

  get keepsConstantOperands(): boolean {
    return this.outline.hasMatch;
  }

  /** Resolves a subquery or a derived table of this block. */
  nested(outline: Outline, role: Place['role'], outer: BlockScope | undefined, recursion?: CommonTable): Query {
    return this.resolveQuery(this.resolution, outline, { parent: this, outer, role, recursion, trace: this.trace });
  }

  outlineOf(query: ast.QueryExpression): Outline {
    return this.outline.queries.get(query)!;
  }

  column(name: ast.ColumnName): Expr {
    return resolveColumn(this, name);
  }

  subquery(use: SubqueryUse): Expr {
    return bindSubquery(this, use);
  }

  aggregate(call: ast.AggregateCall): Expr {
    return call.over ? bindWindowCall(this, call, call.over) : bindAggregate(this, call);
  }

  window(call: ast.WindowCall): Expr {
    return bindWindowCall(this, call, call.over);
  }

  match(match: ast.Match): Expr {
    return bindMatch(this, match);
  }

  grouping(call: ast.FunctionCall): readonly Expr[] {
    return bindGrouping(this, call);
  }

  columnValue(node: ast.DefaultValue | ast.InsertedValue): Expr {
    return bindColumnValue(this, node);
  }

  parameter(node: ast.Parameter): Expr | undefined {
    return parameterLiteral(this.resolution, node);
  }

  storedFunction(name: string, database: string | undefined): StoredFunction | undefined {
    const { catalog } = this.resolution;
    const found = (database ?? catalog.database) === catalog.database ? catalog.functions.get(name) : undefined;
    return found && { ...found, database: catalog.database };
  }

  assignsVariable(name: string): boolean {
    return this.resolution.survey.assignedVariables.has(name);
  }
}
