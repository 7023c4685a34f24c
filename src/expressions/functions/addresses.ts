import { BINARY } from '../../values/collations.js';
import { fromHex, toHex } from '../../values/encoding.js';
import { BOOLEAN, UNSIGNED_BIGINT } from '../../values/type-info.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { bytes, count, freshText, NULLABLE, ownText, scalar } from './signature.js';

const COMPATIBLE_PREFIX = '\0'.repeat(12);
const MAPPED_PREFIX = `${'\0'.repeat(10)}\xff\xff`;

function octetsOf(source: string): number[] | null {
  if (!/^\d{1,3}(\.\d{1,3}){0,3}$/.test(source)) return null;
  const octets = source.split('.').map(Number);
  return octets.every((octet) => octet < 256) ? octets : null;
}

/** A short form keeps its last number last: `127.1` is 127.0.0.1. */
function addressNumber(source: string): number | null {
  const octets = octetsOf(source);
  return octets && octets.reduce((sum, octet, at) => sum + octet * (at === octets.length - 1 ? 1 : 256 ** (3 - at)), 0);
}

function parseV4(source: string): string | null {
  const octets = octetsOf(source);
  return octets?.length === 4 ? String.fromCharCode(...octets) : null;
}

function parseV6(source: string): string | null {
  const split = source.lastIndexOf(':') + 1;
  const embedded = parseV4(source.slice(split));
  const plain = embedded === null ? source : source.slice(0, split) + toHex(embedded).replace(/.{4}/, '$&:');
  const halves = plain.split('::').map((half) => (half === '' ? [] : half.split(':')));
  const missing = 8 - halves.flat().length;
  if (halves.length > 2 || (halves.length === 2 ? missing < 1 : missing !== 0)) return null;
  const groups = [...halves[0], ...Array<string>(missing).fill('0'), ...(halves[1] ?? [])];
  if (!groups.every((group) => /^[0-9a-f]{1,4}$/i.test(group))) return null;
  return fromHex(groups.map((group) => group.padStart(4, '0')).join(''));
}

const formatV4 = (address: string): string => Array.from(address, (byte) => byte.charCodeAt(0)).join('.');

function formatAddress(address: string): string | null {
  if (address.length !== 16) return address.length === 4 ? formatV4(address) : null;
  if (address.startsWith(MAPPED_PREFIX)) return `::ffff:${formatV4(address.slice(12))}`;
  if (address.startsWith(COMPATIBLE_PREFIX) && !address.startsWith('\0\0', 12))
    return `::${formatV4(address.slice(12))}`;
  const groups = (toHex(address).match(/.{4}/g) ?? []).map((group) => parseInt(group, 16).toString(16));
  const padded = `:${groups.join(':')}:`;
  const longestGap = (padded.match(/:(?:0:)+/g) ?? []).reduce(
    (longest, gap) => (gap.length > longest.length ? gap : longest),
    '',
  );
  return (longestGap ? padded.replace(longestGap, '::') : padded).replace(/^:(?!:)|(?<!:):$/g, '');
}

const addressTest = (holds: (source: string) => boolean): FunctionDefinition =>
  scalar([bytes], BOOLEAN, (source) => Number(holds(source)), { predicate: true });

export const ADDRESS_FUNCTIONS: FunctionFamily = {
  inet6_aton: scalar([ownText], freshText(16, BINARY), (source) => parseV4(source) ?? parseV6(source), NULLABLE),
  inet6_ntoa: scalar([bytes], freshText(39), formatAddress, NULLABLE),
  inet_aton: scalar([ownText], UNSIGNED_BIGINT, addressNumber, NULLABLE),
  inet_ntoa: scalar(
    [count],
    freshText(31),
    (address) => (address >= 0 && address < 2 ** 32 ? formatV4(fromHex(address.toString(16).padStart(8, '0'))) : null),
    NULLABLE,
  ),
  is_ipv4: addressTest((source) => parseV4(source) !== null),
  is_ipv4_compat: addressTest((address) => address.length === 16 && address.startsWith(COMPATIBLE_PREFIX)),
  is_ipv4_mapped: addressTest((address) => address.length === 16 && address.startsWith(MAPPED_PREFIX)),
  is_ipv6: addressTest((source) => parseV6(source) !== null),
};
