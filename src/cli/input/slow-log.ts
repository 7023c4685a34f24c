// Reads the slow query log of MySQL, Percona Server or MariaDB.
import { type ScriptStatement, splitScript } from '../../syntax/script.js';

export interface LoggedStatement extends ScriptStatement {
  readonly seconds: number;
  readonly database?: string;
}

/** An entry's run of `#` lines, or the banner that the server writes each time it opens the log. */
const HEADER =
  /^(?:# (?:Time|User@Host|Query_time):.*(?:\r?\n#.*)*|\S.*, Version: .* started with:\s*\nTcp port:.*\s*\nTime\s+Id\s+Command.*)/gim;

export const isSlowLog = (text: string): boolean => /^# Query_time:/im.test(text);

/** Each entry is split apart from the others, so that one that was cut short spoils only itself. */
export function* readSlowLog(text: string): Generator<LoggedStatement> {
  const headers = [...text.matchAll(HEADER)];
  let database: string | undefined;
  for (const [at, { 0: header, index }] of headers.entries()) {
    const start = index + header.length;
    const seconds = Number(/Query_time: *([\d.]+)/i.exec(header)?.[1] ?? 0);
    database = /\bSchema: (\S+)/.exec(header)?.[1] ?? database;
    for (const statement of splitScript(text.slice(start, headers.at(at + 1)?.index))) {
      const used = /^use\s+`?([^`]+?)`?\s*$/i.exec(statement.text);
      if (used) database = used[1];
      else yield { text: statement.text, offset: start + statement.offset, seconds, database };
    }
  }
}
