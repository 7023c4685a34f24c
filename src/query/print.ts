// Prints queries the way MySQL does in traces and in EXPLAIN's conditions.
import type { Expr, SortKey } from '../expressions/expression.js';
import { printExpr, quoteString, type PrintStyle } from '../expressions/print.js';
import { quoteIdentifier } from '../syntax/keywords.js';
import { formatValue } from '../values/format.js';
import { typeName } from '../values/type-info.js';
import { printSortKey, printWindow } from './print-window.js';
import type {
  Block,
  FromItem,
  JsonTableColumn,
  JsonTableFallback,
  Query,
  ResolvedStatement,
  SetOperation,
  TableRef,
  Window,
} from './query.js';
import { childQueries, tablesOf } from './walk.js';

export interface QueryStyle extends PrintStyle {
  /** Gives the block to print in place of this one, such as its optimized form. */
  block?(block: Block): Block;
}

const JOINS = { inner: 'join', left: 'left join', semi: 'semi join', anti: 'anti join' };

const printLimit = ({ limit }: Query): string =>
  !limit || limit.implied ? '' : ` limit ${limit.offset > 0 ? `${BigInt(limit.offset)},` : ''}${BigInt(limit.count)}`;

const clause = (keyword: string, text: string | undefined): string => (text ? ` ${keyword} ${text}` : '');

const columnList = ({ relation }: TableRef): string =>
  ` (${relation.columns.map(({ name }) => quoteIdentifier(name)).join(',')})`;

class QueryPrinter {
  /** The given style, completed for subqueries and for the windows of the block being printed. */
  private readonly style: PrintStyle;
  private windows: readonly Window[] = [];

  constructor(private readonly given: QueryStyle) {
    this.style = {
      query: (query) => this.query(query, true),
      window: (position) => this.windowUse(this.windows[position]),
      ...given,
    };
  }

  expr(expr: Expr): string {
    return printExpr(expr, this.style);
  }

  /** A subquery's select items show only the aliases that were written. */
  query(query: Query, isSubquery: boolean): string {
    if (query.kind === 'set') return this.setOperation(query, isSubquery);
    const block = this.given.block?.(query) ?? query;
    const around = this.windows;
    this.windows = block.windows;
    const text = block.values
      ? `values ${this.rows(block.values, 'row')}${printLimit(block)}`
      : this.select(block, isSubquery);
    this.windows = around;
    return text;
  }

  rows(rows: readonly (readonly Expr[])[], keyword: string): string {
    return rows.map((row) => `${keyword}(${row.map((expr) => this.expr(expr)).join(',')})`).join(',');
  }

  private setOperation(set: SetOperation, isSubquery: boolean): string {
    const operands = set.operands.map((operand, i) => {
      const text = this.query(operand, isSubquery);
      const needsParentheses = operand.kind === 'set' || operand.orderBy.length > 0 || printLimit(operand) !== '';
      const operator = i > 0 ? ` ${set.operator} ${set.distinct[i] ? '' : 'all '}` : '';
      return operator + (needsParentheses ? `(${text})` : text);
    });
    return operands.join('') + clause('order by', this.keys(set.orderBy)) + printLimit(set);
  }

  private select(block: Block, isSubquery: boolean): string {
    const { fixedOrder, distinct, options } = block;
    const modifiers =
      (fixedOrder ? 'straight_join ' : '') +
      (distinct ? 'distinct ' : '') +
      (options.bigResult ? 'sql_big_result ' : '') +
      (options.bufferResult ? 'sql_buffer_result ' : '') +
      (options.foundRows ? 'sql_calc_found_rows ' : '');
    const items = block.select.map(
      ({ expr, name, aliased }) => this.expr(expr) + (aliased || !isSubquery ? ` AS ${quoteIdentifier(name)}` : ''),
    );
    const from = block.from.length > 0 ? this.from(block.from) : block.where && 'DUAL';
    return `/* select#${block.number} */ select ${modifiers}${items.join(',')}${clause('from', from)}${this.tail(block)}`;
  }

  /** From WHERE on. */
  tail(block: Block): string {
    const { where, groupBy, having, windows } = block;
    const named = windows.flatMap((window) =>
      window.name === undefined ? [] : `${quoteIdentifier(window.name)} AS ${this.window(window)}`,
    );
    return [
      clause('where', where && this.expr(where)),
      clause(
        'group by',
        groupBy.map((expr) => this.sortItem(expr.kind === 'column' ? undefined : block, expr)).join(','),
      ),
      block.rollup ? ' with rollup' : '',
      clause('having', having && this.expr(having)),
      clause('window', named.join(', ')),
      clause('order by', this.keys(block.orderBy, block)),
      printLimit(block),
    ].join('');
  }

  /** A select item goes by its alias, unless it is a column that is grouped on. */
  private sortItem(block: Block | undefined, expr: Expr): string {
    const item = block?.select.find((selected) => selected.aliased && selected.expr === expr);
    return item ? quoteIdentifier(item.name) : this.expr(expr);
  }

  private keys(keys: readonly SortKey[], block?: Block): string {
    return keys.map((key) => printSortKey(key, (expr) => this.sortItem(block, expr))).join(',');
  }

  private windowUse(window: Window | undefined): string {
    if (!window) return '()';
    return window.name === undefined ? this.window(window) : quoteIdentifier(window.name);
  }

  private window(window: Window): string {
    return printWindow(window, (expr) => this.expr(expr));
  }

  from(items: readonly FromItem[]): string {
    const printed = items.map((item, i) => {
      const join = item.join === 'inner' && item.straight ? 'straight_join' : JOINS[item.join];
      // A merged derived table that comes first still carries its WHERE as an ON.
      const before = i > 0 ? ` ${join} ` : item.on ? `<constant table> ${join} ` : '';
      const text = item.kind === 'nest' ? `(${this.from(item.items)})` : this.table(item);
      return before + text + (item.on ? ` on(${this.expr(item.on)})` : '');
    });
    return printed.join('');
  }

  table(table: TableRef): string {
    const { source, relation } = table;
    const alias = ` ${quoteIdentifier(relation.alias)}`;
    const named = (name: string, database?: string, partitions = ''): string =>
      (database && this.style.format === 'json' ? `${quoteIdentifier(database)}.` : '') +
      quoteIdentifier(name) +
      partitions +
      (name === relation.alias ? '' : alias);
    switch (source.kind) {
      case 'base':
        return (
          named(source.table.name, relation.database, source.clauses?.partitions) + (source.clauses?.indexHints ?? '')
        );
      case 'recursive':
        return named(source.name);
      case 'json-table':
        return `json_table(${this.expr(source.document)}, ${jsonPath(source, table)})${alias}`;
      case 'derived':
        if (source.view) return named(source.view.name, source.view.database);
        if (source.cte) return named(source.cte.name);
        return `${source.lateral ? 'lateral ' : ''}(${this.query(source.query, false)})${alias}${source.renamed ? columnList(table) : ''}`;
    }
  }
}

const jsonPath = ({ path, columns }: { path: string; columns: readonly JsonTableColumn[] }, table: TableRef): string =>
  `${quoteString(path)} columns (${columns.map((column) => jsonColumn(column, table)).join(', ')})`;

function jsonColumn(column: JsonTableColumn, table: TableRef): string {
  if (column.kind === 'nested') return `nested path ${jsonPath(column, table)}`;
  const { name, type } = table.relation.columns[column.ordinal];
  if (column.kind === 'ordinality') return `${quoteIdentifier(name)} for ordinality`;
  const head = `${quoteIdentifier(name)} ${typeName(type)}`;
  if (column.kind === 'exists') return `${head} exists path ${quoteString(column.path)}`;
  const on = (event: string, fallback: JsonTableFallback): string => {
    if (fallback === 'error') return ` error on ${event}`;
    return fallback.value === null
      ? ''
      : ` default ${quoteString(formatValue(fallback.value, type) ?? '')} on ${event}`;
  };
  return `${head} path ${quoteString(column.path)}${on('empty', column.onEmpty)}${on('error', column.onError)}`;
}

/** A subquery's text, without parentheses. `style.query`, if given, prints the subqueries inside it. */
export const printQuery = (query: Query, style: QueryStyle): string => new QueryPrinter(style).query(query, true);

export const printBlockForTrace = (block: Block, isSubquery: boolean): string =>
  new QueryPrinter({ format: 'trace' }).query(block, isSubquery);

export const printExprForTrace = (expr: Expr): string => new QueryPrinter({ format: 'trace' }).expr(expr);

/** A table as a trace names it, which for a derived table leaves out the query. */
export function printTableForTrace(table: TableRef): string {
  const { source, relation } = table;
  if (source.kind !== 'derived' || source.view || source.cte) return new QueryPrinter({ format: 'trace' }).table(table);
  return ` ${quoteIdentifier(relation.alias)}${source.renamed ? columnList(table) : ''}`;
}

/** The definitions of the CTEs that were not merged, each after those that it uses. */
function printWith(printer: QueryPrinter, root: Query): string {
  const definitions = new Map<number, string>();
  let isRecursive = false;
  const visit = (query: Query): void => {
    childQueries(query).forEach(visit);
    for (const table of query.kind === 'block' ? tablesOf(query.from) : []) {
      const { source } = table;
      if (source.kind !== 'derived' || !source.cte || definitions.has(source.cte.id)) continue;
      isRecursive ||= source.cte.recursive;
      const head = quoteIdentifier(source.cte.name) + (source.renamed ? columnList(table) : '');
      definitions.set(source.cte.id, `${head} as (${printer.query(source.query, false)})`);
    }
  };
  visit(root);
  return definitions.size === 0
    ? ''
    : `with ${isRecursive ? 'recursive ' : ''}${[...definitions.values()].join(', ')} `;
}

/** The statement after its rewrites, as MySQL shows it in the note that follows EXPLAIN. */
export function printStatement(statement: ResolvedStatement, format: 'json' | 'trace' = 'trace'): string {
  const { command, query, targets, insertColumns = [], singleTable } = statement;
  const printer = new QueryPrinter({ format });
  const prefix = printWith(printer, query);
  const assignments = statement.assignments
    .map(({ column, value }) => `${printer.expr(column)} = ${printer.expr(value)}`)
    .join(',');
  if (command === 'insert' || command === 'replace') {
    const rows =
      query.kind === 'block' && query.values
        ? `values ${printer.rows(query.values, '')}`
        : prefix + printer.query(query, false);
    const columns = insertColumns.map((column) => printer.expr(column)).join(',');
    return `${command} into ${printer.table(targets[0])} (${columns}) ${rows}${clause('on duplicate key update', assignments)}`;
  }
  if (command === 'select' || query.kind === 'set') return prefix + printer.query(query, false);
  if (command === 'update')
    return `${prefix}update ${printer.from(query.from)} set ${assignments}${printer.tail(query)}`;
  const deleted = singleTable ? '' : `${targets.map(({ relation }) => quoteIdentifier(relation.alias)).join(',')} `;
  return `${prefix}delete ${deleted}from ${printer.from(query.from)}${printer.tail(query)}`;
}
