import { unsupported } from '../../support/errors.js';
import { aggregateCollations } from '../../values/coercibility.js';
import { comparatorFor } from '../../values/compare.js';
import { textReader } from '../../values/convert.js';
import { byteLength, decodeText, encodeText } from '../../values/encoding.js';
import { jsonObject } from '../../values/json.js';
import { collationOf, GEOMETRY, JSON_TYPE, stringType } from '../../values/type-info.js';
import type { Row, Value } from '../../values/value.js';
import { checkedDocument, checkedKey, jsonOperandReader } from '../functions/json-operands.js';
import {
  argumentCount,
  retainedBytes,
  type AccumulatorContext,
  type Accumulator,
  type AggregateFamily,
  type AggregateUse,
} from './definition.js';

/** Up to this `group_concat_max_len` the result is a VARCHAR, and beyond it a TEXT. */
const LONGEST_VARCHAR = 512;

/** Keeps the rows that `wanted` lets in, and makes the result from them; NULL if there are none. */
function collector(context: AccumulatorContext, finish: (rows: Row[]) => Value, wanted?: (args: Row) => boolean) {
  return (): Accumulator => {
    const rows: Row[] = [];
    return {
      add(args) {
        if (wanted && !wanted(args)) return;
        context.retain(retainedBytes(args));
        rows.push(args.slice());
      },
      result: () => (rows.length === 0 ? null : finish(rows)),
    };
  };
}

/** With DISTINCT and no ORDER BY, the values come out sorted. */
function rowOrder(use: AggregateUse): (a: Row, b: Row) => number {
  const count = argumentCount(use);
  const keys = use.order?.length
    ? use.order.map((direction, at) => ({ at: count + at, sign: direction === 'desc' ? -1 : 1 }))
    : use.args.slice(0, use.distinct ? count : 0).map((_, at) => ({ at, sign: 1 }));
  const comparators = use.args.map((arg) => comparatorFor(arg.type));
  return (a, b) => {
    for (const { at, sign } of keys) {
      const order = comparators[at](a[at], b[at]);
      if (order !== 0) return order * sign;
    }
    return 0;
  };
}

function prepareConcatenation(use: AggregateUse, context: AccumulatorContext): () => Accumulator {
  const collation = collationOf(use.type);
  const readers = use.args.slice(0, argumentCount(use)).map((arg) => textReader(arg.type, collation));
  const order = rowOrder(use);
  const limit = context.settings.group_concat_max_len;
  const finish = (rows: Row[]): string => {
    // Of rows that tie under ORDER BY, MySQL puts the later one first.
    const sorted = use.order?.length ? rows.toReversed().sort(order) : rows.sort(order);
    let text = '';
    for (let at = 0; at < sorted.length && text.length <= limit; at++) {
      text += (at > 0 ? (use.separator ?? ',') : '') + readers.map((read, arg) => read(sorted[at][arg])).join('');
    }
    if (byteLength(text, collation.charset) <= limit) return text;
    return decodeText(encodeText(text, collation.charset).slice(0, limit), collation.charset).replace(/\ufffd$/, '');
  };
  return collector(context, finish, (args) => readers.every((_, at) => args[at] !== null));
}

export const COLLECTING_AGGREGATES: AggregateFamily = {
  group_concat: {
    type(args, { group_concat_max_len: limit }) {
      const { collation, coercibility } = aggregateCollations(
        args.map((arg) => arg.type),
        'group_concat',
      );
      const length = limit <= LONGEST_VARCHAR ? limit : Math.max(limit, 65_535);
      const type = stringType(Math.floor(length / collation.maxBytes), collation, coercibility);
      return limit > LONGEST_VARCHAR && type.storage !== 'blob' ? { ...type, storage: 'blob', length: 65_535 } : type;
    },
    prepare: prepareConcatenation,
  },
  json_arrayagg: {
    type: () => JSON_TYPE,
    prepare({ args }, context) {
      const node = jsonOperandReader(args[0]);
      return collector(context, (rows) => checkedDocument(rows.map(([value]) => node(value))));
    },
  },
  json_objectagg: {
    type: () => JSON_TYPE,
    prepare({ args }, context) {
      const text = textReader(args[0].type);
      const node = jsonOperandReader(args[1]);
      return collector(context, (rows) =>
        checkedDocument(
          jsonObject(rows.map(([key, value]) => [checkedKey(key === null ? null : text(key)), node(value)])),
        ),
      );
    },
  },
  st_collect: {
    type: () => GEOMETRY,
    prepare() {
      throw unsupported('evaluating ST_COLLECT');
    },
  },
};
