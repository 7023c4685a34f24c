// What a column name means in each clause.
import { sameName } from '../catalog/names.js';
import { bindExpression } from '../expressions/bind.js';
import { wrap } from '../expressions/build.js';
import type { ColumnRef, Expr } from '../expressions/expression.js';
import { hasAggregate, hasWindow } from '../expressions/properties.js';
import { sameExpr } from '../expressions/walk.js';
import type { SelectItem } from '../query/query.js';
import { SqlError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type * as ast from '../syntax/ast.js';
import { isInsideAggregate, noteColumnOf } from './grouping/aggregates.js';
import { findColumn, isNamed, nameOf, sourcesOf, starColumns, writtenName } from './names.js';
import type { BlockScope, Clause } from './scope.js';

const CLAUSE_NAMES: Readonly<Record<Clause, string>> = {
  from: 'FROM',
  select: 'the select list',
  set: 'the values',
  where: 'WHERE',
  on: 'ON',
  group: 'GROUP BY',
  having: 'HAVING',
  window: 'a window definition',
  order: 'ORDER BY',
};

function fromColumn(scope: BlockScope, name: ast.ColumnName): Expr | undefined {
  const found = findColumn(scope.names, name);
  return found?.source.column(found.ordinal);
}

const everyFromColumn = (scope: BlockScope, name: ast.ColumnName): Expr[] =>
  sourcesOf(scope.names)
    .flatMap((source) => findColumn(source, name) ?? [])
    .map(({ source, ordinal }) => source.column(ordinal));

const isColumnNamed = (expr: Expr, name: string): expr is ColumnRef =>
  expr.kind === 'column' && sameName(expr.relation.columns[expr.ordinal].name, name);

/** The select item with this name or alias, else the one that is a column of this name under another alias. */
function selectedItem({ select }: BlockScope, name: ast.ColumnName): SelectItem | undefined {
  if (name.table !== undefined) return undefined;
  let matches = select.filter((item) => sameName(item.name, name.name));
  if (matches.length === 0) matches = select.filter((item) => isColumnNamed(item.expr, name.name));
  const computed = matches.find((item) => item.expr.kind !== 'column');
  if (!computed && matches.some((item) => !sameExpr(item.expr, matches[0].expr))) {
    throw new SqlError(
      1052,
      `'${name.name}' is ambiguous: two different columns are selected under that name`,
      name.offset,
    );
  }
  return computed ?? matches[0];
}

function referenceTo({ expr, name, aliased }: SelectItem): Expr {
  if (!aliased && expr.kind === 'column') return expr;
  return wrap('alias', expr, { name });
}

function aliasReference(scope: BlockScope, name: ast.ColumnName): Expr | undefined {
  const item = selectedItem(scope, name);
  if (!item) return undefined;
  if (hasWindow(item.expr) && scope.clause !== 'order') {
    const message = `'${name.name}' is a window function, which ${CLAUSE_NAMES[scope.clause]} cannot use`;
    throw new SqlError(3594, message, name.offset);
  }
  if (hasAggregate(item.expr) && (scope.clause === 'group' || isInsideAggregate(scope))) {
    throw new SqlError(1247, `'${name.name}' is an aggregate, which cannot be used here`, name.offset);
  }
  return referenceTo(item);
}

function warnOfAmbiguity(scope: BlockScope, name: ast.ColumnName): void {
  const message = `In ${CLAUSE_NAMES[scope.clause]}, '${name.name}' means the table's column, not the select item of that name`;
  scope.resolution.warnings.add('ambiguous-column', message, 1052);
}

/** HAVING sees what is grouped or selected, and no other column. */
function havingColumn(scope: BlockScope, name: ast.ColumnName): Expr | undefined {
  const columns = everyFromColumn(scope, name);
  const grouped = columns.filter((column) => scope.groupBy.some((expr) => sameExpr(expr, column)));
  if (grouped.length > 1) throw new SqlError(1052, `Column '${name.name}' is ambiguous in HAVING`, name.offset);
  if (grouped.length === 1) {
    const item = scope.select.find((candidate) => name.table === undefined && sameName(candidate.name, name.name));
    if (item && !sameExpr(item.expr, grouped[0])) warnOfAmbiguity(scope, name);
    return grouped[0];
  }
  return (
    aliasReference(scope, name) ?? columns.find((column) => scope.select.some(({ expr }) => sameExpr(expr, column)))
  );
}

function localColumn(scope: BlockScope, name: ast.ColumnName): Expr | undefined {
  const { clause } = scope;
  if (clause === 'having' && !isInsideAggregate(scope)) return havingColumn(scope, name);
  const seesAliases = clause === 'group' || clause === 'having' || clause === 'order';
  return fromColumn(scope, name) ?? (seesAliases ? aliasReference(scope, name) : undefined);
}

function outerAlias(inner: BlockScope, scope: BlockScope, name: ast.ColumnName): Expr | undefined {
  if (!['select', 'group', 'having', 'order'].includes(scope.clause)) return undefined;
  const item = selectedItem(scope, name);
  if (!item) {
    const isLater = (later: ast.SelectItem): boolean => later.kind === 'item' && sameName(later.alias, name.name);
    if (name.table !== undefined || !scope.written?.items.some(isLater)) return undefined;
    throw new SqlError(1247, `'${name.name}' is used before the select item that defines it`, name.offset);
  }
  if (hasWindow(item.expr))
    throw new SqlError(3594, `A subquery cannot use the window function '${name.name}'`, name.offset);
  if (hasAggregate(item.expr) && inner.clause !== 'having' && scope.clause !== 'having') {
    throw new SqlError(1247, `A subquery can use the aggregate '${name.name}' only in its HAVING`, name.offset);
  }
  return referenceTo(item);
}

function outerColumn(inner: BlockScope, scope: BlockScope, name: ast.ColumnName): Expr | undefined {
  const summarizes = scope.aggregated || scope.groupBy.length > 0 || scope.written?.distinct;
  if (scope.clause === 'having' && summarizes && scope.resolution.openAggregates.length === 0)
    return havingColumn(scope, name);
  if (inner.clause === 'having' && scope.clause !== 'select')
    return outerAlias(inner, scope, name) ?? fromColumn(scope, name);
  return fromColumn(scope, name) ?? outerAlias(inner, scope, name);
}

export function resolveColumn(inner: BlockScope, name: ast.ColumnName): Expr {
  for (let scope: BlockScope | undefined = inner; scope; scope = scope.place.outer) {
    const found = scope === inner ? localColumn(scope, name) : outerColumn(inner, scope, name);
    if (!found) continue;
    noteColumnOf(scope);
    return found;
  }
  throw unknownColumn(inner, name);
}

function unknownColumn(scope: BlockScope, name: ast.ColumnName): SqlError {
  if (scope.outline.kind === 'set' && name.table !== undefined) {
    const message = `The ORDER BY of a set operation sees only its result's columns, not table '${name.table}'`;
    return new SqlError(1250, message, name.offset);
  }
  const message = `Unknown column '${writtenName(name)}' in ${CLAUSE_NAMES[scope.clause]}${advice(scope, name)}`;
  return new SqlError(1054, message, name.offset);
}

function advice(inner: BlockScope, name: ast.ColumnName): string {
  const { table, database } = name;
  const sources = [];
  for (let scope: BlockScope | undefined = inner; scope; scope = scope.place.outer)
    sources.push(...sourcesOf(scope.names));
  const named = sources.filter((source) => table === undefined || isNamed(source, table, database));
  if (table !== undefined && named.length === 0) {
    const renamed = sources.find((source) => source.table?.name === table);
    if (renamed) return `; did you mean '${renamed.alias}.${name.name}'?`;
    const aliases = sources.map((source) => source.alias);
    return didYouMean(table, aliases) || `: no table '${table}' is in sight there`;
  }
  const columns = named.flatMap(starColumns).map(nameOf);
  if (columns.some((column) => sameName(column, name.name))) return ': it is neither grouped nor selected';
  if (table === undefined && inner.select.some((item) => sameName(item.name, name.name))) {
    return ': a select alias cannot be used there';
  }
  return didYouMean(name.name, columns);
}

/** A GROUP BY or ORDER BY item. One that stands for a select item gives that item's own expression. */
export function bindSortItem(scope: BlockScope, node: ast.Expression): Expr {
  if (node.kind === 'number' && node.form === 'integer') {
    const item = scope.select[Number(node.text) - 1];
    if (item) return item.expr;
    throw new SqlError(
      1054,
      `${CLAUSE_NAMES[scope.clause]} ${node.text} is not a position in the select list`,
      node.offset,
    );
  }
  const item = node.kind === 'column' ? selectedItem(scope, node) : undefined;
  if (node.kind === 'column' && item) {
    const rivals = scope.clause === 'group' ? everyFromColumn(scope, node) : [];
    if (rivals.length !== 1 || sameExpr(rivals[0], item.expr)) return item.expr;
    warnOfAmbiguity(scope, node);
  }
  const expr = bindExpression(node, scope);
  return scope.select.find((selected) => sameExpr(selected.expr, expr))?.expr ?? expr;
}
