import type { CastType, DataType, DataTypeName } from '../ast.js';
import { type Cursor, wordMap } from '../cursor.js';
import { parseText } from './literals.js';

const SPATIAL_TYPES = [
  'geometry',
  'point',
  'linestring',
  'polygon',
  'multipoint',
  'multilinestring',
  'multipolygon',
  'geometrycollection',
  'geomcollection',
].map((word) => [word, 'geometry'] as const);

const spelledAsNamed = <const Name extends string>(names: readonly Name[]) =>
  names.map((name) => [name, name] as const);

const TYPE_NAMES = new Map<string, DataTypeName>([
  ...spelledAsNamed([
    'tinyint',
    'smallint',
    'mediumint',
    'int',
    'bigint',
    'decimal',
    'float',
    'double',
    'bit',
    'date',
    'datetime',
    'timestamp',
    'time',
    'year',
    'char',
    'varchar',
    'tinytext',
    'text',
    'mediumtext',
    'longtext',
    'binary',
    'varbinary',
    'tinyblob',
    'blob',
    'mediumblob',
    'longblob',
    'enum',
    'set',
    'json',
  ]),
  ...wordMap({
    int1: 'tinyint',
    int2: 'smallint',
    int3: 'mediumint',
    middleint: 'mediumint',
    int4: 'int',
    integer: 'int',
    int8: 'bigint',
    dec: 'decimal',
    numeric: 'decimal',
    fixed: 'decimal',
    float4: 'float',
    float8: 'double',
    character: 'char',
    nchar: 'char',
    varcharacter: 'varchar',
    nvarchar: 'varchar',
  }),
  ...SPATIAL_TYPES,
]);

const CAST_TYPE_NAMES = new Map<string, CastType['name']>([
  ...spelledAsNamed([
    'signed',
    'unsigned',
    'decimal',
    'float',
    'double',
    'date',
    'datetime',
    'time',
    'year',
    'char',
    'binary',
    'json',
  ]),
  ...wordMap({ dec: 'decimal', character: 'char', nchar: 'char' }),
  ...SPATIAL_TYPES,
]);

/** MariaDB's own types, as the bytes that hold them. */
const MARIADB_BINARY_LENGTHS = wordMap({ uuid: 16, inet4: 4, inet6: 16 });

const CHARSET_SHORTHANDS = wordMap({ ascii: 'latin1', unicode: 'ucs2', byte: 'binary' });
const NATIONAL_WORDS = new Set(['national', 'nchar', 'nvarchar']);

export function parseDataType(cursor: Cursor): DataType {
  const { offset } = cursor;
  if (cursor.acceptOneOf(['bool', 'boolean'])) return { offset, name: 'tinyint', length: 1 };
  const binaryLength = cursor.acceptFrom(MARIADB_BINARY_LENGTHS);
  if (binaryLength) return { offset, name: 'binary', length: binaryLength };
  const national = acceptNational(cursor);
  const name = parseTypeName(cursor);
  const members = name === 'enum' || name === 'set' ? cursor.parenthesizedList(parseText) : undefined;
  if ((name === 'varchar' || name === 'varbinary') && !cursor.at('(')) cursor.fail('a length in parentheses');
  return {
    offset,
    name,
    members,
    ...parseSize(cursor),
    ...parseSignedness(cursor),
    ...parseCharsetOptions(cursor, national),
    collation: cursor.accept('collate') ? parseCharsetName(cursor) : undefined,
  };
}

export function parseCastType(cursor: Cursor): CastType {
  const { offset } = cursor;
  const national = acceptNational(cursor);
  const name =
    acceptReal(cursor) ??
    cursor.acceptFrom(CAST_TYPE_NAMES) ??
    cursor.fail('a cast type (such as SIGNED, CHAR or DATE)');
  if (name === 'signed' || name === 'unsigned') {
    cursor.acceptOneOf(['int', 'integer']);
    return { offset, name };
  }
  if (name === 'double') cursor.accept('precision');
  return { offset, name, ...parseSize(cursor), ...(name === 'char' && parseCharsetOptions(cursor, national)) };
}

/** The name of a character set or a collation. */
export function parseCharsetName(cursor: Cursor): string {
  return cursor.accept('binary') ? 'binary' : cursor.nameOrString().toLowerCase();
}

export const acceptCharsetKeyword = (cursor: Cursor): boolean =>
  cursor.accept('charset') || cursor.acceptAll('character', 'set') || cursor.acceptAll('char', 'set');

/** Gives the national character set if the type asks for it. */
function acceptNational(cursor: Cursor): string | undefined {
  const charset = NATIONAL_WORDS.has(cursor.token.key) ? 'utf8mb3' : undefined;
  cursor.accept('national');
  return charset;
}

function acceptReal(cursor: Cursor): 'float' | 'double' | undefined {
  if (!cursor.accept('real')) return undefined;
  return cursor.dialect.sqlMode.has('REAL_AS_FLOAT') ? 'float' : 'double';
}

function parseTypeName(cursor: Cursor): DataTypeName {
  if (cursor.accept('long')) {
    if (cursor.accept('varbinary')) return 'mediumblob';
    if (!cursor.accept('varchar')) cursor.acceptAll('char', 'varying');
    return 'mediumtext';
  }
  const name = acceptReal(cursor) ?? cursor.acceptFrom(TYPE_NAMES) ?? cursor.fail('a data type');
  if (name === 'double') cursor.accept('precision');
  return name === 'char' && cursor.acceptOneOf(['varying', 'varchar']) ? 'varchar' : name;
}

function parseSize(cursor: Cursor): Pick<DataType, 'length' | 'scale'> {
  if (!cursor.at('(')) return {};
  return cursor.parenthesized(() => ({
    length: cursor.integer(),
    scale: cursor.accept(',') ? cursor.integer() : undefined,
  }));
}

function parseSignedness(cursor: Cursor): Pick<DataType, 'unsigned' | 'zerofill'> {
  const words = new Set<string>();
  for (let word; (word = cursor.acceptOneOf(['signed', 'unsigned', 'zerofill']));) words.add(word);
  return { unsigned: words.has('unsigned') || words.has('zerofill'), zerofill: words.has('zerofill') };
}

function parseCharsetOptions(cursor: Cursor, implied?: string): Pick<DataType, 'charset' | 'binaryCollation'> {
  const binaryFirst = cursor.accept('binary');
  const charset = acceptCharsetKeyword(cursor) ? parseCharsetName(cursor) : cursor.acceptFrom(CHARSET_SHORTHANDS);
  return { charset: charset ?? implied, binaryCollation: binaryFirst || cursor.accept('binary') };
}
