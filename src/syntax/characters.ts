export const DOUBLE_QUOTE = 34;
const HASH = 35;
export const QUOTE = 39;
export const OPEN_PARENTHESIS = 40;
export const CLOSE_PARENTHESIS = 41;
export const STAR = 42;
export const PLUS = 43;
export const MINUS = 45;
export const DOT = 46;
export const SLASH = 47;
export const AT_SIGN = 64;
const BACKSLASH = 92;
export const BACKTICK = 96;

export const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** A byte order mark counts, since editors leave one at the start of a file. */
export const isSpace = (code: number): boolean => code === 32 || (code >= 9 && code <= 13) || code === 0xfeff;

export const isQuote = (code: number): boolean => code === QUOTE || code === DOUBLE_QUOTE || code === BACKTICK;

/** Letters, digits, `_`, `$` and everything beyond ASCII. */
export const isWordCharacter = (code: number): boolean =>
  (code >= 97 && code <= 122) ||
  (code >= 65 && code <= 90) ||
  code === 95 ||
  isDigit(code) ||
  code === 36 ||
  code >= 128;

/** `#`, or `--` before a space or a control character. */
export function startsLineComment(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  if (code !== MINUS) return code === HASH;
  return text.charCodeAt(at + 1) === MINUS && (at + 2 === text.length || text.charCodeAt(at + 2) <= 32);
}

export function endOfLine(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

/** The position of the quote that closes the one at `open`, or -1. */
export function closingQuote(text: string, open: number, backslashEscapes: boolean): number {
  const quote = text[open];
  for (let at = text.indexOf(quote, open + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
    let backslashes = 0;
    if (backslashEscapes) while (text.charCodeAt(at - backslashes - 1) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 1) continue;
    if (text[at + 1] !== quote) return at;
    at++;
  }
  return -1;
}

/** `\%` and `\_` keep their backslash, for LIKE to read. */
const ESCAPES = new Map(
  Object.entries({ 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a', '%': '\\%', _: '\\_' }),
);

/** The text between two quotes, with doubled quotes and escapes decoded. */
export function unquote(text: string, open: number, close: number, backslashEscapes: boolean): string {
  const quote = text.charCodeAt(open);
  let decoded = '';
  let from = open + 1;
  for (let at = from; at < close; at++) {
    const code = text.charCodeAt(at);
    if (code !== quote && !(code === BACKSLASH && backslashEscapes)) continue;
    decoded += text.slice(from, at++) + (ESCAPES.get(text[at]) ?? text[at]);
    from = at + 1;
  }
  return decoded + text.slice(from, close);
}
