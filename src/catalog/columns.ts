import type { Expr, Relation } from '../expressions/expression.js';
import { isRowIndependent, isDeterministic, isLiteralConstant, someExpr } from '../expressions/properties.js';
import { SqlError } from '../support/errors.js';
import type { Warnings } from '../support/warnings.js';
import type { Expression } from '../syntax/ast.js';
import { storeValue } from '../values/store.js';
import type { Column } from './catalog.js';
import type { ColumnDefinition, TableDefinition } from './definition.js';
import { bindOverTable, evaluateConstant, isUnknownFunction } from './expressions.js';
import { checkDistinctNames, checkName, sameName } from './names.js';

/** A table under construction. `relation.columns` is `columns`, to which functional key parts add hidden ones. */
export interface TableDraft {
  readonly relation: Relation;
  readonly columns: Column[];
  readonly warnings: Warnings;
}

export function buildColumns(table: TableDefinition, database: string, warnings: Warnings): TableDraft {
  if (table.columns.length === 0) throw new SqlError(1113, `Table '${table.name}' needs at least one column`);
  checkDistinctNames(table.columns, 1060, 'a column');
  const primary = table.indexes.find((index) => index.type === 'primary');
  const columns = table.columns.map((column, ordinal) =>
    plainColumn(column, ordinal, primary?.parts.some((part) => sameName(part.column, column.name)) ?? false),
  );
  if (columns.every((column) => column.visibility !== 'visible'))
    throw new SqlError(4028, `Table '${table.name}' needs a visible column`);
  const draft = { relation: { id: 0, alias: table.name, database, columns }, columns, warnings };
  table.columns.forEach((column, ordinal) => {
    if (column.default || column.generated) columns[ordinal] = withExpressions(columns[ordinal], column, draft);
  });
  for (const column of columns) checkGenerationOrder(column, columns, table.columns[column.ordinal].offset);
  return draft;
}

/** Generated columns are computed from left to right. */
function checkGenerationOrder({ name, ordinal, generated }: Column, columns: readonly Column[], offset: number): void {
  const isPending = (node: Expr) =>
    node.kind === 'column' && node.ordinal >= ordinal && columns[node.ordinal].generated !== undefined;
  if (generated && someExpr(generated.expr, isPending)) {
    throw new SqlError(3107, `Generated column '${name}' can use only the generated columns before it`, offset);
  }
}

function plainColumn(column: ColumnDefinition, ordinal: number, inPrimaryKey: boolean): Column {
  const { name, type, autoIncrement = false, stampsUpdates, offset } = column;
  checkName(name, 1166, offset);
  if (autoIncrement && type.kind !== 'integer' && type.kind !== 'float') {
    throw new SqlError(1063, `Column '${name}' must be an integer to be AUTO_INCREMENT`, offset);
  }
  if (column.nullable === false && column.default?.kind === 'null' && !autoIncrement) throw invalidDefault(column);
  const nullable = column.nullable !== false && !inPrimaryKey && !autoIncrement;
  const visibility = column.invisible ? 'invisible' : 'visible';
  return {
    name,
    type,
    nullable,
    ordinal,
    visibility,
    autoIncrement,
    stampsUpdates,
    default: undefined,
    generated: undefined,
  };
}

function withExpressions(column: Column, definition: ColumnDefinition, { relation, warnings }: TableDraft): Column {
  const { generated } = definition;
  try {
    if (!generated) return { ...column, default: bindDefault(definition, relation) };
    return { ...column, generated: { expr: bindGenerated(generated.expr, relation), stored: generated.stored } };
  } catch (error) {
    if (!isUnknownFunction(error)) throw error;
    const what = generated ? 'generating expression' : 'default';
    warnings.add('skipped-expression', `The ${what} of ${relation.alias}.${column.name} is left out: ${error.message}`);
    return column;
  }
}

function bindDefault(column: ColumnDefinition, relation: Relation): Expr | undefined {
  const expr = column.default;
  if (!expr || expr.kind === 'null') return undefined;
  if (expr.kind === 'string' || expr.kind === 'number') {
    const { value, type } = evaluateConstant(expr);
    const { fit } = storeValue(value, type, column.type);
    if (fit === 'invalid' || fit === 'above-range' || (fit === 'cut' && column.type.kind === 'string'))
      throw invalidDefault(column);
  }
  return bindOverTable(expr, relation);
}

const invalidDefault = ({ name, default: expr }: ColumnDefinition): SqlError =>
  new SqlError(1067, `Column '${name}' cannot hold its default value`, expr?.offset);

function bindGenerated(source: Expression, relation: Relation): Expr {
  const expr = bindOverTable(source, relation);
  if (!dependsOnlyOnRow(expr))
    throw new SqlError(3763, 'A generated column must depend on its row alone', source.offset);
  return expr;
}

/** No RAND(), NOW(), variable or the like. */
export const dependsOnlyOnRow = (expr: Expr): boolean =>
  isDeterministic(expr) && !someExpr(expr, (node) => isRowIndependent(node) && !isLiteralConstant(node));
