// Expressions that need to know the table behind a column: MATCH, DEFAULT and VALUES().
import { bindExpression } from '../expressions/bind.js';
import { NULL, placeholder } from '../expressions/build.js';
import type { Expr, Match } from '../expressions/expression.js';
import { isRowIndependent, unwrap } from '../expressions/properties.js';
import { transform } from '../expressions/walk.js';
import { referencesOf } from '../query/walk.js';
import { SqlError } from '../support/errors.js';
import type * as ast from '../syntax/ast.js';
import { DOUBLE } from '../values/type-info.js';
import { findColumn } from './names.js';
import type { BlockScope } from './scope.js';

export function bindMatch(scope: BlockScope, { columns: names, against, mode, offset }: ast.Match): Match {
  const text = bindExpression(against, scope);
  if (!isRowIndependent(text) && referencesOf([text]).columns.length > 0) {
    throw new SqlError(1210, 'AGAINST needs a search text that is the same for every row', against.offset);
  }
  const columns = names.map((name) => unwrap(scope.column(name))).filter((expr) => expr.kind === 'column');
  if (columns.length < names.length || columns.some(({ relation }) => relation !== columns[0].relation)) {
    throw new SqlError(1210, 'MATCH needs plain columns of one table', offset);
  }
  const { table } = scope.resolution.originOf(columns[0].relation);
  if (!table) throw new SqlError(1214, 'MATCH cannot search a derived table', offset);
  const ordinals = new Set(columns.map((column) => column.ordinal));
  const index = table.indexes.find(
    ({ kind, visible, parts }) =>
      kind === 'fulltext' &&
      visible &&
      parts.length === ordinals.size &&
      parts.every((part) => ordinals.has(part.column.ordinal)),
  );
  if (!index) throw new SqlError(1191, `Table '${table.name}' has no FULLTEXT index on exactly these columns`, offset);
  return { kind: 'match', type: DOUBLE, nullable: true, args: [text, ...columns], mode, index: index.number };
}

export function bindColumnValue(scope: BlockScope, node: ast.DefaultValue | ast.InsertedValue): Expr {
  const inserted = node.kind === 'inserted-value' && scope.target && findColumn(scope.target, node.column);
  if (inserted) return placeholder(inserted.source.columns[inserted.ordinal].type);
  const target = node.column ? scope.column(node.column) : scope.assigning;
  if (!target) throw new SqlError(3943, 'DEFAULT can be a value only in an INSERT or UPDATE', node.offset);
  if (node.kind === 'inserted-value') return NULL;
  const column =
    target.kind === 'column' ? scope.resolution.originOf(target.relation).table?.columns[target.ordinal] : undefined;
  if (target.kind === 'column' && column?.default) {
    return transform(column.default, (part) =>
      part.kind === 'column' ? { ...part, relation: target.relation } : undefined,
    );
  }
  if (node.column && !column?.nullable) {
    throw new SqlError(1364, `Column '${node.column.name}' has no default value`, node.offset);
  }
  return NULL;
}
