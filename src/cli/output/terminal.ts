// Everything that reaches the terminal passes through here, since names, SQL and data may hold control characters.
import type { Warning } from '../../support/warnings.js';

/** Control characters, line separators and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;
const COMBINING = /[\p{Mn}\u200b-\u200d]/gu;
const PARAGRAPH_WIDTH = 100;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** The text on one line, with whatever could steer a terminal spelled out. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (character) =>
    character === '\t' ? ' ' : character === '\n' ? '\\n' : escaped(character),
  );

export const oneLine = (text: string): string => text.trim().replace(/\s+/g, ' ');

export const textWidth = (text: string): number =>
  [...text].length + (text.match(WIDE)?.length ?? 0) - (text.match(COMBINING)?.length ?? 0);

export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** JSON itself escapes only the first 32 control characters. */
export function printJson(value: unknown): void {
  const text = JSON.stringify(value, undefined, 2);
  process.stdout.write(
    `${text.replace(UNPRINTABLE, (character) => (character === '\n' ? character : escaped(character)))}\n`,
  );
}

export function printNote(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export function printWarnings(warnings: readonly Warning[]): void {
  for (const { message } of warnings) printNote(`warning: ${message}`);
}

/** Breaks a text into lines. `lead` starts the first, and the others are indented as far. */
export function paragraph(lead: string, text: string): string[] {
  const lines: string[] = [];
  let line = '';
  for (const word of text.split(' ')) {
    const isFull = line !== '' && lead.length + line.length + word.length >= PARAGRAPH_WIDTH;
    if (isFull) lines.push(line);
    line = isFull || line === '' ? word : `${line} ${word}`;
  }
  return [...lines, line].map((each, at) => (at === 0 ? lead : ' '.repeat(lead.length)) + each);
}
