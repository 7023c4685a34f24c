import type { Expression } from '../ast.js';
import { type Cursor, NONE } from '../cursor.js';
import { parseExpression } from '../grammar/expressions.js';
import type { PartitionClause, PartitioningClause, SchemeClause } from './ast.js';
import { parseOptions } from './options.js';

export function parsePartitioning(cursor: Cursor): PartitioningClause | undefined {
  if (!cursor.acceptAll('partition', 'by')) return undefined;
  return {
    scheme: parseScheme(cursor, 'partitions'),
    subscheme: cursor.acceptAll('subpartition', 'by') ? parseScheme(cursor, 'subpartitions') : undefined,
    partitions: cursor.at('(') && cursor.peek().key === 'partition' ? parsePartitionList(cursor) : NONE,
  };
}

function parseScheme(cursor: Cursor, countWord: 'partitions' | 'subpartitions'): SchemeClause {
  const { offset } = cursor;
  const linear = cursor.accept('linear');
  const method = cursor.expectOneOf(
    linear || countWord === 'subpartitions' ? ['hash', 'key'] : ['range', 'list', 'hash', 'key'],
  );
  if (method === 'key' && cursor.acceptAll('algorithm', '=')) cursor.integer();
  const usesColumns =
    method === 'key' || (method !== 'hash' && cursor.acceptOneOf(['columns', 'fields']) !== undefined);
  return {
    offset,
    method,
    linear,
    expr: usesColumns ? undefined : cursor.parenthesized(parseExpression),
    columns: usesColumns ? cursor.parenthesizedList(() => cursor.name(), method === 'key') : NONE,
    count: cursor.accept(countWord) ? cursor.integer() : undefined,
  };
}

export const parsePartitionList = (cursor: Cursor): PartitionClause[] => cursor.parenthesizedList(parsePartition);

function parsePartition(cursor: Cursor): PartitionClause {
  cursor.expect('partition');
  const identifier = cursor.identifier();
  const lessThan = cursor.acceptAll('values', 'less', 'than') ? parseBounds(cursor) : undefined;
  const values = cursor.acceptAll('values', 'in') ? cursor.parenthesizedList(parseExpression) : undefined;
  parseOptions(cursor);
  return {
    ...identifier,
    lessThan,
    values,
    subpartitions: cursor.at('(') ? cursor.parenthesizedList(parseSubpartition) : NONE,
  };
}

function parseBounds(cursor: Cursor): (Expression | undefined)[] {
  if (cursor.accept('maxvalue')) return [undefined];
  return cursor.parenthesizedList(() => (cursor.accept('maxvalue') ? undefined : parseExpression(cursor)));
}

function parseSubpartition(cursor: Cursor): string {
  cursor.expect('subpartition');
  const name = cursor.nameOrString();
  parseOptions(cursor);
  return name;
}
