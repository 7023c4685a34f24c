import type { Column } from '../../catalog/catalog.js';
import { bindExpression } from '../../expressions/bind.js';
import { compile } from '../../expressions/compile.js';
import { SqlError } from '../../support/errors.js';
import { parseStatement } from '../../syntax/parser.js';
import { Decimal } from '../../values/decimal.js';
import { fromHex } from '../../values/encoding.js';
import { canonical } from '../../values/integer.js';
import {
  decimalType,
  DOUBLE,
  isBinaryString,
  isNumeric,
  LONGBLOB,
  LONGTEXT,
  NULL_TYPE,
  UNSIGNED_BIGINT,
} from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Value } from '../../values/value.js';
import { LOAD_TIME } from '../derived-columns.js';
import type { TableBuilder } from '../table-builder.js';
import { CLOSE, COMMA, DOUBLE_QUOTE, QUOTE, type SqlCursor } from './sql-cursor.js';

const NULL_WORD = Buffer.from('NULL').readUInt32LE();
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const HEX = /^(?:_binary\s*)?(?:0x([\da-f]+)|x'([\da-f]*)')$/i;
const BITS = /^(?:0b([01]{1,64})|b'([01]{1,64})')$/i;

const HEX_DIGITS_IN_A_BIGINT = 16;

const isNumberByte = (byte: number): boolean => byte >= 0x2d && byte <= 0x39 && byte !== 0x2f;
const takesBytes = (type: SqlType): boolean => type.kind === 'bit' || isBinaryString(type);

interface Typed {
  readonly value: Value;
  readonly type: SqlType;
}

/** The other literals that dumps are full of, which are worth keeping from the parser. */
function plainLiteral(sql: string, target: SqlType): Typed | undefined {
  const number = NUMBER.exec(sql);
  if (number?.[1] && Number.isFinite(Number(sql))) return { value: Number(sql), type: DOUBLE };
  const exact = number && !number[1] ? Decimal.parse(sql) : undefined;
  if (exact) return { value: exact, type: decimalType(Infinity, exact.scale) };
  const hex = HEX.exec(sql);
  const digits = hex && (hex[1] ?? hex[2]);
  if (digits !== null && (!isNumeric(target) || digits.length > HEX_DIGITS_IN_A_BIGINT))
    return { value: fromHex(digits), type: LONGBLOB };
  if (digits !== null) return { value: canonical(BigInt(`0x0${digits}`)), type: UNSIGNED_BIGINT };
  const bits = isNumeric(target) ? BITS.exec(sql) : null;
  return bits ? { value: canonical(BigInt(`0b${bits[1] ?? bits[2]}`)), type: UNSIGNED_BIGINT } : undefined;
}

function evaluate(sql: string): Typed {
  const { statement } = parseStatement(`SELECT (${sql}\n)`);
  const item = statement.kind === 'query' && statement.body.kind === 'select' ? statement.body.items[0] : undefined;
  const refuse = (): never => {
    throw new SqlError(1235, `${sql.slice(0, 60)} is not a constant`);
  };
  if (item === undefined || !('expr' in item) || sql.startsWith('@')) return refuse();
  const expr = bindExpression(item.expr, { column: refuse });
  return { value: compile(expr, { column: refuse, now: LOAD_TIME })(), type: expr.type };
}

/** Reads the values of INSERT statements into a table. */
export class InsertedValues {
  constructor(
    private readonly cursor: SqlCursor,
    private readonly decode: (bytes: Buffer) => string,
  ) {}

  read(table: TableBuilder, column: Column): void {
    const { cursor } = this;
    const first = cursor.peek();
    const start = cursor.at;
    if (first === QUOTE || first === DOUBLE_QUOTE ? this.readString(table, column) : this.readBare(table, column))
      return;
    cursor.at = start;
    if (cursor.acceptWord('_BINARY') && cursor.peek() === QUOTE) {
      cursor.string();
      if (this.atValueEnd())
        return table.set(column, cursor.text.toString('latin1', cursor.textFrom, cursor.textTo), LONGBLOB);
    }
    cursor.at = start;
    cursor.skipExpression();
    if (cursor.at === start) throw cursor.error('a value');
    this.readExpression(table, column, this.decode(cursor.bytes.subarray(start, cursor.at)).trim());
  }

  private atValueEnd(): boolean {
    const next = this.cursor.peek();
    return next === COMMA || next === CLOSE;
  }

  private readString(table: TableBuilder, column: Column): boolean {
    const { cursor } = this;
    cursor.string();
    if (!this.atValueEnd()) return false;
    const { text, textFrom, textTo } = cursor;
    if (table.columns[column.ordinal]?.tryString(text, textFrom, textTo) !== false) return true;
    if (takesBytes(column.type)) table.set(column, text.toString('latin1', textFrom, textTo), LONGBLOB);
    else table.set(column, this.decode(text.subarray(textFrom, textTo)), LONGTEXT);
    return true;
  }

  private readBare(table: TableBuilder, column: Column): boolean {
    const { cursor } = this;
    const { bytes, at: from } = cursor;
    let to = from;
    while (to < bytes.length && isNumberByte(bytes[to])) to++;
    const isNull = to === from && to + 4 <= bytes.length && bytes.readUInt32LE(to) === NULL_WORD;
    cursor.at = isNull ? to + 4 : to;
    if (cursor.at === from || !this.atValueEnd()) return false;
    if (!isNull) return table.columns[column.ordinal]?.tryNumber(bytes, from, to) !== false;
    table.set(column, null, NULL_TYPE);
    return true;
  }

  private readExpression(table: TableBuilder, column: Column, sql: string): void {
    if (column.generated || sql.toUpperCase() === 'DEFAULT') return table.setDefault(column);
    const { value, type } = plainLiteral(sql, column.type) ?? table.guarded(column, () => evaluate(sql));
    table.set(column, value, type);
  }
}
