// Resolves one SELECT, clause by clause, and applies the rewrites that concern it alone.
import { bindCondition, bindExpression } from '../expressions/bind.js';
import { integerLiteral, placeholder } from '../expressions/build.js';
import type { Expr, SortKey } from '../expressions/expression.js';
import { hasAggregate, hasWindow } from '../expressions/properties.js';
import { printBlockForTrace } from '../query/print.js';
import type { Block, FromItem, SelectItem } from '../query/query.js';
import { SqlError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type * as ast from '../syntax/ast.js';
import { unifyTypes } from '../values/unify.js';
import { resolveFrom, type Pending } from './from.js';
import { markRolledUp } from './grouping/rollup.js';
import { bindSortItem } from './lookup.js';
import { isNamed, nameOf, sourcesOf, starColumns } from './names.js';
import type { BlockOutline } from './outline/outline.js';
import { resolveLimit } from './parameters.js';
import { convertCandidates } from './rewrites/convert-candidates.js';
import { deriveScalarSubqueries } from './rewrites/derive-scalar-subqueries.js';
import { EMPTY_BLOCK } from './rewrites/from-items.js';
import { matchZeroDates } from './rewrites/match-zero-dates.js';
import { adoptOrdering } from './rewrites/merge-derived.js';
import { removeRedundantClauses } from './rewrites/remove-redundant-clauses.js';
import type { BlockScope } from './scope.js';
import { bindWindows, orderWindows } from './windows.js';

const MAX_COLUMNS = 4096;

function itemName({ expr, text }: ast.SelectExpression): string {
  if (expr.kind === 'column') return expr.name;
  if (expr.kind === 'null') return 'NULL';
  return expr.kind === 'string' ? expr.value : text;
}

function expandStar(scope: BlockScope, { table, database, offset }: ast.Star): SelectItem[] {
  const sources = sourcesOf(scope.names);
  if (sources.length === 0 && table === undefined) throw new SqlError(1096, '* needs a table in FROM', offset);
  if (scope.place.role === 'exists' && !scope.place.operand && table === undefined && !needsColumns(scope)) {
    return [{ expr: integerLiteral(1), name: '1', aliased: false }];
  }
  const names = table === undefined ? scope.names : sources.find((source) => isNamed(source, table, database));
  if (!names) {
    const aliases = sources.map((source) => source.alias);
    throw new SqlError(1051, `FROM has no table '${table}'${didYouMean(table ?? '', aliases)}`, offset);
  }
  return starColumns(names).map((found) => ({
    expr: found.source.column(found.ordinal),
    name: nameOf(found),
    aliased: false,
  }));
}

/** Whether the rows that EXISTS looks for depend on the select list. */
const needsColumns = ({ written, outline }: BlockScope): boolean =>
  written?.having !== undefined || (written?.distinct === true && outline.limit?.skip !== undefined);

function bindSelectList(scope: BlockScope, items: readonly ast.SelectItem[]): void {
  scope.clause = 'select';
  for (const item of items) {
    if (item.kind === 'star') scope.select.push(...expandStar(scope, item));
    else
      scope.select.push({
        expr: bindExpression(item.expr, scope),
        name: item.alias ?? itemName(item),
        aliased: item.alias !== undefined,
      });
    while (scope.selectOffsets.length < scope.select.length) scope.selectOffsets.push(item.offset);
    if (scope.select.length > MAX_COLUMNS)
      throw new SqlError(1117, `A select list can have at most ${MAX_COLUMNS} columns`, item.offset);
  }
}

function bindGroupItem(scope: BlockScope, node: ast.Expression): Expr {
  const expr = bindSortItem(scope, node);
  const isSelected = scope.select.some((item) => item.expr === expr);
  if (isSelected && (hasWindow(expr) || (scope.aggregated && hasAggregate(expr)))) {
    throw new SqlError(1056, 'GROUP BY cannot use an aggregate or a window function', node.offset);
  }
  return expr;
}

export function bindOrderBy(scope: BlockScope): SortKey[] {
  scope.clause = 'order';
  return scope.outline.orderBy.map(({ expr, descending }) => ({ expr: bindSortItem(scope, expr), descending }));
}

/** Everything after the select list, which is already in the scope. */
export function bindClauses(scope: BlockScope, select: ast.Select, tables: Pending<FromItem[]>): Block {
  scope.clause = 'where';
  const where = select.where && matchZeroDates(bindCondition(select.where, scope));
  scope.clause = 'on';
  const from = tables.finish();
  scope.names = tables.names;
  scope.clause = 'group';
  for (const node of select.groupBy) scope.groupBy.push(bindGroupItem(scope, node));
  scope.clause = 'having';
  const having = select.having && bindCondition(select.having, scope);
  const orderBy = bindOrderBy(scope);
  scope.clause = 'window';
  const windows = scope.windows.length + select.windows.length > 0 ? bindWindows(scope) : EMPTY_BLOCK.windows;
  const block: Block = {
    ...EMPTY_BLOCK,
    number: scope.number,
    select: scope.select,
    distinct: select.distinct,
    from,
    relations: scope.relations,
    where,
    groupBy: scope.groupBy,
    rollup: select.rollup,
    aggregated: scope.aggregated,
    having,
    windows,
    orderBy,
    limit: resolveLimit(scope.resolution, scope.outline.limit),
    fixedOrder: scope.fixedOrder,
    options: select.options.length > 0 ? optionsOf(select) : EMPTY_BLOCK.options,
  };
  const marked = select.rollup ? markRolledUp(block, select.offset) : block;
  return removeRedundantClauses(scope, adoptOrdering(scope, orderWindows(scope, marked)));
}

const optionsOf = ({ options }: ast.Select): Block['options'] => ({
  bigResult: options.includes('sql_big_result'),
  bufferResult: options.includes('sql_buffer_result'),
  foundRows: options.includes('sql_calc_found_rows'),
});

/** `targets` are the columns of an INSERT, for DEFAULT. */
export function bindValues(scope: BlockScope, { rows, offset }: ast.Values, targets?: readonly Expr[]): Block {
  scope.clause = 'set';
  const values = rows.map((row, number) => {
    const width = targets?.length ?? rows[0].length;
    if (row.length !== width) {
      throw new SqlError(
        1136,
        `Row ${number + 1} has ${row.length} values for ${width} columns`,
        row[0]?.offset ?? offset,
      );
    }
    return row.map((node, i) => {
      scope.assigning = targets?.[i];
      return bindExpression(node, scope);
    });
  });
  if (values[0].length === 0 && !targets) throw new SqlError(3942, 'A row of VALUES needs at least one value', offset);
  const select = values[0].map((_, i): SelectItem => {
    const exprs = values.map((row) => row[i]);
    const type =
      targets?.[i].type ??
      unifyTypes(
        exprs.map((expr) => expr.type),
        'VALUES',
      );
    return {
      expr: { ...placeholder(type), nullable: exprs.some((expr) => expr.nullable) },
      name: `column_${i}`,
      aliased: false,
    };
  });
  return {
    ...EMPTY_BLOCK,
    number: scope.number,
    select,
    values,
    limit: resolveLimit(scope.resolution, scope.outline.limit),
  };
}

export function resolveBlock(scope: BlockScope, outline: BlockOutline): Block {
  const { body } = outline;
  if (body.kind === 'values') return bindValues(scope, body);
  scope.trace = scope.place.trace?.item()?.object('join_preparation', { 'select#': scope.number })?.list('steps');
  const tables = resolveFrom(scope, outline, body.from);
  bindSelectList(scope, body.items);
  const block = bindClauses(scope, body, tables);
  scope.trace?.item({ expanded_query: printBlockForTrace(block, scope.isSubquery) });
  return convertCandidates(scope, deriveScalarSubqueries(scope, block));
}
