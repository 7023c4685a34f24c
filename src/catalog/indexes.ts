import { SqlError } from '../support/errors.js';
import { keyBytes } from '../values/type-info.js';
import type { Column, Index, KeyPart } from './catalog.js';
import type { TableDraft } from './columns.js';
import type { IndexDefinition } from './definition.js';
import { isUnknownFunction } from './expressions.js';
import { buildKeyParts, isArrayPart } from './key-parts.js';
import { checkDistinctNames, checkName, PRIMARY, sameName } from './names.js';

export const MAX_KEY_PARTS = 16;
export const MAX_KEY_BYTES = 3072;

interface Candidate {
  readonly definition: IndexDefinition;
  readonly parts: readonly KeyPart[];
}

const isUnique = ({ definition }: Candidate): boolean => definition.type === 'primary' || definition.type === 'unique';
const isVirtual = (column: Column): boolean => column.generated?.stored === false;
const sumOf = (parts: readonly KeyPart[], bytes: (part: KeyPart) => number): number =>
  parts.reduce((sum, part) => sum + bytes(part), 0);

/** What counts against the limit on a key's size: its values, without NULL flags and lengths. */
function valueBytes({ column: { type }, prefix }: Pick<KeyPart, 'column' | 'prefix'>): number {
  return type.kind === 'string' ? (prefix ?? type.length) * type.collation.maxBytes : keyBytes(type);
}

/** A table's indexes in MySQL's order, and the one that holds its rows. */
export function buildIndexes(
  definitions: readonly IndexDefinition[],
  table: TableDraft,
): { indexes: Index[]; primaryKey?: Index } {
  const [, second] = definitions.filter((index) => index.type === 'primary');
  if (second) throw new SqlError(1068, `Table '${table.relation.alias}' already has a primary key`, second.offset);
  checkDistinctNames(definitions, 1061, 'an index');
  const candidates = definitions.flatMap((definition) => buildCandidate(definition, table) ?? []);
  candidates.sort((a, b) => rank(a) - rank(b));
  const primary = candidates.find(canBePrimary);
  if (primary && !primary.definition.visible) {
    throw new SqlError(
      3522,
      `Index '${primary.definition.name}' is the primary key, and cannot be invisible`,
      primary.definition.offset,
    );
  }
  const indexes = candidates.map((candidate, number) => buildIndex(candidate, number, primary));
  return { indexes, primaryKey: primary && indexes[candidates.indexOf(primary)] };
}

function buildCandidate(definition: IndexDefinition, table: TableDraft): Candidate | undefined {
  try {
    checkDefinition(definition);
    const candidate = { definition, parts: buildKeyParts(definition, table) };
    checkParts(candidate);
    return candidate;
  } catch (error) {
    // MariaDB enforces a unique key of any length through a hash, which no query can use.
    const isLongUnique =
      definition.usingHash && error instanceof SqlError && (error.errno === 1170 || error.errno === 1071);
    if (!isLongUnique && !isUnknownFunction(error)) throw error;
    table.warnings.add(
      'skipped-index',
      `Index '${definition.name}' of table '${table.relation.alias}' is left out: ${error.message}`,
    );
    return undefined;
  }
}

function checkDefinition({ name, type, parts, offset }: IndexDefinition): void {
  checkName(name, 1280, offset);
  if (type !== 'primary' && sameName(name, PRIMARY))
    throw new SqlError(1280, 'Only the primary key can be named PRIMARY', offset);
  if (parts.length > MAX_KEY_PARTS)
    throw new SqlError(1070, `An index can have at most ${MAX_KEY_PARTS} parts`, offset);
  if (parts.filter(isArrayPart).length > 1)
    throw new SqlError(1235, 'An index can have only one multi-valued part', offset);
}

function checkParts({ definition: { name, type, offset }, parts }: Candidate): void {
  const repeated = parts.find((part, at) => parts.findIndex((other) => other.column === part.column) < at);
  if (repeated) throw new SqlError(1060, `Index '${name}' lists column '${repeated.column.name}' twice`, offset);
  if (type === 'primary' && parts.some((part) => isVirtual(part.column))) {
    throw new SqlError(3106, 'A primary key cannot include a virtual column', offset);
  }
  const bytes = type === 'fulltext' ? 0 : sumOf(parts, valueBytes);
  if (bytes > MAX_KEY_BYTES)
    throw new SqlError(1071, `Index '${name}' takes ${bytes} bytes, and the most is ${MAX_KEY_BYTES}`, offset);
}

/** Each trait sends an index further back than all the traits after it together. */
function rank(candidate: Candidate): number {
  const { definition, parts } = candidate;
  const unique = isUnique(candidate);
  const traits = [
    definition.type !== 'primary',
    !unique,
    unique && parts.some((part) => part.column.nullable),
    unique && parts.some((part) => part.prefix !== undefined),
    definition.type === 'fulltext',
    parts.some((part) => isVirtual(part.column)),
  ];
  return traits.reduce((sum, trait) => sum * 2 + Number(trait), 0);
}

const canBePrimary = ({ definition, parts }: Candidate): boolean =>
  definition.type === 'primary' ||
  (definition.type === 'unique' &&
    parts.every(({ column, prefix }) => !column.nullable && prefix === undefined && !isVirtual(column)));

function buildIndex(candidate: Candidate, number: number, primary: Candidate | undefined): Index {
  const { definition, parts } = candidate;
  const kind =
    definition.type === 'fulltext' ? 'fulltext' : parts[0].column.type.kind === 'geometry' ? 'spatial' : 'btree';
  const unique = isUnique(candidate);
  return {
    name: definition.name,
    number,
    kind,
    unique,
    visible: definition.visible,
    multiValued: definition.parts.some(isArrayPart),
    parts,
    extendedParts: primary && !unique && kind === 'btree' ? extend(parts, primary.parts) : parts,
    keyBytes: sumOf(parts, (part) => part.bytes),
  };
}

function extend(parts: readonly KeyPart[], primaryParts: readonly KeyPart[]): KeyPart[] {
  const extended = [...parts];
  for (const part of primaryParts) {
    if (parts.some(({ column, prefix }) => column === part.column && (prefix ?? Infinity) >= (part.prefix ?? Infinity)))
      continue;
    if (extended.length === MAX_KEY_PARTS || sumOf(extended, valueBytes) + valueBytes(part) > MAX_KEY_BYTES) break;
    extended.push(part);
  }
  return extended;
}
