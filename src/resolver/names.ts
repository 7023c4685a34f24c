// The columns that a FROM clause, or a part of one, offers by name.
import type { Table } from '../catalog/catalog.js';
import type { Expr, Relation, RelationColumn } from '../expressions/expression.js';
import { SqlError } from '../support/errors.js';
import type * as ast from '../syntax/ast.js';

/** One item of FROM as the text sees it, whether or not it has been merged away. */
export interface Source {
  readonly kind: 'source';
  readonly alias: string;
  readonly database?: string;
  readonly columns: readonly RelationColumn[];
  readonly table?: Table;
  /** The table itself, or those that were merged in its place. */
  readonly relations: readonly Relation[];
  /** A base table, or a merged view. */
  readonly updatable: boolean;
  column(ordinal: number): Expr;
}

export interface SourceColumn {
  readonly source: Source;
  readonly ordinal: number;
}

export interface JoinedNames {
  readonly kind: 'joined';
  /** In the order of `*`. */
  readonly parts: readonly Names[];
  /** The columns of USING or NATURAL, by lower-case name. They hide those of the same name in `parts`. */
  readonly common?: ReadonlyMap<string, SourceColumn>;
}

export type Names = Source | JoinedNames;

export const NO_NAMES: Names = { kind: 'joined', parts: [] };

export const joinedNames = (parts: readonly Names[]): Names =>
  parts.length === 1 ? parts[0] : { kind: 'joined', parts };

export const nameOf = ({ source, ordinal }: SourceColumn): string => source.columns[ordinal].name;

export const writtenName = ({ database, table, name }: ast.ColumnName): string =>
  [database, table, name].filter((part) => part !== undefined).join('.');

const knownOrdinals = new WeakMap<readonly RelationColumn[], Map<string, number>>();

function ordinalIn({ columns, table }: Source, key: string): number | undefined {
  let ordinals = knownOrdinals.get(columns);
  if (!ordinals) {
    ordinals = new Map();
    for (const [ordinal, { name }] of columns.entries()) {
      if (table?.columns[ordinal].visibility !== 'hidden') ordinals.set(name.toLowerCase(), ordinal);
    }
    knownOrdinals.set(columns, ordinals);
  }
  return ordinals.get(key);
}

export const sourcesOf = (names: Names): Source[] =>
  names.kind === 'source' ? [names] : names.parts.flatMap(sourcesOf);

export const isNamed = (source: Source, table: string, database: string | undefined): boolean =>
  source.alias === table && (database === undefined || source.database === database || source.database === '');

/** Undefined if there is no such column; error 1052 if there are two. */
export function findColumn(
  names: Names,
  name: ast.ColumnName,
  key = name.name.toLowerCase(),
): SourceColumn | undefined {
  if (names.kind === 'source') {
    if (name.table !== undefined && !isNamed(names, name.table, name.database)) return undefined;
    const ordinal = ordinalIn(names, key);
    return ordinal === undefined ? undefined : { source: names, ordinal };
  }
  let found = name.table === undefined ? names.common?.get(key) : undefined;
  if (found) return found;
  for (const part of names.parts) {
    const match = findColumn(part, name, key);
    if (match && found) {
      const message = `Column '${name.name}' is ambiguous: both '${found.source.alias}' and '${match.source.alias}' have one`;
      throw new SqlError(1052, message, name.offset);
    }
    found ??= match;
  }
  return found;
}

/** What `*` stands for. */
export function starColumns(names: Names): SourceColumn[] {
  if (names.kind === 'source') {
    const columns = names.columns.map((_, ordinal) => ({ source: names, ordinal }));
    const { table } = names;
    return table ? columns.filter(({ ordinal }) => table.columns[ordinal].visibility === 'visible') : columns;
  }
  const { common, parts } = names;
  const columns = parts.flatMap(starColumns);
  return common
    ? [...common.values(), ...columns.filter((column) => !common.has(nameOf(column).toLowerCase()))]
    : columns;
}

/** The pairs that USING or NATURAL compares, in the order of the left operand's columns. */
export function commonColumns(join: ast.Join, left: Names, right: Names): [SourceColumn, SourceColumn][] {
  const leftColumns = starColumns(left);
  const rightNames = new Set(starColumns(right).map((column) => nameOf(column).toLowerCase()));
  const written =
    join.using ??
    leftColumns
      .map((column) => ({ name: nameOf(column), offset: join.offset }))
      .filter(({ name }) => rightNames.has(name.toLowerCase()));
  const pairs = new Map<string, [SourceColumn, SourceColumn]>();
  for (const { name, offset } of written) {
    const [first, second] = [left, right].map((side) => findColumn(side, { kind: 'column', name, offset }));
    if (!first || !second) throw new SqlError(1054, `USING needs a column '${name}' on both sides of the join`, offset);
    pairs.set(name.toLowerCase(), [first, second]);
  }
  const position = ([{ source, ordinal }]: SourceColumn[]): number =>
    leftColumns.findIndex((column) => column.source === source && column.ordinal === ordinal);
  return [...pairs.values()].sort((a, b) => position(a) - position(b));
}
