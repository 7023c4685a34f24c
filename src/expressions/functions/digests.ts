import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { SqlError } from '../../support/errors.js';
import { BINARY, SYSTEM_COLLATION } from '../../values/collations.js';
import { fromHex, toHex } from '../../values/encoding.js';
import { canonical } from '../../values/integer.js';
import { BOOLEAN, integerType, UNSIGNED_BIGINT } from '../../values/type-info.js';
import type { FunctionFamily } from './definition.js';
import { bytes, count, freshText, NULLABLE, optional, ownText, scalar } from './signature.js';

const UUID = /^(?:[0-9a-f]{32}|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})$/i;
const CRC_POLYNOMIAL = 0xedb88320;

const digest = (algorithm: string, source: string): string =>
  createHash(algorithm).update(source, 'latin1').digest('hex');

function crc32(source: string): number {
  let crc = -1;
  for (let at = 0; at < source.length; at++) {
    crc ^= source.charCodeAt(at);
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
  }
  return ~crc >>> 0;
}

/** The 32 digits of a UUID, which may be written with dashes, or with dashes and braces. */
function uuidDigits(source: string): string | undefined {
  const bare = source.replace(/^\{(.{36})\}$/, '$1');
  return UUID.test(bare) ? bare.replaceAll('-', '') : undefined;
}

/** Swapping puts the slowly changing part of the time first, which suits an index. */
function uuidToBytes(source: string, swap: number): string {
  const digits = uuidDigits(source);
  if (digits === undefined) throw new SqlError(1411, `'${source.slice(0, 60)}' is not a UUID`);
  return fromHex(swap ? digits.replace(/(.{8})(.{4})(.{4})/, '$3$2$1') : digits);
}

function bytesToUuid(source: string, swap: number): string {
  if (source.length !== 16) throw new SqlError(1411, 'A binary UUID has 16 bytes');
  const digits = toHex(source).toLowerCase();
  return (swap ? digits.replace(/(.{4})(.{4})(.{8})/, '$3$2$1') : digits).replace(
    /(.{8})(.{4})(.{4})(.{4})/,
    '$1-$2-$3-$4-',
  );
}

function someBytes(length: number): string {
  if (length < 1 || length > 1024) throw new SqlError(1690, 'RANDOM_BYTES gives from 1 to 1024 bytes');
  return randomBytes(length).toString('latin1');
}

export const DIGEST_FUNCTIONS: FunctionFamily = {
  bin_to_uuid: scalar([bytes, optional(count, 0)], freshText(36), bytesToUuid, NULLABLE),
  crc32: scalar([bytes], integerType(10, true), crc32),
  is_uuid: scalar([ownText], BOOLEAN, (source) => Number(uuidDigits(source) !== undefined), {
    nullable: true,
    predicate: true,
  }),
  md5: scalar([bytes], freshText(32), (source) => digest('md5', source), NULLABLE),
  random_bytes: scalar([count], freshText(1024, BINARY), someBytes, { nullable: true, varies: 'row' }),
  sha: scalar([bytes], freshText(40), (source) => digest('sha1', source), NULLABLE),
  sha2: scalar(
    [bytes, count],
    freshText(128),
    (source, bits) => ([0, 224, 256, 384, 512].includes(bits) ? digest(`sha${bits || 256}`, source) : null),
    NULLABLE,
  ),
  uuid: scalar([], freshText(36, SYSTEM_COLLATION), () => randomUUID(), { nullable: true, varies: 'row' }),
  uuid_short: scalar([], UNSIGNED_BIGINT, () => canonical(randomBytes(8).readBigUInt64BE()), { varies: 'row' }),
  uuid_to_bin: scalar([ownText, optional(count, 0)], freshText(16, BINARY), uuidToBytes, NULLABLE),
};
