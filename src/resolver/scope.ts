import type { Expr, Relation } from '../expressions/expression.js';
import type { Scope, StoredFunction, SubqueryUse } from '../expressions/scope.js';
import type { Block, Query, SelectItem } from '../query/query.js';
import type * as ast from '../syntax/ast.js';
import type { TraceList } from '../trace/trace.js';
import { bindAggregate } from './grouping/aggregates.js';
import { bindGrouping } from './grouping/rollup.js';
import { resolveColumn } from './lookup.js';
import { NO_NAMES, type Names } from './names.js';
import type { Outline } from './outline/outline.js';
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
  /** The rows that DEFAULT and VALUES() refer to, in an INSERT or UPDATE. */
  assigning?: Expr;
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

  get fixedOrder(): Block['fixedOrder'] {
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
  nested(outline: Outline, role: Place['role'], outer: BlockScope | undefined): Query {
    return this.resolveQuery(this.resolution, outline, { parent: this, outer, role, trace: this.trace });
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
