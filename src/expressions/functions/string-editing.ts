import { BINARY } from '../../values/collations.js';
import { characterCount, isAscii, sliceCharacters, trimTrailingSpaces } from '../../values/encoding.js';
import { collationOf, displayLength } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Call, Expr } from '../expression.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import {
  count,
  freshText,
  isTooLong,
  NULLABLE,
  operandsFrom,
  optional,
  scalar,
  text,
  textFrom,
  writtenInteger,
} from './signature.js';

/** Assumed of a result whose length depends on an operand that is not a literal. */
const UNKNOWN_LENGTH = 2 ** 24;

const lengthOf = (operand: Expr): number => displayLength(operand.type);
const totalLength = (args: readonly Expr[]): number => args.reduce((total, arg) => total + lengthOf(arg), 0);
const writtenLength = (operand: Expr | undefined, otherwise: number): number =>
  Math.max(0, writtenInteger(operand) ?? otherwise);

const likeFirst = ([source]: readonly Expr[]): SqlType => textFrom([source], lengthOf(source), 'a string function');

const endType = ([source, length]: readonly Expr[]): SqlType =>
  textFrom([source], Math.min(lengthOf(source), writtenLength(length, Infinity)), 'a string function');

function substringType([source, start, length]: readonly Expr[]): SqlType {
  const position = writtenInteger(start) ?? 1;
  const whole = lengthOf(source);
  const rest = position < 0 ? (-position > whole ? 0 : -position) : Math.max(0, whole - Math.max(0, position - 1));
  return textFrom([source], Math.min(rest, writtenLength(length, Infinity)), 'substr');
}

function substring(source: string, position: number, length: number): string {
  const start = position < 0 ? characterCount(source) + position : position - 1;
  return start < 0 || length <= 0 ? '' : sliceCharacters(source, start, start + length);
}

function substringIndex(source: string, delimiter: string, occurrences: number): string {
  if (delimiter === '' || occurrences === 0) return '';
  const parts = source.split(delimiter);
  return (occurrences > 0 ? parts.slice(0, occurrences) : parts.slice(occurrences)).join(delimiter);
}

function trim(source: string, unwanted: string, side = 'both'): string {
  let start = 0;
  let end = source.length;
  const step = unwanted.length;
  if (step === 0) return source;
  if (side !== 'trailing') while (source.startsWith(unwanted, start)) start += step;
  if (side !== 'leading') while (end - step >= start && source.endsWith(unwanted, end)) end -= step;
  return source.slice(start, end);
}

function printTrim([source, unwanted]: readonly string[], { modifier }: Call): string {
  if (unwanted === undefined) return `trim(${source})`;
  return `trim(${modifier ? `${modifier} ` : ''}${unwanted} from ${source})`;
}

/** Character by character: a letter never becomes two, and bytes have no case. */
const changeCase = (change: (text: string) => string): FunctionDefinition =>
  scalar(
    [text],
    likeFirst,
    (source, call) => {
      if (collationOf(call.type) === BINARY) return source;
      if (isAscii(source)) return change(source);
      return Array.from(source, (letter) => (change(letter).length === letter.length ? change(letter) : letter)).join(
        '',
      );
    },
    NULLABLE,
  );

const pad = (name: string, join: (source: string, padding: string) => string): FunctionDefinition =>
  scalar(
    [text, count, text],
    ([source, length, filler]) => textFrom([source, filler], writtenLength(length, UNKNOWN_LENGTH), name),
    (source, length, filler) => {
      if (length < 0 || isTooLong(length)) return null;
      const missing = length - characterCount(source);
      if (missing <= 0) return sliceCharacters(source, 0, length);
      if (filler === '') return '';
      return join(source, sliceCharacters(filler.repeat(Math.ceil(missing / characterCount(filler))), 0, missing));
    },
    NULLABLE,
  );

function repeat(source: string, times: number): string | null {
  if (times <= 0 || source === '') return '';
  return isTooLong(source.length * times) ? null : source.repeat(times);
}

/** NULL if the result would be too long. */
export function joinWithinLimit(parts: readonly string[], separator: string): string | null {
  const length = parts.reduce((total, part) => total + part.length + separator.length, -separator.length);
  return isTooLong(length) ? null : parts.join(separator);
}

function insert(source: string, position: number, length: number, added: string): string | null {
  if (position < 1 || position > characterCount(source)) return source;
  const rest = length < 0 ? '' : sliceCharacters(source, position - 1 + length);
  return joinWithinLimit([sliceCharacters(source, 0, position - 1), added, rest], '');
}

function quote(source: string | null): string | null {
  if (source === null) return 'NULL';
  if (isTooLong(source.length)) return null;
  return `'${source.replace(/[\\']/g, '\\$&').replaceAll('\0', '\\0').replaceAll('\x1a', '\\Z')}'`;
}

export const STRING_EDITING_FUNCTIONS: FunctionFamily = {
  concat: {
    arity: [1, Infinity],
    type: (args) => textFrom(args, totalLength(args), 'concat'),
    nullable: true,
    compile(call, compiler) {
      const operands = operandsFrom(0, text, call, compiler);
      return () => {
        let result = '';
        for (const operand of operands) {
          const part = operand();
          if (part === null || isTooLong(result.length + part.length)) return null;
          result += part;
        }
        return result;
      };
    },
  },
  concat_ws: {
    arity: [2, Infinity],
    type: (args) => textFrom(args, totalLength(args) + lengthOf(args[0]) * (args.length - 3), 'concat_ws'),
    nullable: true,
    toleratesNull: true,
    compile(call, compiler) {
      const [separator, ...operands] = operandsFrom(0, text, call, compiler);
      return () => {
        const between = separator();
        return between === null
          ? null
          : joinWithinLimit(
              operands.flatMap((operand) => operand() ?? []),
              between,
            );
      };
    },
  },
  insert: scalar(
    [text, count, count, text],
    ([source, , , added]) => textFrom([source, added], totalLength([source, added]), 'insert'),
    insert,
    NULLABLE,
  ),
  left: scalar([text, count], endType, (source, length) => substring(source, 1, length), NULLABLE),
  lower: changeCase((source) => source.toLowerCase()),
  lpad: pad('lpad', (source, padding) => padding + source),
  ltrim: scalar([text], likeFirst, (source) => trim(source, ' ', 'leading'), NULLABLE),
  quote: {
    arity: [1, 1],
    type: (args) => textFrom(args, Math.max(4, lengthOf(args[0]) * 2 + 2), 'quote'),
    nullable: true,
    toleratesNull: true,
    compile(call, compiler) {
      const [source] = operandsFrom(0, text, call, compiler);
      return () => quote(source());
    },
  },
  repeat: scalar(
    [text, count],
    ([source, times]) => textFrom([source], lengthOf(source) * writtenLength(times, UNKNOWN_LENGTH), 'repeat'),
    repeat,
    NULLABLE,
  ),
  replace: scalar(
    [text, text, text],
    (args) => textFrom(args, lengthOf(args[0]) * Math.max(1, lengthOf(args[2])), 'replace'),
    (source, from, to) => (from === '' ? source : joinWithinLimit(source.split(from), to)),
    NULLABLE,
  ),
  reverse: scalar([text], likeFirst, (source) => Array.from(source).reverse().join(''), NULLABLE),
  right: scalar(
    [text, count],
    endType,
    (source, length) => (length > 0 ? sliceCharacters(source, -length) : ''),
    NULLABLE,
  ),
  rpad: pad('rpad', (source, padding) => source + padding),
  rtrim: scalar([text], likeFirst, trimTrailingSpaces, NULLABLE),
  space: scalar(
    [count],
    ([times]) => freshText(writtenLength(times, UNKNOWN_LENGTH)),
    (times) => repeat(' ', times),
    NULLABLE,
  ),
  substr: scalar([text, count, optional(count, Infinity)], substringType, substring, NULLABLE),
  substring_index: scalar([text, text, count], likeFirst, substringIndex, NULLABLE),
  trim: scalar(
    [text, optional(text, ' ')],
    likeFirst,
    (source, unwanted, call) => trim(source, unwanted, call.modifier),
    {
      nullable: true,
      print: printTrim,
    },
  ),
  upper: changeCase((source) => source.toUpperCase()),
};
