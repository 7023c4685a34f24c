import { SqlError, unsupported } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { ExplainPrefix, ParsedStatement, Statement } from './ast.js';
import { Cursor } from './cursor.js';
import { parseDelete, parseInsert, parseUpdate } from './grammar/changes.js';
import { parseQueryAfter, parseWith } from './grammar/queries.js';
import { DEFAULT_MAX_NESTING } from './lexer.js';
import { failUnknownStatement, STATEMENT_WORDS } from './statement-words.js';

const NO_MODES: ReadonlySet<string> = new Set();
const QUERY_STARTS = new Set(['select', '(', 'values', 'table']);

/** Parses one SELECT, INSERT, REPLACE, UPDATE or DELETE, with an optional EXPLAIN before it and `;` after it. */
export function parseStatement(sql: string, sqlMode = NO_MODES, maxNesting = DEFAULT_MAX_NESTING): ParsedStatement {
  const cursor = new Cursor(sql, { sqlMode, maxNesting });
  if (cursor.atKind('end')) throw new SqlError(1065, 'The statement is empty', 0);
  const explain = parseExplainPrefix(cursor);
  const statement = parseBody(cursor);
  const isClosed = cursor.at(';');
  while (cursor.at(';')) cursor.next();
  cursor.acceptAll('\\', 'g');
  if (!cursor.atKind('end')) {
    cursor.fail('the end of the statement', isClosed ? '; give one statement at a time' : '');
  }
  const { parameterCount, settingHints, warnings } = cursor;
  return { statement, explain, parameterCount, settingHints, warnings };
}

function parseExplainPrefix(cursor: Cursor): ExplainPrefix | undefined {
  if (!cursor.acceptOneOf(['explain', 'describe', 'desc'])) return undefined;
  const analyze = cursor.accept('analyze');
  if (!cursor.acceptAll('format', '=')) return { analyze };
  const { offset } = cursor;
  const format = cursor.nameOrString().toLowerCase();
  if (format === 'traditional' || format === 'json' || format === 'tree') return { analyze, format };
  throw new SqlError(
    1791,
    `EXPLAIN has no format '${format}'${didYouMean(format, ['TRADITIONAL', 'JSON', 'TREE'])}`,
    offset,
  );
}

function parseBody(cursor: Cursor): Statement {
  const { offset } = cursor;
  if (cursor.at('insert') || cursor.at('replace')) return parseInsert(cursor);
  const withClause = parseWith(cursor);
  if (cursor.at('update')) return parseUpdate(cursor, offset, withClause);
  if (cursor.at('delete')) return parseDelete(cursor, offset, withClause);
  const { key } = cursor.token;
  if (withClause || QUERY_STARTS.has(key)) return parseQueryAfter(cursor, offset, withClause);
  if (!STATEMENT_WORDS.has(key)) failUnknownStatement(cursor);
  throw unsupported(`${key.toUpperCase()} here: only SELECT, INSERT, REPLACE, UPDATE and DELETE have plans`, offset);
}
