/**
 * The syntax tree. It is faithful to the text: nothing is rewritten, and names keep their case.
 * Every `offset` is where the node starts in the parsed text, in UTF-16 code units.
 */
export type * from './ast/data-types.js';
export type * from './ast/expressions.js';
export type * from './ast/hints.js';
export type * from './ast/queries.js';
export type * from './ast/statements.js';
