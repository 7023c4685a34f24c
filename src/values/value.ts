import type { Decimal } from './decimal.js';
import type { JsonValue } from './json.js';

/** A number while it is a safe integer and a bigint only beyond, so `===` and `<` are exact. */
export type Integer = number | bigint;

/**
 * A value carries no type: the SqlType beside it says how to read it.
 *
 * | Type                      | Value                                                                          |
 * | ------------------------- | ------------------------------------------------------------------------------ |
 * | integer, year, bit        | Integer; truth values are 1 and 0                                              |
 * | decimal                   | Decimal                                                                        |
 * | float                     | number                                                                         |
 * | string, geometry          | string; one code unit per byte under the `binary` collation                    |
 * | enum, set                 | the label, or the labels joined by commas                                      |
 * | date, datetime, timestamp | Integer: ordered microseconds on one shared scale, a DATE being its midnight   |
 * | time                      | number: signed microseconds                                                    |
 * | json                      | JsonValue                                                                      |
 */
export type Value = null | Integer | string | Decimal | JsonValue;

export type Row = readonly Value[];
