import type { Expr } from '../expressions/expression.js';
import { SqlError } from '../support/errors.js';
import type { Expression } from '../syntax/ast.js';
import type { KeyPartClause } from '../syntax/ddl/ast.js';
import { BINARY, collationNamed } from '../values/collations.js';
import { isBlobLike, keyBytes } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Column, KeyPart } from './catalog.js';
import { dependsOnlyOnRow, type TableDraft } from './columns.js';
import type { IndexDefinition } from './definition.js';
import { bindOverTable } from './expressions.js';
import { requireNamed } from './names.js';

export const isArrayPart = ({ expr }: KeyPartClause): boolean => expr?.kind === 'cast' && expr.array;

/** The parts of an index. Those that are expressions get hidden columns, which are added to the table. */
export function buildKeyParts(index: IndexDefinition, table: TableDraft): KeyPart[] {
  const hidden: Column[] = [];
  const parts = index.parts.map((clause, position) => {
    const { descending, offset } = clause;
    if (descending && (index.type === 'fulltext' || index.type === 'spatial' || isArrayPart(clause))) {
      throw new SqlError(1221, 'Fulltext, spatial and multi-valued key parts have no order', offset);
    }
    let column: Column;
    if (clause.expr) {
      column = hiddenColumn(clause.expr, index, position, table.columns.length + hidden.length, table);
      hidden.push(column);
    } else
      column = requireNamed(
        table.columns,
        clause.column,
        1072,
        `Table '${table.relation.alias}' has no column`,
        offset,
      );
    const prefix = checkedPrefix(index, column, clause);
    const bytes = index.type === 'fulltext' ? 0 : keyBytes(column.type, prefix) + Number(column.nullable);
    return { column, prefix, descending, bytes };
  });
  table.columns.push(...hidden);
  return parts;
}

/** Checks that the column suits the index, and gives the prefix if it is less than the whole column. */
function checkedPrefix(
  index: IndexDefinition,
  { name, type, nullable }: Column,
  { prefix, offset }: KeyPartClause,
): number | undefined {
  const refuse = (errno: number, reason: string) =>
    new SqlError(errno, `Column '${name}' cannot be in index '${index.name}': ${reason}`, offset);
  if (index.type === 'fulltext') {
    if (type.kind !== 'string' || type.collation === BINARY) throw refuse(1283, 'a fulltext index needs text');
    return undefined;
  }
  if (index.type === 'spatial' || type.kind === 'geometry') {
    if (type.kind !== 'geometry') throw refuse(1687, 'a spatial index needs a geometry');
    if (nullable) throw refuse(1252, 'a spatial index needs it to be NOT NULL');
    return undefined;
  }
  if (type.kind === 'json') throw refuse(3152, 'JSON is indexed through a generated column or an expression');
  if (prefix === undefined) {
    if (isBlobLike(type)) throw refuse(1170, 'a TEXT or BLOB needs a prefix length');
    return undefined;
  }
  if (prefix === 0) throw refuse(1391, 'a prefix cannot be empty');
  if (type.kind !== 'string' || prefix > type.length) throw refuse(1089, 'a prefix needs a string at least that long');
  return prefix === type.length && type.storage !== 'blob' ? undefined : prefix;
}

function hiddenColumn(
  source: Expression,
  index: IndexDefinition,
  position: number,
  ordinal: number,
  { relation }: TableDraft,
): Column {
  const refuse = (errno: number, reason: string) =>
    new SqlError(errno, `Index '${index.name}' cannot hold this expression: ${reason}`, source.offset);
  if (index.type === 'primary') throw refuse(3756, 'a primary key is made of columns');
  if (index.type === 'fulltext' || index.type === 'spatial')
    throw refuse(index.type === 'fulltext' ? 3759 : 3760, `a ${index.type} index is made of columns`);
  if (source.kind === 'column') throw refuse(3762, 'write a plain column without the extra parentheses');

  const array = source.kind === 'cast' && source.array ? source : undefined;
  const bound: Expr = bindOverTable(array ? { ...array, array: false } : source, relation);
  const expr = array ? bindOverTable(array.operand, relation) : bound;
  if (!dependsOnlyOnRow(expr)) throw refuse(3758, 'it must depend on the row alone');
  if (bound.type.kind === 'json' || bound.type.kind === 'geometry')
    throw refuse(3753, 'cast it to a type that can be indexed');
  if (isBlobLike(bound.type)) throw refuse(3757, 'it gives a TEXT or BLOB; cast it to CHAR(n)');
  return {
    name: `!hidden!${index.name}!${position}!0`,
    type: storedType(bound.type, array !== undefined),
    nullable: bound.nullable || array !== undefined,
    ordinal,
    visibility: 'hidden',
    autoIncrement: false,
    default: undefined,
    generated: { expr, stored: false },
  };
}

/** A computed integer no longer than this is stored as an INT. */
const LONGEST_SURE_INT = 9;

/** The strings in a multi-valued index are compared by code, as JSON compares them. */
function storedType(type: SqlType, isElement: boolean): SqlType {
  if (type.kind === 'integer') return { ...type, bytes: type.length > LONGEST_SURE_INT ? 8 : 4 };
  if (type.kind !== 'string') return type;
  const collation = (isElement && type.collation !== BINARY && collationNamed('utf8mb4_0900_bin')) || type.collation;
  return { kind: 'string', storage: 'variable', length: type.length, collation };
}
