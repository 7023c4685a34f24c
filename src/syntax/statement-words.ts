import { didYouMean } from '../support/suggest.js';
import type { Cursor } from './cursor.js';

/** The words that a MySQL statement can start with. */
export const STATEMENT_WORDS: ReadonlySet<string> = new Set(
  `select insert update delete replace with table values create alter drop rename use analyze begin binlog cache call
change check checksum clone commit deallocate desc describe do execute explain flush get grant handler help import
install kill load lock optimize prepare purge release repair reset resignal restart revoke rollback savepoint set show
shutdown signal start stop truncate uninstall unlock xa`.split(/\s/),
);

export function failUnknownStatement(cursor: Cursor): never {
  const words = [...STATEMENT_WORDS].map((word) => word.toUpperCase());
  return cursor.fail('a statement', didYouMean(cursor.token.key, words));
}
