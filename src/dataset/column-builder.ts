import { BINARY } from '../values/collations.js';
import type { SqlType } from '../values/types.js';
import type { Value } from '../values/value.js';
import {
  dictionaryEncoding,
  dictionaryText,
  dictionaryValue,
  isText,
  numberCodec,
  type NumberCodec,
} from './codecs.js';
import { DictionaryBuilder } from './dictionary-builder.js';
import { LARGEST_CODE, plainType, sharedCodes, type ColumnImage } from './layout.js';
import { scannerFor, type Scanner } from './literal-scanners.js';
import { NumberList } from './number-list.js';

const SPACE = 0x20;
const NULL_UNITS = -Infinity;

/** Collects one column's values. It holds numbers while they are exact as doubles, and otherwise a dictionary. */
export class ColumnBuilder {
  /** Numbers in the type's units, or dictionary codes. */
  private readonly entries = new NumberList();
  private codec: NumberCodec | undefined;
  private dictionary: DictionaryBuilder | undefined;
  private readonly scanNumber: Scanner;
  private readonly scanQuoted: Scanner;
  private readonly holdsText: boolean;

  constructor(
    private readonly name: string,
    private readonly type: SqlType,
  ) {
    this.codec = numberCodec(type);
    this.dictionary = this.codec ? undefined : new DictionaryBuilder();
    this.scanNumber = scannerFor(type, false);
    this.scanQuoted = scannerFor(type, true);
    this.holdsText = isText(type) || type.kind === 'json';
  }

  /** Takes an unquoted literal if it is plainly a value of the type. */
  tryNumber(bytes: Uint8Array, from: number, to: number): boolean {
    return this.codec !== undefined && this.tryUnits(this.scanNumber(bytes, from, to));
  }

  /** Takes a string, in UTF-8 or for a binary column as it is, if it is plainly a value of the type. */
  tryString(bytes: Uint8Array, from: number, to: number): boolean {
    const { dictionary } = this;
    if (!dictionary) return this.tryUnits(this.scanQuoted(bytes, from, to));
    if (!this.holdsText) return false;
    const code = dictionary.find(bytes, from, to);
    if (code === 0 && !this.fitsAsItIs(bytes, from, to)) return false;
    this.entries.push(code || dictionary.addMissed(bytes, from, to));
    return true;
  }

  /** `value` is already of the column's type. */
  add(value: Value): void {
    if (value === null) return this.entries.push(NULL_UNITS);
    if (this.codec) {
      const units = this.codec.encode(value);
      if (this.type.kind === 'float' || Number.isSafeInteger(units)) return this.entries.push(units);
      this.switchToDictionary(this.codec);
    }
    this.entries.push(this.codeOf(value));
  }

  /** Undefined for a row that has no value yet. */
  valueAt(row: number): Value | undefined {
    if (row >= this.entries.length) return undefined;
    const entry = this.entries.get(row);
    if (entry === NULL_UNITS) return null;
    const text = this.dictionary?.bytesOf(entry).toString(dictionaryEncoding(this.type));
    return text === undefined ? this.codec?.decode(entry) : dictionaryValue(text, this.type);
  }

  /** The greatest value so far of an integer column, or 0. `from` skips the rows already looked at. */
  greatestSince(from: number): number {
    let greatest = 0;
    for (let at = from; at < this.entries.length; at++) greatest = Math.max(greatest, this.entries.get(at));
    return this.codec ? greatest : Infinity;
  }

  finish(): ColumnImage {
    const { entries, dictionary } = this;
    const { length } = entries;
    const { least, greatest } = dictionary ? { least: 1, greatest: dictionary.size } : this.bounds();
    const narrow = dictionary !== undefined || (this.type.kind !== 'float' && greatest - least < LARGEST_CODE);
    const base = narrow ? least - 1 : 0;
    const codes = sharedCodes(length, narrow ? greatest - base : Infinity);
    for (let at = 0; at < length; at++) {
      const entry = entries.get(at);
      codes[at] = narrow && entry === NULL_UNITS ? 0 : entry - base;
    }
    return { name: this.name, type: plainType(this.type), codes, base, dictionary: dictionary?.finish() };
  }

  private bounds(): { least: number; greatest: number } {
    let least = Infinity;
    let greatest = -Infinity;
    for (let at = 0; at < this.entries.length; at++) {
      const units = this.entries.get(at);
      if (units > greatest) greatest = units;
      if (units < least && units !== NULL_UNITS) least = units;
    }
    return least === Infinity ? { least: 1, greatest: 1 } : { least, greatest };
  }

  private tryUnits(units: number): boolean {
    if (Number.isNaN(units)) return false;
    this.entries.push(units);
    return true;
  }

  private codeOf(value: Value): number {
    const bytes = Buffer.from(dictionaryText(value, this.type), dictionaryEncoding(this.type));
    return (this.dictionary ??= new DictionaryBuilder()).add(bytes);
  }

  private switchToDictionary(codec: NumberCodec): void {
    this.codec = undefined;
    for (let at = 0; at < this.entries.length; at++) {
      const units = this.entries.get(at);
      if (units !== NULL_UNITS) this.entries.set(at, this.codeOf(codec.decode(units)));
    }
  }

  private fitsAsItIs(bytes: Uint8Array, from: number, to: number): boolean {
    const { type } = this;
    if (type.kind !== 'string' || to - from > type.length) return false;
    if (type.collation === BINARY) return type.storage !== 'fixed' || to - from === type.length;
    if (type.storage === 'fixed' && to > from && bytes[to - 1] === SPACE) return false;
    for (let at = from; at < to; at++) if (bytes[at] > 0x7f) return false;
    return true;
  }
}
