import { encodeText, isAscii } from './encoding.js';
import type { Tailoring } from './tailorings.js';

/** How a family of collations orders text, trailing spaces aside. */
export interface Weights {
  /** Equal for strings that weigh the same. */
  fold(text: string): string;
  /** Ordered under JavaScript's `<`. */
  key(text: string): string;
  /** The weight of each printable ASCII character, where one weight a character settles their order. */
  readonly ascii?: Uint8Array;
}

const NOT_PRINTABLE = /[^ -~]/;
/** The most values that are passed as arguments of one call. */
const LONGEST_SPREAD = 1024;
const MARKS = /\p{Mn}/gu;
const SYMBOL = /[\p{P}\p{S}\p{Z}]/u;
const IGNORABLE = /(?![\t-\r])[\p{Cc}\p{Cf}]/u;
const HIGH_UNITS = /[\ud800-\uffff]/g;

/** Applies a rule to each character, remembering the answers for the BMP. */
function perCharacter(rule: (character: string) => string): (text: string) => string {
  const known = new Map<string, string>();
  return (text) => {
    let result = '';
    for (const character of text) {
      let mapped = known.get(character);
      if (mapped === undefined) {
        mapped = rule(character);
        // The last code point pads the upper end of every LIKE range.
        if (character.length === 1 || character === '\u{10ffff}') known.set(character, mapped);
      }
      result += mapped;
    }
    return result;
  };
}

const asciiWeights = (key: (character: string) => string): Uint8Array =>
  Uint8Array.from({ length: 128 }, (_, code) => key(String.fromCharCode(code)).charCodeAt(0));

/** Reads `'ß:ss æ:ae'`. */
const pairs = (text: string): Map<string, string> =>
  new Map(text.match(/\S+/g)?.map((pair) => [pair[0], pair.slice(2)]));

/** Surrogates stand for the highest code points, but are not the highest code units. */
const inCodePointOrder = (text: string): string =>
  text.replace(HIGH_UNITS, (unit) => String.fromCharCode(unit.charCodeAt(0) + (unit < '\ue000' ? 0x2000 : -0x800)));

export function codeWeights(charset: string): Weights {
  const key = charset === 'binary' ? (text: string) => text : (text: string) => encodeText(text, charset);
  return { fold: (text) => text, key: charset.startsWith('utf') ? inCodePointOrder : key, ascii: asciiWeights(String) };
}

function oneWeightEach(rule: (character: string) => string): Weights {
  const foldEach = perCharacter(rule);
  const fold = (text: string): string => (isAscii(text) ? text.toUpperCase() : foldEach(text));
  return { fold, key: fold, ascii: asciiWeights(fold) };
}

function upperBaseLetter(character: string): string {
  if (character.length > 1) return '\ufffd';
  if (character === 'ß') return 'S';
  const hasAccents = character < '\u2000' && character !== 'й' && character !== 'Й';
  const base = hasAccents ? character.normalize('NFD')[0] : character;
  const upper = base.toUpperCase();
  return upper.length === 1 ? upper : base;
}

export const generalWeights = (): Weights => oneWeightEach(upperBaseLetter);

export function swedishWeights(): Weights {
  const special = pairs('Å:[ å:[ Ä:\\ ä:\\ Æ:\\ æ:\\ Ö:] ö:] Ü:Y ü:Y Ð:D ð:D ß:ß ÿ:ÿ');
  return oneWeightEach(
    (character) =>
      special.get(character) ??
      (character >= 'À' && character < 'ÿ' ? upperBaseLetter(character) : upperByte(character)),
  );
}

const upperByte = (character: string): string =>
  isAscii(character) ? character.toUpperCase() : encodeText(character, 'latin1');

const SYMBOLS = '\x80';
const ORDER_900 = `\t\n\v\f\r _-,;:!?.'"()[]{}@*/\\&#%\`^+<=>|~${SYMBOLS}$0123456789abcdefghijklmnopqrstuvwxyz`;
const ORDER_400 = `\t\n\v\f\r \`^_-,;:!?.'"()[]{}@*/\\&#%+<=>|~${SYMBOLS}$0123456789abcdefghijklmnopqrstuvwxyz`;
/** Letters that do not weigh as their decomposition would suggest. */
const EXPANSIONS = 'ß:ss œ:oe ς:σ й:й';
const EXPANSIONS_400 = `${EXPANSIONS} ѓ:ѓ ї:ї ќ:ќ ў:ў`;
const EXPANSIONS_900 = `${EXPANSIONS} ŀ:l æ:ae ø:o đ:d ð:d ł:l ħ:h ґ:г`;
/** Characters of their own that sort right after another. */
const FOLLOWERS =
  'æ:a đ:d ð:đ ħ:h ı:i ł:l ŋ:n ø:o ĸ:q ŧ:t ґ:г ђ:д є:е ѕ:з і:и ј:й љ:л њ:н ћ:т џ:ч ѓ:д ї:и ќ:т ў:у ' +
  `¡:! ¿:? –:- —:- ‘:' ’:' “:" ”:" «:" »:" £:$ ¥:$ €:$`;

const toHiragana = (text: string): string =>
  text.replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));

/** The Unicode collation algorithm's first level, which tells only base letters apart. */
export function unicodeWeights(version: 400 | 900, tailoring: Tailoring): Weights {
  const order = version === 900 ? ORDER_900 : ORDER_400;
  const expansions = pairs(`${version === 900 ? EXPANSIONS_900 : EXPANSIONS_400} ${tailoring.expansions}`);
  for (const letter of pairs(tailoring.followers).keys()) expansions.set(letter, letter);
  const followers = pairs(`${FOLLOWERS} ${tailoring.followers}`);
  const foldEach = perCharacter((character) => {
    if (IGNORABLE.test(character)) return '';
    if (version === 400 && character.length > 1) return '\ufffd';
    const lower = character.toLowerCase();
    const bases = expansions.get(lower) ?? toHiragana(lower.normalize('NFKD').replace(MARKS, '').toLowerCase());
    return Array.from(bases, (base) => expansions.get(base) ?? base).join('');
  });
  const rank = (character: string): string => {
    const position = order.indexOf(character);
    if (position >= 0) return String.fromCharCode(position + 1);
    if (character === '\uffff' || character === '\u{10ffff}') return `\uffff${character}`;
    const leader = followers.get(character);
    if (leader !== undefined) return `${rank(leader)}\uffff${character}`;
    return (SYMBOL.test(character) ? rank(SYMBOLS) : '') + inCodePointOrder(character);
  };
  const rankEach = perCharacter(rank);
  const fold = (text: string): string => (NOT_PRINTABLE.test(text) ? foldEach(text) : text.toLowerCase());
  const ascii = asciiWeights((letter) => rank(letter.toLowerCase()));
  const key = (text: string): string => {
    if (text.length > LONGEST_SPREAD || NOT_PRINTABLE.test(text)) return rankEach(fold(text));
    const codes: number[] = [];
    for (let at = 0; at < text.length; at++) codes.push(ascii[text.charCodeAt(at)]);
    return String.fromCharCode(...codes);
  };
  return { fold, key, ascii };
}

/** Breaks the first level's ties by accents, and then perhaps by case, lower case first. */
export function accentWeights(caseSensitive: boolean, tailoring: Tailoring): Weights {
  const letters = unicodeWeights(900, tailoring);
  const accents = perCharacter((character) =>
    character
      .toLowerCase()
      .normalize('NFD')
      .replace(/\P{Mn}/gu, (base) => (letters.fold(base) === base ? '\x01' : `\x01${base}`))
      // The acute accent sorts before the grave.
      .replaceAll('\u0301', '\x02'),
  );
  const cases = perCharacter((character) =>
    character === character.toLowerCase() ? character.normalize('NFD').replace(MARKS, '') && 'a' : 'b',
  );
  const key = (text: string): string => `${letters.key(text)}\0${accents(text)}\0${caseSensitive ? cases(text) : ''}`;
  return { fold: key, key, ascii: caseSensitive ? undefined : letters.ascii };
}
