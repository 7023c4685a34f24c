import { resolveDataType } from '../catalog/column-types.js';
import { bindExpression } from '../expressions/bind.js';
import { literalValue } from '../expressions/compile.js';
import type { RelationColumn } from '../expressions/expression.js';
import { printTableForTrace } from '../query/print.js';
import type { JsonTableColumn, JsonTableFallback } from '../query/query.js';
import { SqlError } from '../support/errors.js';
import type * as ast from '../syntax/ast.js';
import { DEFAULT_COLLATION } from '../values/collations.js';
import { unquotedText } from '../values/json.js';
import { parseJson } from '../values/json-parse.js';
import { parseJsonPath } from '../values/json-path.js';
import { storeValue } from '../values/store.js';
import { INT, LONGTEXT } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import { namedColumns } from './result-columns.js';
import type { BlockScope } from './scope.js';
import { addTable, tableRef, type Leaf } from './tables.js';

const ORDINALITY: SqlType = { ...INT, unsigned: true, length: 10 };

function checkedPath(path: string, offset: number): string {
  try {
    parseJsonPath(path);
  } catch (error) {
    if (error instanceof SqlError) error.offset = offset;
    throw error;
  }
  return path;
}

/** A default is JSON text, which is stored into the column like any value found in the document. */
function bindFallback(scope: BlockScope, fallback: ast.JsonFallback | undefined, type: SqlType): JsonTableFallback {
  if (fallback?.kind !== 'default') return fallback?.kind === 'error' ? 'error' : { value: null };
  const text = literalValue(bindExpression(fallback.value, scope));
  const json = typeof text === 'string' ? parseJson(text) : undefined;
  if (json === undefined)
    throw new SqlError(1067, 'A JSON_TABLE default must be a string of JSON text', fallback.value.offset);
  return { value: type.kind === 'json' ? json : storeValue(unquotedText(json), LONGTEXT, type).value };
}

function bindColumn(scope: BlockScope, written: ast.JsonTableColumn, columns: RelationColumn[]): JsonTableColumn {
  const ordinal = columns.length;
  if (written.kind === 'ordinality') {
    columns.push({ name: written.name, type: ORDINALITY, nullable: true });
    return { kind: 'ordinality', ordinal };
  }
  const path = checkedPath(written.path, written.offset);
  if (written.kind === 'nested') {
    return { kind: 'nested', path, columns: written.columns.map((nested) => bindColumn(scope, nested, columns)) };
  }
  const type = resolveDataType(written.type, DEFAULT_COLLATION);
  columns.push({ name: written.name, type, nullable: true });
  if (written.kind === 'exists') return { kind: 'exists', ordinal, path };
  const [onEmpty, onError] = [written.onEmpty, written.onError].map((fallback) => bindFallback(scope, fallback, type));
  return { kind: 'value', ordinal, path, onEmpty, onError };
}

export function resolveJsonTable(scope: BlockScope, written: ast.JsonTable, outerJoined: boolean): Leaf {
  const { alias, offset } = written;
  const document = bindExpression(written.document, scope);
  const flat: RelationColumn[] = [];
  const columns = written.columns.map((column) => bindColumn(scope, column, flat));
  const relation = scope.resolution.newRelation(alias, namedColumns(flat, alias, undefined, offset), {
    block: scope.number,
    offset,
  });
  const path = checkedPath(written.path, offset);
  const table = tableRef(scope, relation, { kind: 'json-table', document, path, columns });
  scope.trace?.item({
    table_function: { table: printTableForTrace(table), function_name: 'json_table', materialized: true },
  });
  return addTable(scope, table, outerJoined);
}
