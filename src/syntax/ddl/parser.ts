import { Cursor } from '../cursor.js';
import type { Dialect } from '../lexer.js';
import type { ScriptStatement } from '../script.js';
import type { SchemaStatement } from './ast.js';
import { parseSchemaStatement } from './statements.js';

const ROW_DATA = /^(insert|replace)\s/i;

/**
 * Parses one piece of a split script, with offsets into the whole script. A piece may hold several statements,
 * since SHOW CREATE TABLE prints no delimiter and `;` still separates them after DELIMITER.
 */
export function parseSchemaStatements(
  script: string,
  { text, offset }: ScriptStatement,
  dialect: Dialect,
): SchemaStatement[] {
  if (ROW_DATA.test(text)) return [];
  const cursor = new Cursor(script, dialect, offset, offset + text.length);
  const statements = [];
  while (!cursor.atKind('end')) {
    const statement = parseSchemaStatement(cursor);
    if (statement) statements.push(statement);
    const isSeparated = cursor.accept(';') || cursor.atKind('end') || cursor.at('create');
    if (!isSeparated) cursor.fail('the end of the statement');
  }
  return statements;
}
