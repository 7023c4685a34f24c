import { charsetNamed, isUnicode, type Charset } from './charsets.js';
import { trimTrailingSpaces } from './encoding.js';
import { tailoringOf } from './tailorings.js';
import type { Collation } from './types.js';
import { accentWeights, codeWeights, generalWeights, swedishWeights, unicodeWeights, type Weights } from './weights.js';

const SPACE = 32;
const TILDE = 126;

class WeightedCollation implements Collation {
  readonly charset: string;
  readonly maxBytes: number;
  readonly padSpace: boolean;
  readonly caseSensitive: boolean;
  private readonly weights: Weights;

  constructor(
    readonly name: string,
    charset: Charset,
  ) {
    this.charset = charset.name;
    this.maxBytes = charset.maxBytes;
    this.padSpace = name !== 'binary' && !name.includes('_0900_');
    this.caseSensitive = !name.endsWith('_ci');
    this.weights = weightsOf(name, charset.name);
  }

  compare(a: string, b: string): number {
    if (a === b) return 0;
    const { ascii } = this.weights;
    if (!ascii) return this.compareKeys(a, b);
    const shared = Math.min(a.length, b.length);
    for (let at = 0; at < shared; at++) {
      const left = a.charCodeAt(at);
      const right = b.charCodeAt(at);
      if (left === right) continue;
      if (left < SPACE || left > TILDE || right < SPACE || right > TILDE) return this.compareKeys(a, b);
      if (ascii[left] !== ascii[right]) return ascii[left] < ascii[right] ? -1 : 1;
    }
    if (a.length === b.length) return 0;
    const longer = a.length > shared ? a : b;
    const next = longer.charCodeAt(shared);
    if (next <= SPACE || next > TILDE) return this.compareKeys(a, b);
    return longer === a ? 1 : -1;
  }

  /** Under PAD SPACE a final space stands for the padding, which sorts after tabs and line ends. */
  sortKey(text: string): string {
    return this.weights.key(this.padSpace ? `${trimTrailingSpaces(text)} ` : text);
  }

  equalityKey(text: string): string {
    return this.weights.fold(this.padSpace ? trimTrailingSpaces(text) : text);
  }

  private compareKeys(a: string, b: string): number {
    const left = this.sortKey(a);
    const right = this.sortKey(b);
    return left < right ? -1 : left > right ? 1 : 0;
  }
}

function weightsOf(name: string, charset: string): Weights {
  if (name === 'binary' || name.endsWith('_bin')) return codeWeights(charset);
  const tailoring = tailoringOf(name);
  if (name.endsWith('_as_ci')) return accentWeights(false, tailoring);
  if (!name.endsWith('_ci')) return accentWeights(true, tailoring);
  if (name.includes('_0900_') || name.includes('_520_')) return unicodeWeights(900, tailoring);
  if (name === 'latin1_swedish_ci') return swedishWeights();
  const followsUnicode = isUnicode(charset) ? !name.includes('_general_') : name === 'latin1_german2_ci';
  return followsUnicode ? unicodeWeights(400, tailoring) : generalWeights();
}

const collations = new Map<string, Collation>();

function collationIn(charset: Charset, name: string): Collation {
  let collation = collations.get(name);
  if (!collation) collations.set(name, (collation = new WeightedCollation(name, charset)));
  return collation;
}

const hasVariant = (charset: Charset, variant: string): boolean =>
  variant === 'bin' || charset.variants.includes(variant) || charset.defaultCollation === `${charset.name}_${variant}`;

/** The variant nearest to one of MariaDB's own. */
function nearestVariant(charset: Charset, variant: string): string {
  const padded = variant.replace('nopad_', '').replace(/^(thai_520_w2|myanmar_ci)$/, 'unicode_520_ci');
  const levels = /^uca1400_(?:\w+_)?(a[is]_c[is])$/.exec(padded)?.[1];
  if (levels === undefined) return padded;
  if (charset.name !== 'utf8mb4') return levels.endsWith('cs') ? 'bin' : 'unicode_520_ci';
  return `0900_${levels === 'ai_cs' ? 'as_cs' : levels}`;
}

/** There is one object for each collation, so `===` compares them. */
export function collationNamed(name: string): Collation | undefined {
  const lower = name.toLowerCase();
  const known = collations.get(lower);
  if (known) return known;
  const qualified = lower.startsWith('uca1400_') ? `utf8mb4_${lower}` : lower;
  const split = qualified.indexOf('_');
  const charset = split < 0 ? undefined : charsetNamed(qualified.slice(0, split));
  if (!charset || charset.name === 'binary') return undefined;
  const variant = nearestVariant(charset, qualified.slice(split + 1));
  return hasVariant(charset, variant) ? collationIn(charset, `${charset.name}_${variant}`) : undefined;
}

/** Undefined for an unknown character set. */
export function defaultCollationOf(charsetName: string): Collation | undefined {
  const charset = charsetNamed(charsetName);
  return charset && collationIn(charset, charset.defaultCollation);
}

export const BINARY = defaultCollationOf('binary')!;
export const DEFAULT_COLLATION = defaultCollationOf('utf8mb4')!;
/** That of numbers and temporals when they are read as text. */
export const NUMERIC_COLLATION = defaultCollationOf('latin1')!;
/** That of names the server supplies, such as USER() and DATABASE(). */
export const SYSTEM_COLLATION = defaultCollationOf('utf8mb3')!;

/** The `_bin` collation of the same character set. */
export const binaryCollationOf = (collation: Collation): Collation =>
  collationNamed(`${collation.charset}_bin`) ?? BINARY;

export const JSON_COLLATION = binaryCollationOf(DEFAULT_COLLATION);

export const isBinaryCollation = (collation: Collation): boolean =>
  collation === BINARY || collation.name.endsWith('_bin');

const CONTRACTING = /^utf8mb4_(bs|cs|da|es_trad|hr|hu|ja|lt|nb|nn|sk|sr_latn|zh)_0900/;

/** Whether the optimizer lets a constant stand for a column that equals it under this collation. */
export function allowsPropagation(collation: Collation): boolean {
  const { name, charset } = collation;
  if (collation === DEFAULT_COLLATION || isBinaryCollation(collation)) return true;
  if (name.includes('_0900_')) return !CONTRACTING.test(name);
  if (isUnicode(charset)) return !charset.startsWith('utf8') && name.includes('_general_');
  return name !== 'gb18030_unicode_520_ci' && name !== 'latin1_german2_ci';
}
