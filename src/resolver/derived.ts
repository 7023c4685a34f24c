// Derived tables, views and CTE references.
import type { View } from '../catalog/catalog.js';
import type { Query, DerivedSource } from '../query/query.js';
import { firstBlock, outerColumns } from '../query/walk.js';
import { SqlError } from '../support/errors.js';
import type * as ast from '../syntax/ast.js';
import { quoteIdentifier } from '../syntax/keywords.js';
import type { CommonTable, Outline } from './outline/outline.js';
import { withinView } from './outline/survey.js';
import { materializedColumns, namedColumns } from './result-columns.js';
import { mergeDerived, shouldMerge } from './rewrites/merge-derived.js';
import type { BlockScope } from './scope.js';
import { addTable, tableRef, type Leaf } from './tables.js';

/** A resolved query that is about to become an item of FROM. */
export interface Derived {
  readonly query: Query;
  readonly alias: string;
  readonly columnNames?: readonly string[];
  readonly offset: number;
  readonly view?: View;
  readonly cte?: CommonTable;
}

export function resolveDerivedTable(scope: BlockScope, written: ast.DerivedTable, outerJoined: boolean): Leaf {
  const query = scope.nested(scope.outlineOf(written.query), 'derived', written.lateral ? scope : scope.place.outer);
  return addDerived(scope, { ...written, query }, outerJoined);
}

export function resolveView(
  scope: BlockScope,
  written: ast.NamedTable,
  view: View,
  outline: Outline,
  outerJoined: boolean,
): Leaf {
  const { alias = written.name, offset } = checkedMention(written);
  const query = withinView(view, offset, () => scope.nested(outline, 'derived', undefined));
  return addDerived(scope, { query, alias, columnNames: view.columnNames, offset, view }, outerJoined);
}

export function resolveCommonTable(
  scope: BlockScope,
  written: ast.NamedTable,
  cte: CommonTable,
  outline: Outline,
  outerJoined: boolean,
): Leaf {
  const { alias = written.name, offset } = checkedMention(written);
  const { name, columnNames } = cte.definition;
  if (cte.recursive && (outline.kind !== 'set' || outline.operator !== 'union')) {
    throw new SqlError(3573, `The recursive CTE '${name}' must be a UNION`, cte.definition.offset);
  }
  // A CTE sees the blocks around its WITH, not those around this reference.
  let owner = scope;
  while (owner.depth > cte.depth && owner.place.parent) owner = owner.place.parent;
  const query = scope.nested(outline, 'derived', owner.place.outer, cte.recursive ? cte : undefined);
  return addDerived(scope, { query, alias, columnNames, offset, cte }, outerJoined);
}

export function resolveSelfReference(
  scope: BlockScope,
  written: ast.NamedTable,
  cte: CommonTable,
  outerJoined: boolean,
): Leaf {
  const { alias = written.name, name, offset } = checkedMention(written);
  const columns = scope.resolution.recursiveColumns.get(cte.id);
  if (!columns) throw new SqlError(3574, `'${name}' must begin with a block that does not mention it`, offset);
  if (outerJoined)
    throw new SqlError(3576, `'${name}' cannot be on the inner side of an outer join in its own definition`, offset);
  const named = namedColumns(columns, name, cte.definition.columnNames, cte.definition.offset);
  const relation = scope.resolution.newRelation(alias, named, { block: scope.number, offset });
  return addTable(scope, tableRef(scope, relation, { kind: 'recursive', cte: cte.id, name }), false);
}

function checkedMention(written: ast.NamedTable): ast.NamedTable {
  const { name, partitions, indexHints, offset } = written;
  if (partitions) throw new SqlError(1747, `'${name}' is not a table, so it has no partitions`, offset);
  const hint = indexHints.find(({ indexes }) => indexes.length > 0);
  if (hint) throw new SqlError(1176, `'${name}' is not a table, so it has no index '${hint.indexes[0]}'`, hint.offset);
  return written;
}

function addDerived(scope: BlockScope, derived: Derived, outerJoined: boolean): Leaf {
  const { resolution } = scope;
  const { query, alias, columnNames, offset, view, cte } = derived;
  const columns = namedColumns(materializedColumns(query), alias, columnNames, offset);
  if (query.kind === 'block' && shouldMerge(scope, derived, query)) {
    traceDerived(scope, derived, { merged: true });
    return mergeDerived(scope, derived, query, columns, outerJoined);
  }
  traceDerived(scope, derived, {
    materialized: true,
    reusing_tmp_table: (cte && resolution.materializedCtes.has(cte.id)) || undefined,
  });
  if (cte) resolution.materializedCtes.add(cte.id);
  if (cte && cte.references > 1) resolution.sharedCtes.add(cte.id);
  resolution.hasMaterialized = true;
  const source: DerivedSource = {
    kind: 'derived',
    query,
    lateral: outerColumns(query).some((column) => scope.relations.includes(column.relation)),
    view: view && { database: resolution.catalog.database, name: view.name },
    renamed: columnNames !== undefined,
    cte: cte && { id: cte.id, name: cte.definition.name, recursive: cte.recursive },
  };
  const relation = resolution.newRelation(alias, columns, { block: scope.number, offset });
  return addTable(scope, tableRef(scope, relation, source), outerJoined);
}

export function traceDerived(
  scope: BlockScope,
  { query, alias, view, cte }: Derived,
  outcome: Record<string, true | undefined>,
): void {
  scope.trace?.item()?.object(view ? 'view' : 'derived', {
    table: (view || cte ? '' : ' ') + quoteIdentifier(alias),
    'select#': firstBlock(query).number,
    ...outcome,
  });
}
