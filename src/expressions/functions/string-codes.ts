import { coercibilityOf } from '../../values/coercibility.js';
import { BINARY, SYSTEM_COLLATION } from '../../values/collations.js';
import { MAX_SCALE, type Decimal } from '../../values/decimal.js';
import { roundHalfEven } from '../../values/double.js';
import { decodeText, encodeText, fromHex, sliceCharacters, toHex } from '../../values/encoding.js';
import { asSigned, asUnsigned, clampInteger, MAX_SIGNED, MAX_UNSIGNED, MIN_SIGNED } from '../../values/integer.js';
import { collationOf, displayLength, integerType, isNumeric, isTemporal, BIGINT } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Value } from '../../values/value.js';
import type { Call, Expr } from '../expression.js';
import { charsetCollation } from './casts.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import {
  bytes,
  count,
  decimal,
  freshText,
  integer,
  isTooLong,
  NULLABLE,
  operandsFrom,
  optional,
  ownText,
  refined,
  scalar,
  text,
  textFrom,
  unicodeText,
  type Parameter,
} from './signature.js';

const BASE64_LINE = /.{76}(?=.)/g;
const SOUNDEX_CODES = '01230120022455012623010202';

const byteCount = ([{ type }]: readonly Expr[]): number => displayLength(type) * collationOf(type).maxBytes;

/** A number gives its value in hex, and anything else its bytes. */
const hexDigits: Parameter<string> = (operand, compiler, call) =>
  (isNumeric(operand.type)
    ? refined(integer, (value) => asUnsigned(value).toString(16).toUpperCase())
    : refined(bytes, (source) => (isTooLong(source.length * 2) ? null : toHex(source))))(operand, compiler, call);

/** A BIT value counts as its number here, not as its bytes. */
const numeral: Parameter<string> = (operand, compiler, call) =>
  (operand.type.kind === 'bit' ? refined(integer, String) : ownText)(operand, compiler, call);

/** A negative base stands for a signed number. */
function changeBase(source: string, from: number, to: number): string | null {
  const [fromBase, toBase] = [Math.abs(from), Math.abs(to)];
  if (source === '' || Math.min(fromBase, toBase) < 2 || Math.max(fromBase, toBase) > 36) return null;
  const [, sign, digits] = /^\s*([+-]?)(.*)/s.exec(source) ?? [];
  let size = 0n;
  for (const digit of digits) {
    const worth = parseInt(digit, fromBase);
    if (Number.isNaN(worth) || size > MAX_UNSIGNED) break;
    size = size * BigInt(fromBase) + BigInt(worth);
  }
  const signed = sign === '-' ? -size : size;
  const value = from < 0 ? clampInteger(signed, MIN_SIGNED, MAX_SIGNED) : size > MAX_UNSIGNED ? MAX_UNSIGNED : signed;
  return (to < 0 ? asSigned(value) : asUnsigned(value)).toString(toBase).toUpperCase();
}

const inBase = (base: number): FunctionDefinition =>
  scalar([numeral], freshText(65), (source) => changeBase(source, 10, base), {
    nullable: true,
    print: ([source]) => `conv(${source},10,${base})`,
  });

function separatorsOf(locale: string): { group: string; point: string } {
  const known = /^[a-z]{2}_[a-z]{2}$/i.test(locale);
  const parts = known ? new Intl.NumberFormat(locale.replace('_', '-')).formatToParts(1_000_000.5) : [];
  const part = (type: string): string | undefined => parts.find((each) => each.type === type)?.value;
  return { group: (part('group') ?? ',').trim(), point: part('decimal') ?? '.' };
}

function formatNumber(number: Decimal, places: number, locale: string, call: Call): string {
  const scale = Math.max(0, Math.min(places, MAX_SCALE));
  const isDouble = call.args[0].type.kind === 'float' && scale < number.scale;
  const rounded = isDouble
    ? (roundHalfEven(number.toNumber() * 10 ** scale) / 10 ** scale).toFixed(scale)
    : number.round(scale);
  const [whole, fraction] = rounded.toString().split('.');
  const { group, point } = separatorsOf(locale);
  return whole.replace(/\B(?=(\d{3})+$)/g, group) + (fraction === undefined ? '' : point + fraction);
}

function soundex(source: string): string {
  let code = '';
  let previous = '';
  for (const letter of source.toUpperCase().match(/\p{L}/gu) ?? []) {
    const digit = SOUNDEX_CODES[letter.charCodeAt(0) - 65] ?? '0';
    if (code !== '' && (digit === '0' || digit === previous)) continue;
    code += code === '' ? letter : digit;
    previous = digit;
  }
  return code && code.padEnd(4, '0');
}

function fromBase64(source: string): string | null {
  const digits = source.replace(/\s/g, '');
  return digits.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(digits) ? atob(digits) : null;
}

const char: FunctionDefinition = {
  arity: [1, Infinity],
  type: (args, charset = 'binary') => freshText(args.length * 4, charsetCollation(charset)),
  nullable: true,
  toleratesNull: true,
  print: (args, { modifier }) => `char(${args.join(',')}${modifier ? ` using ${modifier}` : ''})`,
  compile(call, compiler) {
    const asBytes = refined(integer, (code) => fromHex(BigInt.asUintN(32, BigInt(code)).toString(16)));
    const codes = operandsFrom(0, asBytes, call, compiler);
    const { charset } = collationOf(call.type);
    return () => {
      const decoded = decodeText(codes.map((code) => code() ?? '').join(''), charset);
      return decoded.includes('\ufffd') ? null : decoded;
    };
  },
};

/** A function of its operand's type alone. */
const ofType = (type: SqlType, describe: (type: SqlType) => Value): FunctionDefinition => ({
  arity: [1, 1],
  type: () => type,
  nullable: false,
  toleratesNull: true,
  compile({ args }) {
    const answer = describe(args[0].type);
    return () => answer;
  },
});

const shownCollation = (type: SqlType) => (isNumeric(type) || isTemporal(type) ? BINARY : collationOf(type));

export const STRING_CODE_FUNCTIONS: FunctionFamily = {
  ascii: scalar([bytes], integerType(3), (source) => source.charCodeAt(0) || 0),
  bin: inBase(2),
  char,
  charset: ofType(freshText(64, SYSTEM_COLLATION), (type) => shownCollation(type).charset),
  coercibility: ofType(integerType(10), coercibilityOf),
  collation: ofType(freshText(64, SYSTEM_COLLATION), (type) => shownCollation(type).name),
  conv: scalar([numeral, count, count], freshText(65), changeBase, NULLABLE),
  format: scalar(
    [decimal, count, optional(unicodeText, '')],
    ([{ type }]) => freshText(Math.floor((displayLength(type) * 4) / 3) + MAX_SCALE + 2),
    formatNumber,
    NULLABLE,
  ),
  from_base64: scalar([bytes], (args) => freshText(Math.ceil(byteCount(args) * 0.75), BINARY), fromBase64, NULLABLE),
  hex: scalar(
    [hexDigits],
    (args) => freshText(isNumeric(args[0].type) ? 16 : byteCount(args) * 2),
    (digits) => digits,
    NULLABLE,
  ),
  oct: inBase(8),
  ord: scalar([ownText], BIGINT, (source, { args }) =>
    parseInt(`0${toHex(encodeText(sliceCharacters(source, 0, 1), collationOf(args[0].type).charset))}`, 16),
  ),
  soundex: scalar(
    [text],
    (args) => textFrom(args, Math.max(4, displayLength(args[0].type)), 'soundex'),
    soundex,
    NULLABLE,
  ),
  to_base64: scalar(
    [bytes],
    (args) => freshText(Math.floor((Math.ceil(byteCount(args) / 3) * 4 * 77) / 76)),
    (source) => (isTooLong((source.length * 4) / 3) ? null : btoa(source).replace(BASE64_LINE, '$&\n')),
    NULLABLE,
  ),
  unhex: scalar(
    [ownText],
    (args) => freshText(Math.ceil(byteCount(args) / 2), BINARY),
    (digits) => (/^[0-9a-f]*$/i.test(digits) ? fromHex(digits) : null),
    NULLABLE,
  ),
};
