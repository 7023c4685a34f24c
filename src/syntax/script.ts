import {
  BACKTICK,
  closingQuote,
  endOfLine,
  isQuote,
  isSpace,
  isWordCharacter,
  SLASH,
  startsLineComment,
} from './characters.js';

export interface ScriptStatement {
  /** Without its delimiter and the plain comments before it. */
  readonly text: string;
  /** Where `text` starts in the script. */
  readonly offset: number;
}

const DELIMITER_COMMAND = /delimiter[ \t]+(\S+)/iy;
const ROUTINE_HEAD = /^create\s+(?:or\s+replace\s+)?(?:definer\s*=\s*\S+\s+)?(?:trigger|procedure|function|event)\s/i;
const BLOCK_WORD = /begin\b|case\b|end\b(?:\s+(if|loop|while|repeat|case)\b)?/iy;

/**
 * Splits a script as the `mysql` client does, DELIMITER included. A routine's BEGIN … END stays whole even without
 * DELIMITER, since migration tools need none. An unclosed quote or comment runs to the end, for the lexer to report.
 */
export function* splitScript(script: string): Generator<ScriptStatement> {
  let delimiter = ';';
  for (let at = skipBlank(script, 0); at < script.length; at = skipBlank(script, at)) {
    DELIMITER_COMMAND.lastIndex = at;
    const command = DELIMITER_COMMAND.exec(script);
    if (command) {
      delimiter = command[1];
      at = endOfLine(script, at);
      continue;
    }
    const end = endOfStatement(script, at, delimiter);
    if (end > at) yield { text: script.slice(at, end), offset: at };
    at = end + delimiter.length;
  }
}

/** A version comment is not one: it holds SQL. */
const startsPlainComment = (script: string, at: number): boolean =>
  script.startsWith('/*', at) && script[at + 2] !== '!';

function skipBlank(script: string, at: number): number {
  while (at < script.length) {
    if (isSpace(script.charCodeAt(at))) at++;
    else if (startsLineComment(script, at)) at = endOfLine(script, at);
    else if (startsPlainComment(script, at) && script.includes('*/', at + 2)) at = endOfComment(script, at);
    else break;
  }
  return at;
}

function endOfComment(script: string, at: number): number {
  const close = script.indexOf('*/', at + 2);
  return close < 0 ? script.length : close + 2;
}

function endOfStatement(script: string, start: number, delimiter: string): number {
  const first = delimiter.charCodeAt(0);
  const hasBlocks = delimiter === ';' && ROUTINE_HEAD.test(script.slice(start, start + 400));
  let openBlocks = 0;
  for (let at = start; at < script.length;) {
    const code = script.charCodeAt(at);
    if (code === first && openBlocks <= 0 && script.startsWith(delimiter, at)) return at;
    if (isQuote(code)) at = closingQuote(script, at, code !== BACKTICK) + 1 || script.length;
    else if (code === SLASH && startsPlainComment(script, at)) at = endOfComment(script, at);
    else if (startsLineComment(script, at)) at = endOfLine(script, at);
    else if (hasBlocks && isWordCharacter(code)) {
      const { change, end } = readBlockWord(script, at);
      openBlocks += change;
      at = end;
    } else at++;
  }
  return script.length;
}

/** How the word at `at` changes the number of open BEGIN and CASE blocks, and where it ends. */
function readBlockWord(script: string, at: number): { change: number; end: number } {
  BLOCK_WORD.lastIndex = at;
  const match = '.@'.includes(script[at - 1]) ? null : BLOCK_WORD.exec(script);
  if (!match) {
    while (isWordCharacter(script.charCodeAt(at))) at++;
    return { change: 0, end: at };
  }
  const closes = (match[1] ?? 'case').toLowerCase() === 'case' ? -1 : 0;
  return { change: /^end/i.test(match[0]) ? closes : 1, end: BLOCK_WORD.lastIndex };
}
