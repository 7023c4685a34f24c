// One item of FROM, other than a join.
import type { Table } from '../catalog/catalog.js';
import { leavesNamed } from '../catalog/partitions.js';
import { column } from '../expressions/build.js';
import type { Relation } from '../expressions/expression.js';
import type { BaseSource, FromItem, TableRef, TableSource } from '../query/query.js';
import { SqlError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type * as ast from '../syntax/ast.js';
import { quoteIdentifier } from '../syntax/keywords.js';
import { resolveTableHints } from './hints/table-hints.js';
import type { Source } from './names.js';
import type { BlockScope } from './scope.js';

export interface Leaf {
  readonly item: FromItem;
  readonly names: Source;
}

export function tableRef(
  scope: BlockScope,
  relation: Relation,
  source: TableSource,
  indexHints?: readonly ast.IndexHint[],
): TableRef {
  const table = source.kind === 'base' ? source.table : undefined;
  const hints = resolveTableHints(scope.resolution, scope.number, relation.alias, table, indexHints);
  return {
    kind: 'table',
    join: 'inner',
    on: undefined,
    straight: false,
    after: undefined,
    relation,
    source,
    hints,
    outerJoined: false,
  };
}

/** Makes a table one of the block's own. `outerJoined`: it is on the inner side of an outer join. */
export function addTable(scope: BlockScope, item: TableRef, outerJoined: boolean): Leaf {
  const { relation, source } = item;
  scope.relations.push(relation);
  const names: Source = {
    kind: 'source',
    alias: relation.alias,
    database: source.kind === 'derived' ? source.view?.database : relation.database,
    columns: relation.columns,
    table: source.kind === 'base' ? source.table : undefined,
    relations: [relation],
    updatable: source.kind === 'base',
    column: (ordinal) => column(relation, ordinal, outerJoined || undefined),
  };
  return { item, names };
}

export function baseTable(scope: BlockScope, written: ast.NamedTable, table: Table): TableRef {
  const origin = { block: scope.number, offset: written.offset, table };
  const relation = scope.resolution.newRelation(written.alias ?? written.name, table.relation.columns, origin);
  const partitions = written.partitions && namedLeaves(table, written.partitions);
  const clauses = partitions || written.indexHints.length > 0 ? printClauses(written) : undefined;
  return tableRef(scope, relation, { kind: 'base', table, partitions, clauses }, written.indexHints);
}

function namedLeaves({ name: tableName, partitioning }: Table, names: readonly ast.Identifier[]): number[] {
  if (!partitioning) throw new SqlError(1747, `Table '${tableName}' has no partitions`, names[0].offset);
  const chosen = names.flatMap(({ name, offset }) => {
    const named = leavesNamed(partitioning, name);
    const known = partitioning.partitions.flatMap((partition) => [partition.name, ...partition.subpartitions]);
    if (named.length > 0) return named;
    throw new SqlError(1735, `Table '${tableName}' has no partition '${name}'${didYouMean(name, known)}`, offset);
  });
  return [...new Set(chosen)].sort((a, b) => a - b);
}

const SCOPES = { join: ' FOR JOIN', order: ' FOR ORDER BY', group: ' FOR GROUP BY' };

function printClauses({ partitions, indexHints }: ast.NamedTable): BaseSource['clauses'] {
  const printIndex = (name: string): string => (name.toUpperCase() === 'PRIMARY' ? 'PRIMARY' : quoteIdentifier(name));
  return {
    partitions: partitions ? ` PARTITION (${partitions.map(({ name }) => quoteIdentifier(name)).join(',')})` : '',
    indexHints: indexHints
      .map(
        ({ action, scope, indexes }) =>
          ` ${action.toUpperCase()} INDEX${scope ? SCOPES[scope] : ''} (${indexes.map(printIndex).join(',')})`,
      )
      .join(''),
  };
}
