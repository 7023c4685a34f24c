// INSERT and REPLACE.
import { bindExpression } from '../../expressions/bind.js';
import { placeholder } from '../../expressions/build.js';
import type { ColumnRef } from '../../expressions/expression.js';
import type { Assignment, Query, ResolvedStatement } from '../../query/query.js';
import { resultColumns, tablesOf } from '../../query/walk.js';
import { SqlError } from '../../support/errors.js';
import type * as ast from '../../syntax/ast.js';
import type { TraceList } from '../../trace/trace.js';
import { bindValues } from '../block.js';
import { finishQuery } from '../finish.js';
import { resolveFrom } from '../from.js';
import { joinedNames, nameOf, NO_NAMES, sourcesOf, starColumns, type Names, type Source } from '../names.js';
import type { BlockOutline, Outline } from '../outline/outline.js';
import { resolveQuery } from '../query.js';
import type { Resolution } from '../resolution.js';
import { namedColumns } from '../result-columns.js';
import { BlockScope } from '../scope.js';
import { selectFrom } from './change.js';
import {
  assignedColumn,
  checkNotGenerated,
  checkNotRead,
  notWritable,
  ownTables,
  readerOf,
  subqueryTables,
} from './targets.js';

export function sourceQuery({ source }: ast.Insert): ast.QueryExpression {
  if (source.kind === 'query') return source;
  const { offset, rows } = source;
  return { kind: 'query', offset, body: { kind: 'values', offset, rows }, orderBy: [] };
}

/** A block of the target table, with the values of ON DUPLICATE KEY UPDATE as its select list. */
export function targetSelect(insert: ast.Insert): ast.Select {
  const items = insert.onDuplicate.map(
    ({ value: expr }) => ({ kind: 'item', offset: expr.offset, expr, text: '' }) as const,
  );
  return { ...selectFrom(insert, [insert.table]), items };
}

function insertedColumns(resolution: Resolution, { columns, source, table }: ast.Insert, target: Source): ColumnRef[] {
  const takesDefaults = source.kind === 'rows' && source.rows[0].length === 0;
  const every = takesDefaults ? [] : starColumns(target);
  const names = columns?.length
    ? columns
    : every.map((found) => ({ kind: 'column', offset: table.offset, name: nameOf(found) }) as const);
  const assigned: ColumnRef[] = [];
  for (const name of names) {
    const column = assignedColumn(resolution, target, name);
    if (assigned.some(({ relation }) => relation !== column.relation)) {
      throw new SqlError(1393, `One INSERT cannot write to several tables of the view '${table.name}'`, name.offset);
    }
    if (assigned.some(({ ordinal }) => ordinal === column.ordinal))
      throw new SqlError(1110, `Column '${name.name}' is listed twice`, name.offset);
    assigned.push(column);
  }
  return assigned;
}

/** The row being inserted, under its alias. */
function newRow({ rowAlias, offset }: ast.Insert, columns: readonly ColumnRef[]): Names {
  if (!rowAlias) return NO_NAMES;
  const declared = columns.map(({ relation, ordinal }) => relation.columns[ordinal]);
  return {
    kind: 'source',
    alias: rowAlias.name,
    columns: namedColumns(declared, rowAlias.name, rowAlias.columnNames, offset),
    relations: [],
    updatable: false,
    column: (ordinal) => placeholder(columns[ordinal].type),
  };
}

function resolveRows(
  scope: BlockScope,
  insert: ast.Insert,
  outline: Outline,
  columns: readonly ColumnRef[],
  trace: TraceList | undefined,
): Query {
  const { resolution } = scope;
  if (outline.kind === 'block' && outline.body.kind === 'values') {
    for (const row of outline.body.rows)
      columns.forEach((column, i) => row[i] && checkNotGenerated(resolution, column, row[i]));
    const rowScope = new BlockScope(resolution, outline, { role: 'statement' }, resolveQuery);
    rowScope.names = scope.names;
    rowScope.trace = trace;
    return bindValues(rowScope, outline.body, columns);
  }
  const query = resolveQuery(resolution, outline, { role: 'statement', trace });
  const width = resultColumns(query).length;
  if (width !== columns.length)
    throw new SqlError(1136, `The query gives ${width} values for ${columns.length} columns`, insert.source.offset);
  for (const column of columns) checkNotGenerated(resolution, column, undefined);
  return query;
}

function bindOnDuplicate(scope: BlockScope, insert: ast.Insert, target: Source, inserted: Names): Assignment[] {
  scope.clause = 'set';
  scope.names = joinedNames([target, inserted]);
  return insert.onDuplicate.map(({ column: name, value }) => {
    const column = assignedColumn(scope.resolution, target, name);
    checkNotGenerated(scope.resolution, column, value);
    scope.assigning = column;
    scope.target = target;
    return { column, value: bindExpression(value, scope) };
  });
}

export function resolveInsert(
  resolution: Resolution,
  insert: ast.Insert,
  source: Outline,
  targetOutline: BlockOutline,
  trace: TraceList | undefined,
): ResolvedStatement {
  const scope = new BlockScope(resolution, targetOutline, { role: 'statement' }, resolveQuery);
  const tables = tablesOf(resolveFrom(scope, targetOutline, [insert.table]).finish());
  const [target] = sourcesOf(scope.names);
  if (!target.updatable) throw notWritable(resolution, target, insert.table.offset);
  const insertColumns = insertedColumns(resolution, insert, target);
  const table = tables.find(({ relation }) => relation === insertColumns[0]?.relation) ?? tables[0];

  const rows = resolveRows(scope, insert, source, insertColumns, trace);
  const sourceScope = resolution.scopes[source.number];
  const seesSource = rows.kind === 'block' && !rows.values && !rows.aggregated && rows.groupBy.length === 0;
  const assignments = bindOnDuplicate(
    scope,
    insert,
    target,
    seesSource ? sourceScope.names : newRow(insert, insertColumns),
  );
  let query = finishQuery(resolution, rows, sourceScope.trace);
  if (query.kind === 'block' && query.values) checkNotRead(resolution, [table], query);
  else if (
    query.kind === 'block' &&
    readerOf(resolution, table.relation, [...ownTables(query), ...subqueryTables(query)])
  ) {
    query = { ...query, options: { ...query.options, bufferResult: true } };
  }
  const { command, settings } = resolution;
  return { command, query, columns: [], targets: [table], insertColumns, assignments, singleTable: false, settings };
}
