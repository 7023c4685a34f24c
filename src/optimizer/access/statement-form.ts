// Some access methods depend on how the statement was written, before subqueries became joins.
import type { Block, FromItem } from '../../query/query.js';
import type { RangeRequest } from './contract.js';

const writtenTables = (from: readonly FromItem[]): number =>
  from.reduce((count, item) => count + (item.kind === 'table' ? 1 : item.semijoin ? 0 : writtenTables(item.items)), 0);

export const isWrittenOverOneTable = (block: Block): boolean => writtenTables(block.from) === 1;

/** A single-table UPDATE or DELETE, which is planned without the join optimizer. */
export const isPlainChange = ({ command, block }: RangeRequest): boolean =>
  (command === 'update' || command === 'delete') && block.relations.length === 1 && block.number === 1;

/** `DELETE FROM t …`, as against the multi-table form. It reads no index in row-reference order by choice. */
export const isOneTableDelete = ({ command, block }: RangeRequest): boolean =>
  command === 'delete' && isWrittenOverOneTable(block);
