import { SqlError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type * as ast from '../../syntax/ast.js';
import { BIGINT, collationOf, DATE, DATETIME, temporalType } from '../../values/type-info.js';
import { call, cast, isNull, placeholder } from '../build.js';
import { comparedAs } from '../comparison-type.js';
import type { Call, Expr } from '../expression.js';
import { functionNamed, functionNames } from '../functions/registry.js';
import { fractionDigitsOf } from '../functions/signature.js';
import { isRowIndependent } from '../properties.js';
import { AS_TEST, type Binder } from './binder.js';
import { typedLike } from './literals.js';

/** Other spellings of the registry's functions. */
const SYNONYMS = new Map(
  Object.entries({
    ucase: 'upper',
    lcase: 'lower',
    substring: 'substr',
    mid: 'substr',
    character_length: 'char_length',
    octet_length: 'length',
    ceil: 'ceiling',
    power: 'pow',
    sha1: 'sha',
    day: 'dayofmonth',
    current_timestamp: 'now',
    localtime: 'now',
    localtimestamp: 'now',
    current_date: 'curdate',
    current_time: 'curtime',
    schema: 'database',
    session_user: 'user',
    system_user: 'user',
    date_add: 'date_add_interval',
    date_sub: 'date_sub_interval',
    json_merge: 'json_merge_preserve',
  }),
);

/** Functions that are another expression in disguise, or that have syntax of their own. */
const REWRITES = new Map<string, { readonly arity: number; build(args: readonly Expr[]): Expr }>([
  ['date', { arity: 1, build: ([operand]) => cast(operand, DATE) }],
  ['time', { arity: 1, build: ([operand]) => cast(operand, temporalType('time', fractionDigitsOf(operand))) }],
  ['mod', { arity: 2, build: (args) => call('%', args) }],
  ['member of', { arity: 2, build: (args) => call('member of', args) }],
  ['isnull', { arity: 1, build: ([operand]) => isNull(operand) }],
  ['datediff', { arity: 2, build: (args) => call('-', [call('to_days', [args[0]]), call('to_days', [args[1]])]) }],
]);

function checkArity(node: ast.FunctionCall, fewest: number, most: number): void {
  if (node.args.length >= fewest && node.args.length <= most) return;
  const range = most === Infinity ? `at least ${fewest}` : fewest === most ? `${most}` : `${fewest} to ${most}`;
  const noun = (most === Infinity ? fewest : most) === 1 ? 'argument' : 'arguments';
  throw new SqlError(1582, `${node.name.toUpperCase()} takes ${range} ${noun}, not ${node.args.length}`);
}

function bindStoredCall(node: ast.FunctionCall, binder: Binder): Expr {
  const { name } = node;
  const stored = binder.scope.storedFunction?.(name, node.database);
  if (!stored) {
    const callable = [...functionNames()].filter((known) => !functionNamed(known)?.internal);
    const suggestion = didYouMean(name, [...callable, ...SYNONYMS.keys(), ...REWRITES.keys()]);
    throw new SqlError(1305, `There is no function '${name}'${suggestion}`);
  }
  const { returns, database, deterministic } = stored;
  const args = node.args.map((arg) => binder.scalar(arg));
  return { kind: 'call', type: returns, nullable: true, args, name, stored: { database, deterministic } };
}

function bindArguments(name: string, node: ast.FunctionCall, binder: Binder): readonly Expr[] {
  if (name === 'grouping') {
    if (binder.scope.grouping) return binder.scope.grouping(node);
    throw new SqlError(1111, 'GROUPING cannot be used here');
  }
  if (name === 'unix_timestamp' && node.args.length === 0) return [call('now', [])];
  const args = node.args.map((arg, at) => (name === 'if' && at === 0 ? bindTest(arg, binder) : binder.scalar(arg)));
  if (name === 'nullif') comparedAs(args[0], args[1], name);
  if (name === 'date_add_interval' || name === 'date_sub_interval') {
    return [typedLike(args[0], placeholder(DATETIME)), typedLike(args[1], placeholder(BIGINT))];
  }
  return name === 'coalesce' || name === 'ifnull' ? args.map((arg) => typedLike(arg, args[0])) : args;
}

/** IF takes any value as its condition, but a subquery predicate there need not tell UNKNOWN from FALSE. */
const bindTest = (node: ast.Expression, binder: Binder): Expr =>
  node.kind === 'in-subquery' || node.kind === 'quantified' ? binder.condition(node, AS_TEST) : binder.scalar(node);

const JOINS_TEXT = new Set(['concat', 'concat_ws', 'replace', 'coalesce', 'ifnull']);

/** MySQL shows where it converts an operand that is not constant to the result's character set. */
function withVisibleConversions(node: Call): Call {
  const { charset } = collationOf(node.type);
  if (node.type.kind !== 'string' || charset === 'binary') return node;
  const needsConversion = (arg: Expr): boolean =>
    arg.type.kind === 'string' && arg.type.collation.charset !== charset && !isRowIndependent(arg);
  return { ...node, args: node.args.map((arg) => (needsConversion(arg) ? call('convert', [arg], charset) : arg)) };
}

export function bindCall(node: ast.FunctionCall, binder: Binder): Expr {
  if (node.database !== undefined) return bindStoredCall(node, binder);
  const rewrite = REWRITES.get(node.name);
  if (rewrite) {
    checkArity(node, rewrite.arity, rewrite.arity);
    return rewrite.build(node.args.map((arg) => binder.scalar(arg)));
  }
  const name = SYNONYMS.get(node.name) ?? node.name;
  const definition = functionNamed(name);
  if (!definition || (definition.internal && name === node.name)) return bindStoredCall(node, binder);
  checkArity(node, definition.arity[0], definition.arity[1]);
  const bound = call(name, bindArguments(name, node, binder), node.modifier);
  return JOINS_TEXT.has(name) ? withVisibleConversions(bound) : bound;
}

export function bindCase({ operand, branches, otherwise }: ast.Case, binder: Binder): Expr {
  const subject = operand && binder.scalar(operand);
  const args = subject ? [subject] : [];
  for (const { when, result } of branches) {
    const test = binder.scalar(when);
    if (subject) comparedAs(subject, test, 'case');
    args.push(subject ? typedLike(test, subject) : test, binder.scalar(result));
  }
  if (otherwise) args.push(binder.scalar(otherwise));
  return call(subject ? 'case of' : 'case', args);
}
