/**
 * Turns outer joins whose NULL rows are rejected into inner joins, moves inner joins' conditions up, and removes
 * the parentheses that no longer mean anything.
 *
 *     FROM (a LEFT JOIN b ON p) WHERE b.x > 0   →   FROM a, b WHERE b.x > 0 AND p
 */
import { and } from '../../expressions/build.js';
import type { Expr, Relation } from '../../expressions/expression.js';
import { printBlockForTrace } from '../../query/print.js';
import type { Block, FromItem, Nest, TableRef } from '../../query/query.js';
import { mapList, updated } from '../../query/transform.js';
import { outerColumns, referencesOf, tablesOf } from '../../query/walk.js';
import type { TraceList } from '../../trace/trace.js';
import { rejectsNulls } from './null-rejection.js';

const CHANGES = ['semijoin', 'outer_join_to_inner_join', 'JOIN_condition_to_WHERE', 'parenthesis_removal'] as const;

const relationsOf = (item: FromItem): Relation[] => tablesOf([item]).map((table) => table.relation);

const mentionedBy = (condition: Expr): Relation[] => referencesOf([condition]).columns.map((column) => column.relation);

const markOuterJoined = (items: readonly FromItem[], isInside: boolean): readonly FromItem[] =>
  mapList(items, (item) => {
    const outerJoined = isInside || item.join === 'left' || item.join === 'anti';
    if (item.kind === 'nest') return updated(item, { items: markOuterJoined(item.items, outerJoined) });
    return outerJoined ? { ...item, outerJoined } : item;
  });

class JoinSimplifier {
  readonly changes = new Set<(typeof CHANGES)[number]>();

  constructor(private readonly block: Block) {}

  /**
   * Visits joins last to first, appending the conditions of inner ones to `conditions` at once, so that they can
   * convert the joins before them. `settled`: each nest's own ON has had its effect already.
   */
  convert(items: readonly FromItem[], conditions: Expr[], settled = false): FromItem[] {
    const converted = [...items];
    for (let i = items.length - 1; i >= 0; i--) converted[i] = this.convertItem(items[i], conditions, settled);
    return converted;
  }

  private convertItem(written: FromItem, conditions: Expr[], settled: boolean): FromItem {
    let item = written;
    if (item.kind === 'nest' && item.on && !settled) {
      const own = [item.on];
      item = { ...item, items: this.convert(item.items, own), on: and(own) };
    }
    if (item.join === 'anti' || (item.join === 'left' && !this.isRejected(item, conditions))) return item;
    const items =
      item.kind === 'nest' ? this.convert(item.items, conditions, settled || item.on !== undefined) : undefined;
    if (item.join === 'left') this.changes.add('outer_join_to_inner_join');
    if (item.on) {
      this.changes.add('JOIN_condition_to_WHERE');
      conditions.push(item.on);
    }
    if (item.kind === 'table') return item.on ? { ...item, join: 'inner', on: undefined } : item;
    return { ...item, join: item.join === 'left' ? 'inner' : item.join, on: undefined, items: items ?? item.items };
  }

  private isRejected(item: FromItem, conditions: readonly Expr[]): boolean {
    return relationsOf(item).some((table) => conditions.some((condition) => rejectsNulls(condition, table)));
  }

  /** Dissolves nests, first noting the order that they imposed. `inherited` is what a dissolved nest had to follow. */
  flatten(
    items: readonly FromItem[],
    inSemijoin: boolean,
    inherited: readonly Relation[],
    into: FromItem[],
  ): FromItem[] {
    items.forEach((item, i) => {
      const own = i > 0 && (item.straight || item.on) ? this.predecessors(item, items[i - 1]) : [];
      const required = own.length > 0 ? [...new Set([...inherited, ...own])] : inherited;
      const after = required.length > 0 ? required : undefined;
      if (item.kind === 'table') {
        into.push(updated(this.withLateralFlag(item), { after }));
      } else if (item.on || (item.join === 'semi' && !inSemijoin)) {
        into.push({ ...this.flattenWithin(item, inSemijoin), after });
      } else {
        this.changes.add('parenthesis_removal');
        this.flatten(item.items, inSemijoin, required, into);
      }
    });
    return into;
  }

  private flattenWithin(nest: Nest, inSemijoin: boolean): FromItem {
    const { semijoin, join, on } = nest;
    if (join === 'semi') this.changes.add('semijoin');
    const items = this.flatten(nest.items, inSemijoin || semijoin !== undefined, [], []);
    if (!semijoin) return items.length === 1 ? { ...items[0], join, on } : { ...nest, items };
    const correlated = semijoin.correlated.filter((relation) => this.block.relations.includes(relation));
    return { ...nest, items, semijoin: { ...semijoin, correlated } };
  }

  /** The tables that must come before an item, other than those its ON mentions. */
  private predecessors(item: FromItem, left: FromItem): Relation[] {
    const leftTables = relationsOf(left);
    const takesAll = item.straight || (item.on && !mentionedBy(item.on).some((table) => leftTables.includes(table)));
    const inLeftJoin =
      item.on && left.kind === 'nest' ? left.items.flatMap(({ on }) => (on ? mentionedBy(on) : [])) : [];
    return [...(takesAll ? leftTables : []), ...inLeftJoin.filter((table) => this.block.relations.includes(table))];
  }

  /** Merging and semijoins bring a derived table into the block whose columns it uses. */
  private withLateralFlag(table: TableRef): TableRef {
    const { source } = table;
    if (source.kind !== 'derived') return table;
    const lateral = outerColumns(source.query).some((column) => this.block.relations.includes(column.relation));
    return updated(table, { source: updated(source, { lateral }) });
  }
}

export function simplifyJoins(block: Block, isSubquery: boolean, trace: TraceList | undefined): Block {
  if (block.from.every((item) => item.kind === 'table' && !item.on)) return block;
  const simplifier = new JoinSimplifier(block);
  const conditions = block.where ? [block.where] : [];
  const from = simplifier.flatten(simplifier.convert(markOuterJoined(block.from, false), conditions), false, [], []);
  const simplified = { ...block, from, where: conditions.length > 0 ? and(conditions) : undefined };
  trace?.item({
    transformations_to_nested_joins: {
      transformations: CHANGES.filter((change) => simplifier.changes.has(change)),
      expanded_query: printBlockForTrace(simplified, isSubquery),
    },
  });
  return simplified;
}
