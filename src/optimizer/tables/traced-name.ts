import { printTableForTrace } from '../../query/print.js';
import { quoteIdentifier } from '../../syntax/keywords.js';
import type { JoinTable } from './join-table.js';

/** A table as a trace names it. A materialized semijoin's is not in the query, and goes by its alias. */
export const tracedName = ({ ref, relation }: JoinTable): string =>
  ref ? printTableForTrace(ref) : quoteIdentifier(relation.alias);
