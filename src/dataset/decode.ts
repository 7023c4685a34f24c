// The one place where a file's bytes become text.
import { isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import { InputError, LimitError } from '../support/errors.js';
import type { Warnings } from '../support/warnings.js';
import { decodeText as decodeCharset } from '../values/encoding.js';

export const DEFAULT_MAX_BYTES = 256 * 1024 * 1024;

export interface DecodeOptions {
  /** A WHATWG label such as `windows-1251` or `shift_jis`. A byte-order mark overrules it. */
  readonly encoding?: string;
  /** The most that the file may hold after decompression. */
  readonly maxBytes?: number;
  /** How much of `maxBytes` earlier files have taken. */
  readonly usedBytes?: number;
  /** What messages call the file. */
  readonly name?: string;
  /** Told when a file is taken to be Windows-1252. */
  readonly warnings?: Warnings;
}

const BYTE_ORDER_MARKS: readonly (readonly [string, string])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const OTHER_FORMATS: readonly (readonly [string, string])[] = [
  ['504b0304', 'a zip archive or an Excel workbook; unpack it, or save it as CSV'],
  ['d0cf11e0', 'an Excel workbook; save it as CSV'],
  ['28b52ffd', 'compressed with zstd; unpack it, or use gzip'],
  ['fd377a585a', 'compressed with xz; unpack it, or use gzip'],
  ['425a6839', 'compressed with bzip2; unpack it, or use gzip'],
];

const SNIFFED_BYTES = 512;
const nameOf = ({ name }: DecodeOptions): string => name ?? 'The file';
const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
const startsWith = (bytes: Buffer, hex: string): boolean => bytes.toString('hex', 0, hex.length / 2) === hex;

function unpack(bytes: Buffer, options: DecodeOptions): Buffer {
  const { maxBytes = DEFAULT_MAX_BYTES, usedBytes = 0 } = options;
  const tooLarge = (): LimitError =>
    new LimitError('size', `${nameOf(options)} takes the data past the limit of ${maxBytes} bytes after decompression`);
  if (!startsWith(bytes, '1f8b')) {
    if (bytes.length > maxBytes - usedBytes) throw tooLarge();
    const format = OTHER_FORMATS.find(([mark]) => startsWith(bytes, mark));
    if (format) throw new InputError(`${nameOf(options)} is ${format[1]}`);
    return bytes;
  }
  try {
    return gunzipSync(bytes, { maxOutputLength: Math.max(1, maxBytes - usedBytes), chunkSize: 1 << 18 });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge();
    throw new InputError(`${nameOf(options)} is gzipped, and damaged or cut short`);
  }
}

/** UTF-16 without a mark shows in its zero bytes, which all fall on one side. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  for (let at = 0; at < length; at++) if (bytes[at] === 0) zeros[at % 2]++;
  if (Math.max(...zeros) <= length / 4 || Math.min(...zeros) > length / 16) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    text += String.fromCodePoint(littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  }
  return text;
}

/** Some releases of Node read this encoding as ISO 8859-1. */
const decodeWindows1252 = (bytes: Buffer): string => decodeCharset(bytes.toString('latin1'), 'latin1');

function decoderFor(encoding: string): (bytes: Buffer) => string {
  if (encoding.startsWith('utf-32')) return (bytes) => decodeUtf32(bytes, encoding.endsWith('le'));
  try {
    const decoder = new TextDecoder(/^utf8mb[34]$/i.test(encoding) ? 'utf-8' : encoding, { fatal: true });
    return decoder.encoding === 'windows-1252' ? decodeWindows1252 : (bytes) => decoder.decode(bytes);
  } catch {
    throw new InputError(
      `Unknown encoding '${encoding}'; use a name such as utf-8, utf-16le, windows-1252 or shift_jis`,
    );
  }
}

/** Bytes that Windows-1252 lacks, runs of accented letters, symbols inside words, and UTF-8's own sequences. */
const UNLIKE_WESTERN_TEXT =
  /[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{3}|[\x80-\xff]{4}|[a-zA-Z][\xa1-\xac\xaf\xb1\xb3\xb6\xb9\xbc-\xbf][a-zA-Z]|[\xc2\xc3][\x80-\xbf]/;

/**
 * Reads bytes of unknown encoding as UTF-8, or else as Windows-1252 if they look like Western text.
 * `line` is where they start in their file.
 */
export function decodeUnmarked(bytes: Buffer, options: DecodeOptions, line = (): number => 1): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const raw = bytes.toString('latin1');
  const doubt = UNLIKE_WESTERN_TEXT.exec(raw);
  if (doubt) {
    const at = line() + raw.slice(0, doubt.index).split('\n').length - 1;
    throw new InputError(
      `${nameOf(options)} is not UTF-8, and line ${at} does not look like Windows-1252 either; name its encoding with the option 'encoding', such as windows-1251 or shift_jis`,
    );
  }
  options.warnings?.add(
    'assumed-encoding',
    `${nameOf(options)} is not UTF-8 and was read as Windows-1252; the option 'encoding' names another`,
  );
  return decodeWindows1252(bytes);
}

export interface FileBytes {
  readonly bytes: Buffer;
  /** The bytes are UTF-8 by a mark or by conversion, whatever the text itself may declare. */
  readonly settled: boolean;
}

/** Decompresses, and converts to UTF-8 where the encoding is known. A dump's binary strings pass through unharmed. */
export function decodeBytes(content: Uint8Array | string, options: DecodeOptions): FileBytes {
  const isString = typeof content === 'string';
  const bytes = unpack(isString ? Buffer.from(content) : asBuffer(content), options);
  const mark = BYTE_ORDER_MARKS.find(([hex]) => startsWith(bytes, hex));
  const body = bytes.subarray((mark?.[0].length ?? 0) / 2);
  const encoding = mark?.[1] ?? (isString ? 'utf-8' : (options.encoding?.toLowerCase() ?? unmarkedUtf16(bytes)));
  if (encoding === undefined || encoding === 'utf-8') return { bytes: body, settled: encoding !== undefined };
  const decode = decoderFor(encoding);
  try {
    return { bytes: Buffer.from(decode(body)), settled: true };
  } catch {
    throw new InputError(`${nameOf(options)} is not valid ${encoding}; the option 'encoding' names another`);
  }
}

/** A file's text: gunzipped, decoded, and without its byte-order mark or a DOS end-of-file mark. */
export function decodeText(content: Uint8Array | string, options: DecodeOptions = {}): string {
  const { bytes, settled } = decodeBytes(content, options);
  if (settled && !isUtf8(bytes))
    throw new InputError(`${nameOf(options)} is not valid UTF-8; the option 'encoding' names another`);
  const text = decodeUnmarked(bytes, options);
  return text.slice(text.startsWith('\uFEFF') ? 1 : 0, text.endsWith('\x1a') ? -1 : undefined);
}
