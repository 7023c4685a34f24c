import { hashKeyFor, type HashKey } from '../../values/compare.js';
import type { Value } from '../../values/value.js';
import { comparedType, comparedValue, toleranceOf } from '../compared-value.js';
import { comparedAs } from '../comparison-type.js';
import type { Evaluator } from '../environment.js';
import type { ComparedAs, Expr, InList } from '../expression.js';
import type { Compiler } from '../functions/definition.js';
import { negation } from './logic.js';
import { remembered } from './remembered.js';
import { rowOperand, rowOrder } from './row-comparisons.js';

/** Whether a value that is not NULL is among some of the list's items; null if one of those is NULL. */
type Search = (value: Value) => boolean | null;

export function compileInList(node: InList, compiler: Compiler): Evaluator {
  const [operand, ...items] = node.args;
  const contains = (operand.type.kind === 'row' ? searchRows : searchScalars)(operand, items, compiler);
  return node.negated ? negation(contains) : contains;
}

function searchScalars(operand: Expr, items: readonly Expr[], compiler: Compiler): Evaluator {
  const read = compiler.value(operand);
  const searches: Search[] = [];
  // Each item is compared in its own way, so constants go in one hash set for each way.
  const sets = new Map<unknown, { keys: Set<HashKey>; keyOf: (value: Value) => HashKey }>();
  let notFound: 0 | null = 0;
  for (const item of items) {
    const constant = compiler.constant(item);
    if (constant === null) {
      notFound = null;
      continue;
    }
    const as = comparedAs(operand, item, 'in');
    if (constant === undefined || toleranceOf(operand, item, as) > 0) {
      searches.push(searchItem(operand, item, compiler));
      continue;
    }
    const way = as.kind === 'string' ? as.collation : as.kind;
    let set = sets.get(way);
    if (!set) {
      sets.set(way, (set = { keys: new Set(), keyOf: hashKeyFor(comparedType(as)) }));
      searches.push(searchSet(operand, as, set.keys));
    }
    set.keys.add(set.keyOf(comparedValue(item, as).convert(constant)));
  }
  return () => {
    const value = read();
    if (value === null) return null;
    let result = notFound;
    for (let at = 0; at < searches.length; at++) {
      const found = searches[at](value);
      if (found) return 1;
      if (found === null) result = null;
    }
    return result;
  };
}

function searchSet(operand: Expr, as: ComparedAs, keys: ReadonlySet<HashKey>): Search {
  const { convert, type } = comparedValue(operand, as);
  const keyOf = hashKeyFor(type);
  if (as.kind === 'integer') return (value) => keys.has(value as HashKey);
  const search = (value: Value): boolean => keys.has(keyOf(convert(value)));
  return as.kind === 'string' ? remembered(search) : search;
}

function searchItem(operand: Expr, item: Expr, compiler: Compiler): Search {
  const read = compiler.value(item);
  const order = compiler.comparer(operand, item);
  return (value) => {
    const other = read();
    return other === null ? null : order(value, other) === 0;
  };
}

function searchRows(operand: Expr, items: readonly Expr[], compiler: Compiler): Evaluator {
  const left = rowOperand(operand, compiler);
  const candidates = items.map((item) => {
    const right = rowOperand(item, compiler);
    const constant = right.elements.every((element) => compiler.constant(element) !== undefined) && right.read();
    return { read: constant ? () => constant : right.read, order: rowOrder(left, right, 'skip', compiler) };
  });
  return () => {
    const row = left.read();
    let result: 0 | null = 0;
    for (const { read, order } of candidates) {
      const sign = order(row, read());
      if (sign === 0) return 1;
      if (sign === null) result = null;
    }
    return result;
  };
}
