// Propagates the equalities that form no set to the other comparisons of their AND.
//
//   upper(s) = 'A' AND t > upper(s)   →   upper(s) = 'A' AND t > 'A'
import { literal } from '../../expressions/build.js';
import { literalValue } from '../../expressions/compile.js';
import type { ComparedAs, Comparison, Expr, Literal } from '../../expressions/expression.js';
import { printExpr, TRACE_STYLE } from '../../expressions/print.js';
import { isDeterministic, isLiteralConstant, unwrap } from '../../expressions/properties.js';
import { forEachExpr, mapArgs, sameExpr, withArgs } from '../../expressions/walk.js';
import { classOf, collationOf, isTemporal } from '../../values/type-info.js';
import type { Collation } from '../../values/types.js';

/** `subject = constant`, with the constant evaluated. */
interface Fact {
  readonly equality: Comparison;
  readonly subject: Expr;
  readonly constant: Literal;
}

function factOf(predicate: Expr): Fact | undefined {
  if (predicate.kind !== 'comparison' || (predicate.operator !== '=' && predicate.operator !== '<=>')) return undefined;
  const position = predicate.args.findIndex(isLiteralConstant);
  if (position < 0 || predicate.comparedAs.kind === 'row' || predicate.injectedBy !== undefined) return undefined;
  const written = predicate.args[position];
  const subject = predicate.args[1 - position];
  if (classOf(subject.type) !== classOf(written.type) || isTemporal(written.type)) return undefined;
  if (isLiteralConstant(subject) || !isDeterministic(subject)) return undefined;
  if (written.kind === 'literal') return { equality: predicate, subject, constant: written };
  const value = literalValue(written);
  if (value === undefined) return undefined;
  const constant = literal(value, written.type);
  return { equality: { ...predicate, args: predicate.args.with(position, constant) }, subject, constant };
}

/** A constant in another character set was converted to the comparison's collation. */
function collationIn(operand: Expr, as: ComparedAs): Collation {
  const own = collationOf(operand.type);
  return as.kind === 'string' && as.collation.charset !== own.charset && isLiteralConstant(operand)
    ? as.collation
    : own;
}

function comparesAlike({ equality, constant }: Fact, target: Comparison, opposite: Expr): boolean {
  const [source, as] = [equality.comparedAs, target.comparedAs];
  if (source.kind !== 'string' || as.kind !== 'string') return source.kind === as.kind;
  return source.collation === as.collation && collationIn(constant, source) === collationIn(opposite, as);
}

function apply(fact: Fact, predicate: Expr): Expr {
  if (predicate.kind === 'and' || predicate.kind === 'or') return mapArgs(predicate, (arg) => apply(fact, arg));
  if (predicate.kind !== 'comparison' || predicate.injectedBy !== undefined) return predicate;
  const { args } = predicate;
  const position = sameExpr(args[1], fact.subject) ? 1 : sameExpr(args[0], fact.subject) ? 0 : -1;
  if (position < 0 || !comparesAlike(fact, predicate, args[1 - position])) return predicate;
  return { ...predicate, args: args.with(position, fact.constant) };
}

/** The positions of the parts of an AND that may compare an expression. */
type PartFinder = (subject: Expr) => Iterable<number>;

/** Beyond this many parts, trying each for every equality costs more than indexing them. */
const FEW_PARTS = 32;

function partFinder(parts: readonly Expr[]): PartFinder {
  if (parts.length <= FEW_PARTS) return () => parts.keys();
  const keyOf = (operand: Expr): string => printExpr(unwrap(operand), TRACE_STYLE);
  const byOperand = new Map<string, Set<number>>();
  parts.forEach((part, at) =>
    forEachExpr(part, (node) => {
      if (node.kind !== 'comparison') return;
      for (const key of node.args.map(keyOf)) byOperand.set(key, (byOperand.get(key) ?? new Set<number>()).add(at));
    }),
  );
  return (subject) => byOperand.get(keyOf(subject)) ?? [];
}

export function propagateConstants(condition: Expr): Expr {
  if (condition.kind === 'or') return mapArgs(condition, propagateConstants);
  if (condition.kind !== 'and') return condition;
  const parts = condition.args.slice();
  // A part that changes may have become an equality with a constant, so it is visited again.
  const pending = parts.map((_, at) => at);
  let mentioning: PartFinder | undefined;
  for (const at of pending) {
    const fact = factOf(parts[at]);
    parts[at] = fact?.equality ?? propagateConstants(parts[at]);
    if (!fact) continue;
    mentioning ??= partFinder(parts);
    for (const other of mentioning(fact.subject)) {
      const changed = other === at ? parts[at] : apply(fact, parts[other]);
      if (changed !== parts[other] && other < at) pending.push(other);
      parts[other] = changed;
    }
  }
  return withArgs(condition, parts);
}
