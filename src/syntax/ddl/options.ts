import type { Cursor } from '../cursor.js';
import { acceptCharsetKeyword, parseCharsetName } from '../grammar/data-types.js';
import type { TableOptions } from './ast.js';

/** Each takes one value, after an optional `=`. */
const IGNORED_OPTIONS = new Set(
  `algorithm autoextend_size auto_increment avg_row_length checksum comment compression connection delay_key_write
encryption engine_attribute insert_method key_block_size lock max_rows min_rows nodegroup pack_keys page_checksum
password row_format secondary_engine secondary_engine_attribute stats_auto_recalc stats_persistent stats_sample_pages
storage tablespace table_checksum transactional`.split(/\s/),
);

/** The options of a table, a partition or a database. In ALTER TABLE a comma ends them. */
export function parseOptions(cursor: Cursor, commasAllowed = false): TableOptions {
  let options: TableOptions = {};
  for (let option = acceptOption(cursor); option; option = acceptOption(cursor)) {
    options = { ...options, ...option };
    if (commasAllowed) cursor.accept(',');
  }
  return options;
}

function acceptOption(cursor: Cursor): TableOptions | undefined {
  cursor.accept('default');
  if (acceptCharsetKeyword(cursor)) return { charset: parseCharsetValue(cursor) };
  if (cursor.accept('collate')) return { collation: parseCharsetValue(cursor) };
  if (cursor.accept('engine') || cursor.acceptAll('storage', 'engine')) {
    cursor.accept('=');
    return { engine: cursor.nameOrString() };
  }
  if (cursor.acceptAll('with', 'system', 'versioning')) return {};
  if (!acceptIgnoredOptionName(cursor)) return undefined;
  cursor.accept('=');
  if (cursor.atKind('end')) cursor.fail('a value');
  cursor.skipItem();
  return {};
}

function acceptIgnoredOptionName(cursor: Cursor): boolean {
  if (
    cursor.acceptAll('data', 'directory') ||
    cursor.acceptAll('index', 'directory') ||
    cursor.acceptAll('read', 'only')
  )
    return true;
  // MariaDB's engines define options of their own, always with `=`.
  const isOption =
    IGNORED_OPTIONS.has(cursor.token.key) || ((cursor.atName() || cursor.at('union')) && cursor.peek().key === '=');
  if (isOption) cursor.next();
  return isOption;
}

function parseCharsetValue(cursor: Cursor): string | undefined {
  cursor.accept('=');
  return cursor.accept('default') ? undefined : parseCharsetName(cursor);
}
