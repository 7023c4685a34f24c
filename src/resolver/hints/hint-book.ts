// Sorts a statement's optimizer hints by the block and table that they are for.
import type { SemijoinStrategy } from '../../query/query.js';
import type { Switches } from '../../settings/settings.js';
import type { Warnings } from '../../support/warnings.js';
import type * as ast from '../../syntax/ast.js';
import type { BlockOutline } from '../outline/outline.js';

interface TableEntry {
  readonly hint: ast.TableHint | ast.IndexLevelHint;
  readonly block: number;
  /** Absent when the hint is for all of the block's tables. */
  readonly alias?: string;
  used: boolean;
}

export interface JoinOrderEntry {
  readonly hint: ast.JoinOrderHint;
  readonly block: number;
  readonly tables: readonly { readonly alias: string; readonly block: number | undefined }[];
}

const STRATEGIES: readonly (readonly [ast.SemijoinStrategyName, SemijoinStrategy])[] = [
  ['firstmatch', 'first-match'],
  ['loosescan', 'loose-scan'],
  ['materialization', 'materialize'],
  ['duplicateweedout', 'weedout'],
];

const SCOPED_INDEX_HINTS = new Set(['join_index', 'group_index', 'order_index']);

/** Of two such hints for one table, the later is ignored. */
function conflict(a: TableEntry['hint'], b: TableEntry['hint']): boolean {
  if (a.name !== b.name) {
    return [a.name, b.name].includes('index') && (SCOPED_INDEX_HINTS.has(a.name) || SCOPED_INDEX_HINTS.has(b.name));
  }
  if (a.kind !== 'index' || b.kind !== 'index' || !['mrr', 'icp', 'range_optimization'].includes(a.name)) return true;
  const names = new Set(a.indexes.map((name) => name.toLowerCase()));
  return names.size === 0 || b.indexes.some((name) => names.has(name.toLowerCase()));
}

export class HintBook {
  private readonly blockNames = new Map<string, number>();
  private readonly subqueryHints = new Map<number, ast.SemijoinHint | ast.SubqueryHint>();
  private readonly tableEntries: TableEntry[] = [];
  private readonly joinOrderEntries: JoinOrderEntry[] = [];

  constructor(
    hinted: readonly BlockOutline[],
    private readonly blockCount: number,
    private readonly switches: Switches,
    private readonly warnings: Warnings,
  ) {
    if (hinted.length === 0) return;
    // MySQL reads a block's hints after those of the blocks inside it, so the inner one wins a conflict.
    const written = hinted
      .toReversed()
      .flatMap(({ body, number }) => (body.kind === 'select' ? body.hints.map((hint) => ({ hint, number })) : []));
    for (const { hint, number } of written) if (hint.kind === 'block-name') this.nameBlock(hint, number);
    for (const { hint, number } of written) this.file(hint, number);
  }

  ignore(hint: ast.Hint, reason: string, errno = 3128): void {
    this.warnings.add('ignored-hint', `The hint ${hint.text} is ignored: ${reason}`, errno);
  }

  private ignoreConflicting(hint: ast.Hint): void {
    this.ignore(hint, 'it repeats or contradicts another', 3126);
  }

  private nameBlock(hint: ast.BlockNameHint, number: number): void {
    const name = hint.name.toLowerCase();
    if (this.blockNames.has(name) || [...this.blockNames.values()].includes(number)) this.ignoreConflicting(hint);
    else this.blockNames.set(name, number);
  }

  private blockNamed(name: string | undefined, own: number | undefined, hint: ast.Hint): number | undefined {
    if (name === undefined) return own;
    const number = this.blockNames.get(name.toLowerCase()) ?? Number(/^select#(\d+)$/i.exec(name)?.[1]);
    if (number <= this.blockCount) return number;
    this.ignore(hint, `no query block is named '${name}'`, 3127);
    return undefined;
  }

  private file(hint: ast.Hint, own: number): void {
    if (hint.kind === 'index') return this.fileForTable(hint, hint.table, own);
    if (hint.kind !== 'table' && hint.kind !== 'join-order' && hint.kind !== 'semijoin' && hint.kind !== 'subquery')
      return;
    const block = this.blockNamed(hint.block, own, hint);
    if (block === undefined) return;
    if (hint.kind === 'join-order') this.fileJoinOrder(hint, block);
    else if (hint.kind === 'table') {
      for (const table of hint.tables.length > 0 ? hint.tables : [undefined]) this.fileForTable(hint, table, block);
    } else if (this.subqueryHints.has(block)) this.ignoreConflicting(hint);
    else this.subqueryHints.set(block, hint);
  }

  private fileForTable(hint: TableEntry['hint'], table: ast.HintedTable | undefined, own: number): void {
    const block = this.blockNamed(table?.block, own, hint);
    if (block === undefined) return;
    const alias = table?.alias;
    const rivals = this.tableEntries.filter((entry) => entry.block === block && entry.alias === alias);
    if (rivals.some((entry) => conflict(entry.hint, hint))) this.ignoreConflicting(hint);
    else this.tableEntries.push({ hint, block, alias, used: alias === undefined });
  }

  private fileJoinOrder(hint: ast.JoinOrderHint, block: number): void {
    const clashes = ({ hint: { name } }: JoinOrderEntry): boolean =>
      name === hint.name ? name !== 'join_order' : [name, hint.name].includes('join_fixed_order');
    if (this.joinOrder(block).some(clashes)) return this.ignoreConflicting(hint);
    const tables = hint.tables.map((table) => ({
      alias: table.alias,
      block: this.blockNamed(table.block, block, hint),
    }));
    this.joinOrderEntries.push({ hint, block, tables });
  }

  /** The hints for a table, those for its whole block first. */
  forTable(block: number, alias: string): TableEntry['hint'][] {
    if (this.tableEntries.length === 0) return [];
    const entries = this.tableEntries.filter((entry) => entry.block === block && (entry.alias ?? alias) === alias);
    for (const entry of entries) entry.used = true;
    return entries
      .sort((a, b) => Number(a.alias !== undefined) - Number(b.alias !== undefined))
      .map((entry) => entry.hint);
  }

  /** Whether a hint turns this on or off for the table; undefined if none speaks of it. */
  tableSwitch(block: number, alias: string, name: ast.TableHint['name']): boolean | undefined {
    return this.forTable(block, alias).findLast((hint) => hint.name === name)?.enabled;
  }

  joinOrder(block: number): JoinOrderEntry[] {
    return this.joinOrderEntries.filter((entry) => entry.block === block);
  }

  allowsSemijoin(block: number): boolean {
    const hint = this.subqueryHints.get(block);
    if (hint?.kind === 'subquery') return false;
    if (hint?.enabled) return true;
    return hint?.strategies.length === 0 ? false : this.switches.semijoin;
  }

  semijoinStrategies(block: number): Set<SemijoinStrategy> {
    const hint = this.subqueryHints.get(block);
    const allows = (name: ast.SemijoinStrategyName): boolean => {
      if (hint?.kind !== 'semijoin' || hint.strategies.length === 0) return this.switches[name];
      return hint.enabled ? hint.strategies.includes(name) : this.switches[name] && !hint.strategies.includes(name);
    };
    return new Set(STRATEGIES.filter(([name]) => allows(name)).map(([, strategy]) => strategy));
  }

  /** How an IN subquery that is not converted to a join is to be run, if its types leave the choice open. */
  inStrategy(block: number): 'exists' | 'cheaper' | 'materialize-if-possible' {
    const hint = this.subqueryHints.get(block);
    if (hint?.kind === 'subquery') return hint.strategy === 'intoexists' ? 'exists' : 'materialize-if-possible';
    if (!this.switches.materialization) return 'exists';
    return this.switches.subquery_materialization_cost_based ? 'cheaper' : 'materialize-if-possible';
  }

  warnOfUnused(): void {
    for (const { hint, alias, block, used } of this.tableEntries) {
      if (!used) this.ignore(hint, `select #${block} has no table '${alias}'`);
    }
  }
}
