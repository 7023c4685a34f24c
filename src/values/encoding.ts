import { charsetNamed } from './charsets.js';

const NOT_ASCII = /[\u0080-\uffff]/;
const NOT_ASCII_CHARACTERS = /[\u0080-\u{10ffff}]/gu;
const SURROGATE = /[\ud800-\udfff]/;
const BEYOND_BMP = /[\u{10000}-\u{10ffff}]/gu;
/** MySQL's latin1 is Windows-1252, which differs from Unicode only in these 32 places. */
const LATIN1_CONTROLS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export const isAscii = (text: string): boolean => !NOT_ASCII.test(text);

/** Whether some character takes two code units, so that positions in the JavaScript string are not characters. */
const hasSurrogates = (text: string): boolean => SURROGATE.test(text);

export const characterCount = (text: string): number => (hasSurrogates(text) ? Array.from(text).length : text.length);

/** As `slice`, counting characters. */
export const sliceCharacters = (text: string, start: number, end?: number): string =>
  hasSurrogates(text) ? Array.from(text).slice(start, end).join('') : text.slice(start, end);

export function trimTrailingSpaces(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 32) end--;
  return end === text.length ? text : text.slice(0, end);
}

const upperHalves = new Map<string, string | undefined>([['ascii', '']]);

/** The characters of the bytes 128 to 255, for the one-byte character sets whose repertoire is known. */
function upperHalf(charset: string): string | undefined {
  if (!upperHalves.has(charset)) {
    const bytes = Buffer.from(Array.from({ length: 128 }, (_, low) => 128 + low));
    const encoding = charsetNamed(charset)?.encoding;
    const latin1 = charset === 'latin1' ? LATIN1_CONTROLS + bytes.toString('latin1', 32) : undefined;
    upperHalves.set(charset, encoding ? new TextDecoder(encoding).decode(bytes) : latin1);
  }
  return upperHalves.get(charset);
}

/** The text with `?` for each character that the character set lacks. */
export function restrictTo(charset: string, text: string): string {
  if (charset === 'utf8mb4' || charset === 'binary' || isAscii(text)) return text;
  if (charset === 'utf8mb3' || charset === 'ucs2') return text.replace(BEYOND_BMP, '?');
  const half = upperHalf(charset);
  if (half === undefined) return text;
  return text.replace(NOT_ASCII_CHARACTERS, (character) => (half.includes(character) ? character : '?'));
}

export const canHold = (charset: string, text: string): boolean => restrictTo(charset, text) === text;

function encodeUtf32(text: string): Buffer {
  const characters = Array.from(text);
  const bytes = Buffer.alloc(characters.length * 4);
  characters.forEach((character, at) => bytes.writeUInt32BE(character.codePointAt(0) ?? 0, at * 4));
  return bytes;
}

/** The text's bytes, one code unit each. Legacy character sets without a known table are taken as UTF-8. */
export function encodeText(text: string, charset: string): string {
  if (charset === 'binary') return text;
  if (charset === 'utf16le') return Buffer.from(text, 'utf16le').toString('latin1');
  if (charset === 'utf16' || charset === 'ucs2') return Buffer.from(text, 'utf16le').swap16().toString('latin1');
  if (charset === 'utf32') return encodeUtf32(text).toString('latin1');
  if (isAscii(text)) return text;
  const half = upperHalf(charset);
  if (half === undefined) return Buffer.from(text, 'utf8').toString('latin1');
  return text.replace(NOT_ASCII_CHARACTERS, (character) =>
    half.includes(character) ? String.fromCharCode(128 + half.indexOf(character)) : '?',
  );
}

function decodeWide(bytes: string, width: number, bigEndian: boolean): string {
  const buffer = Buffer.from(bytes.padStart(Math.ceil(bytes.length / width) * width, '\0'), 'latin1');
  if (width === 2) return (bigEndian ? buffer.swap16() : buffer).toString('utf16le');
  let text = '';
  for (let at = 0; at < buffer.length; at += 4) {
    const point = buffer.readUInt32BE(at);
    text += point > 0x10ffff ? '?' : String.fromCodePoint(point);
  }
  return text;
}

/** The inverse of `encodeText`. Malformed bytes do not survive a round trip. */
export function decodeText(bytes: string, charset: string): string {
  if (charset === 'binary') return bytes;
  if (charset === 'utf32') return decodeWide(bytes, 4, true);
  if (charset.startsWith('utf16') || charset === 'ucs2') return decodeWide(bytes, 2, charset !== 'utf16le');
  if (isAscii(bytes)) return bytes;
  const half = upperHalf(charset);
  if (half === undefined) return Buffer.from(bytes, 'latin1').toString('utf8');
  return bytes.replace(NOT_ASCII_CHARACTERS, (byte) => half[byte.charCodeAt(0) - 128] ?? '?');
}

export const byteLength = (text: string, charset: string): number => encodeText(text, charset).length;

/** Upper-case hex of a string of bytes. */
export const toHex = (bytes: string): string => Buffer.from(bytes, 'latin1').toString('hex').toUpperCase();

/** The bytes that hex digits spell; an odd count has a zero put in front. */
export const fromHex = (digits: string): string =>
  Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, 'hex').toString('latin1');
