// The table that a plain EXPLAIN prints.
import type { BlockPlan, JoinSequence, QueryPlan, SetPlan, StatementPlan, SubqueryPlan } from '../plan/plan.js';
import { derivedTablesOf } from '../plan/walk.js';
import { insertTarget, isRecursive, numberOf, planlessMessage, resultTableName } from './blocks.js';
import { PlanIndex } from './plan-index.js';
import {
  accessType,
  filteredText,
  keyLengths,
  keyReferences,
  keyUses,
  partitionNames,
  rowsPerScan,
  shownAccess,
  stepPartitions,
  tableName,
  type AccessType,
} from './step-columns.js';
import { accessNotes, joinNotes, missingRowNote } from './step-notes.js';

export interface ExplainRow {
  readonly id: number | null;
  readonly select_type: string;
  readonly table: string | null;
  readonly partitions: string | null;
  readonly type: AccessType | null;
  readonly possible_keys: string | null;
  readonly key: string | null;
  readonly key_len: string | null;
  readonly ref: string | null;
  readonly rows: number | null;
  readonly filtered: number | null;
  readonly Extra: string | null;
}

/** What a block is to its parent. The outermost one is `PRIMARY`, and so, oddly, is the first of a nested operation. */
type Role = 'PRIMARY' | 'SUBQUERY' | 'DERIVED' | 'UNION' | 'INTERSECT' | 'EXCEPT';

interface Child {
  readonly plan: QueryPlan;
  readonly role: Role;
  readonly strategy?: SubqueryPlan['strategy'];
}

const OPERAND_ROLES = { union: 'UNION', intersect: 'INTERSECT', except: 'EXCEPT' } as const;

const bareRow = (id: number, selectType: string): ExplainRow => ({
  id,
  select_type: selectType,
  table: null,
  partitions: null,
  type: null,
  possible_keys: null,
  key: null,
  key_len: null,
  ref: null,
  rows: null,
  filtered: null,
  Extra: null,
});

const listed = (items: readonly string[] | undefined, separator = ','): string | null =>
  items && items.length > 0 ? items.join(separator) : null;

export const explainTraditional = (plan: StatementPlan): ExplainRow[] => new RowWriter(plan).write();

class RowWriter {
  private readonly rows: ExplainRow[] = [];
  private index?: PlanIndex;

  constructor(private readonly plan: StatementPlan) {}

  write(): ExplainRow[] {
    const { query } = this.plan;
    const target = insertTarget(this.plan);
    if (target) {
      const partitions = listed(partitionNames(target.table, target.partitions));
      this.rows.push({ ...bareRow(1, this.command), table: target.name, partitions, type: 'ALL' });
    }
    if (target?.fromValues) this.addChildren(this.childrenOf(query));
    else this.addQuery({ plan: query, role: 'PRIMARY' });
    return this.rows;
  }

  private get command(): string {
    return this.plan.statement.command.toUpperCase();
  }

  private isSingleTable(plan: BlockPlan): boolean {
    return this.plan.statement.singleTable && plan === this.plan.query;
  }

  private addQuery({ plan, role, strategy }: Child): void {
    if (plan.kind === 'set') this.addSet(plan, role);
    else this.addBlock(plan, role, strategy);
  }

  private addSet(plan: SetPlan, role: Role): void {
    const { operation, operands, combine } = plan;
    const laterRole = operation.operator && OPERAND_ROLES[operation.operator];
    operands.forEach((operand, at) => {
      this.addQuery({
        plan: operand,
        role: at === 0 ? role : operand.kind === 'block' && laterRole ? laterRole : 'PRIMARY',
      });
      if (at + 1 !== combine.materialized) return;
      this.rows.push({
        ...bareRow(operation.number, laterRole ? `${laterRole} RESULT` : 'RESULT'),
        table: resultTableName(plan),
        type: 'ALL',
        Extra: operation.orderBy.length > 0 ? 'Using temporary; Using filesort' : 'Using temporary',
      });
    });
    this.addChildren(this.childrenOf(plan));
  }

  private addBlock(plan: BlockPlan, role: Role, strategy?: SubqueryPlan['strategy']): void {
    const children = this.childrenOf(plan);
    const outermost = plan === this.plan.query;
    const simple = outermost && children.length === 0;
    const selectType = simple ? 'SIMPLE' : qualifiedRole(plan, role);
    const message = planlessMessage(plan);
    if (message) {
      const changes = outermost && (this.command === 'UPDATE' || this.command === 'DELETE');
      this.rows.push({ ...bareRow(plan.block.number, changes ? this.command : selectType), Extra: message });
    } else {
      this.addJoin(plan, plan.join, plan.block.number, selectType, strategy);
    }
    this.addChildren(children);
  }

  private childrenOf(plan: QueryPlan): Child[] {
    const children = plan.subqueries.map(({ plan, strategy }): Child => ({ plan, role: 'SUBQUERY', strategy }));
    for (const derived of plan.kind === 'block' ? derivedTablesOf(plan) : []) {
      if (derived.cte && !(this.index ??= new PlanIndex(this.plan)).showsBody(derived)) continue;
      children.push({ plan: derived.plan, role: 'DERIVED' });
    }
    return children;
  }

  private addChildren(children: Child[]): void {
    for (const child of children.sort((a, b) => numberOf(b.plan) - numberOf(a.plan))) this.addQuery(child);
  }

  private addJoin(
    plan: BlockPlan,
    join: JoinSequence,
    id: number,
    selectType: string,
    strategy?: SubqueryPlan['strategy'],
  ): void {
    const { statement } = this.plan;
    const singleTable = this.isSingleTable(plan);
    const firstPresent = join === plan.join ? join.steps.findIndex((step) => !missingRowNote(step)) : -1;
    join.steps.forEach((step, at) => {
      const access = shownAccess(step);
      const uses = keyUses(access, step.table);
      const isTarget = statement.targets.some((target) => target.relation === step.relation);
      this.rows.push({
        id,
        select_type: isTarget ? this.command : selectType,
        table: tableName(step),
        partitions: listed(stepPartitions(step)),
        type: accessType(step, access, strategy),
        possible_keys: listed(step.possibleKeys),
        key: listed(uses.map(({ index }) => index.name)),
        key_len: uses.length > 0 ? keyLengths(uses) : null,
        ref: listed(keyReferences(access, singleTable)),
        rows: rowsPerScan(step) ?? null,
        filtered: Number(filteredText(step)),
        Extra:
          plan.message ?? missingRowNote(step)?.text ?? listed(this.tags(plan, join, at, at === firstPresent), '; '),
      });
    });
    for (const { source } of join.steps) {
      if (source.kind === 'semijoin') this.addJoin(plan, source.join, source.number, 'MATERIALIZED');
    }
  }

  /** The first table's row also carries what is true of the whole block. */
  private tags(plan: BlockPlan, join: JoinSequence, at: number, first: boolean): string[] {
    const tags = first && isRecursive(plan) ? ['Recursive'] : [];
    for (const { text } of accessNotes(join.steps[at], plan, this.isSingleTable(plan))) tags.push(text);
    if (first) {
      const { buffer, groupBy, distinct, orderBy, windows } = plan.finishing;
      const clauses = [buffer, groupBy, distinct, orderBy];
      const buffersRows = this.plan.buffersRows && plan === this.plan.query;
      if (buffersRows || clauses.some((work) => work.temporary)) tags.push('Using temporary');
      if (clauses.some((work) => work.filesort) || windows.some((stage) => stage.sortKeys.length > 0)) {
        tags.push('Using filesort');
      }
    }
    for (const { text } of joinNotes(plan, join, at)) tags.push(text);
    return tags;
  }
}

function qualifiedRole({ dependent, cacheable }: BlockPlan, role: Role): string {
  if (role === 'PRIMARY') return role;
  if (dependent) return `DEPENDENT ${role}`;
  return cacheable || role === 'DERIVED' ? role : `UNCACHEABLE ${role}`;
}
