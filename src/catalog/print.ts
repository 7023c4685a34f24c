import { quoteIdentifierIfNeeded as quoted } from '../syntax/keywords.js';

export interface PrintedKeyPart {
  readonly column: { readonly name: string };
  readonly prefix?: number;
  readonly descending: boolean;
}

const printPart = ({ column, prefix, descending }: PrintedKeyPart): string =>
  `${quoted(column.name)}${prefix === undefined ? '' : `(${prefix})`}${descending ? ' DESC' : ''}`;

export const createIndexDdl = (table: string, index: string, parts: readonly PrintedKeyPart[]): string =>
  `CREATE INDEX ${quoted(index)} ON ${quoted(table)} (${parts.map(printPart).join(', ')})`;

export const dropIndexDdl = (table: string, index: string): string => `DROP INDEX ${quoted(index)} ON ${quoted(table)}`;
