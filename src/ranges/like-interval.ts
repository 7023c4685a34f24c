// `col LIKE 'ab%'` lies between 'ab' padded with the collation's least character and with its greatest.
import type { KeyPart } from '../catalog/catalog.js';
import { BINARY } from '../values/collations.js';
import { byteLength, trimTrailingSpaces } from '../values/encoding.js';
import type { Collation, StringType } from '../values/types.js';
import { interval, point, type Interval } from './intervals.js';

const LAST_CODE_POINT = '\u{10ffff}';

const isFullUnicode = ({ name }: Collation): boolean => name.includes('_0900_') || name.includes('_unicode_520_');

function leastCharacter({ name }: Collation): string {
  return name.includes('_unicode_') ? '\t' : '\0';
}

function greatestCharacter(collation: Collation): string {
  if (collation.maxBytes === 1) return '\xff';
  return isFullUnicode(collation) && collation.maxBytes === 4 ? LAST_CODE_POINT : '\uffff';
}

/** Without padding, the prefix alone already sorts before all that starts with it. */
const padsLowerEnd = (collation: Collation): boolean => collation.padSpace && !collation.name.endsWith('_bin');

interface Prefixes {
  low: string;
  high: string;
  characters: number;
  /** A wildcard ended the prefix, so anything may follow. */
  open: boolean;
}

function readPrefixes(pattern: string, escape: string, collation: Collation, length: number): Prefixes {
  const prefixes: Prefixes = { low: '', high: '', characters: 0, open: false };
  const characters = Array.from(pattern);
  for (let at = 0; at < characters.length && prefixes.characters < length; at++, prefixes.characters++) {
    const escaped = characters[at] === escape && at + 1 < characters.length;
    const character = characters[escaped ? ++at : at];
    const anyOne = !escaped && character === '_';
    if ((!escaped && character === '%') || (anyOne && collation.maxBytes > 1)) return { ...prefixes, open: true };
    prefixes.low += anyOne ? leastCharacter(collation) : character;
    prefixes.high += anyOne ? greatestCharacter(collation) : character;
  }
  return prefixes;
}

/** VARCHAR is padded to its characters, and CHAR to its bytes. */
function padding(prefix: string, characters: number, pad: string, type: StringType, length: number): string {
  const { charset, maxBytes } = type.collation;
  if (type.storage !== 'fixed' || maxBytes === 1) return pad.repeat(length - characters);
  return pad.repeat(Math.floor((length * maxBytes - byteLength(prefix, charset)) / byteLength(pad, charset)));
}

/** Undefined for a pattern that starts with a wildcard. */
export function likeInterval(part: KeyPart, type: StringType, pattern: string, escape: string): Interval | undefined {
  if (pattern.startsWith('%') || pattern.startsWith('_')) return undefined;
  const { collation } = type;
  const length = part.prefix ?? type.length;
  const { low, high, characters, open } = readPrefixes(pattern, escape, collation, length);
  const bound = (text: string) => {
    if (type.storage !== 'fixed') return { value: text, open: false };
    return { value: collation === BINARY ? text.padEnd(length, '\0') : trimTrailingSpaces(text), open: false };
  };
  if (!open) return low === high ? point(bound(low)) : interval(bound(low), bound(high));
  const least = padsLowerEnd(collation) ? padding(low, characters, leastCharacter(collation), type, length) : '';
  const greatest = padding(high, characters, greatestCharacter(collation), type, length);
  return interval(bound(low + least), { ...bound(high + greatest), padded: true });
}
