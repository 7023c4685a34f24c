// Constructors for typed expressions.
import { SqlError } from '../support/errors.js';
import { comparisonCollation } from '../values/coercibility.js';
import { storeValue } from '../values/store.js';
import { BOOLEAN, classOf, hasDate, isTemporal, ROW_TYPE, typeName } from '../values/type-info.js';
import type { SqlType } from '../values/types.js';
import type { Integer } from '../values/value.js';
import { comparedAs, comparedAsForAll } from './comparison-type.js';
import { literalValue } from './compile.js';
import type {
  Between,
  Call,
  ColumnRef,
  Comparison,
  ComparisonOperator,
  EqualitySet,
  Expr,
  Guard,
  InList,
  Like,
  Not,
  NullTest,
  Relation,
  RowConstructor,
  TruthTest,
  TruthTestName,
  Wrapper,
} from './expression.js';
import { functionNamed } from './functions/registry.js';
import { FALSE, inNumericContext, integerLiteral, literal, NO_ARGS, TRUE } from './literals.js';
import { isLiteralConstant, unwrap } from './properties.js';
import { checkSameShape, rowElements } from './rows.js';

export { FALSE, integerLiteral, literal, NULL, placeholder, TRUE } from './literals.js';

const isNullable = (expr: Expr): boolean => expr.nullable;

export function column(relation: Relation, ordinal: number, nullable?: boolean): ColumnRef {
  const { type, nullable: declared } = relation.columns[ordinal];
  return { kind: 'column', type, nullable: nullable ?? declared, args: NO_ARGS, relation, ordinal };
}

/** Against a BIGINT, YEAR or temporal column, a constant that the column can hold exactly takes its type. */
function convertedFor(target: Expr, constant: Expr): Expr {
  const { type } = target;
  const converts = type.kind === 'integer' ? type.bytes === 8 : type.kind === 'year' || isTemporal(type);
  if (!converts || unwrap(target).kind !== 'column') return constant;
  if (type.kind === 'integer' && constant.kind === 'literal' && constant.type.kind === 'integer') return constant;
  if (hasDate(type) ? classOf(constant.type) === 'string' : isTemporal(constant.type)) return constant;
  const source = inNumericContext(constant);
  const original = literalValue(source);
  if (original === undefined || original === null) return constant;
  const { value, fit } = storeValue(original, source.type, type);
  if (fit !== 'exact') return constant;
  return literal(value, isTemporal(type) ? type : integerLiteral(value as Integer).type, undefined, 'converted');
}

function checkComparable(left: Expr, right: Expr, operation: string): void {
  checkSameShape(left, right);
  if (left.type.kind !== 'row') return void comparedAs(left, right, operation);
  const others = rowElements(right);
  rowElements(left).forEach((element, at) => checkComparable(element, others[at], operation));
}

export function comparison(operator: ComparisonOperator, left: Expr, right: Expr): Comparison {
  if (left.type.kind === 'row' || right.type.kind === 'row') checkComparable(left, right, operator);
  const args = [convertedFor(right, left), convertedFor(left, right)];
  const nullable = operator !== '<=>' && (left.nullable || right.nullable);
  const as = comparedAs(args[0], args[1], operator);
  return { kind: 'comparison', type: BOOLEAN, nullable, args, operator, comparedAs: as };
}

export function between(operand: Expr, low: Expr, high: Expr, negated = false): Between {
  const args = [operand, convertedFor(operand, low), convertedFor(operand, high)];
  const as = comparedAsForAll(args, 'between');
  return { kind: 'between', type: BOOLEAN, nullable: args.some(isNullable), args, negated, comparedAs: as };
}

export function inList(operand: Expr, items: readonly Expr[], negated = false): InList {
  const typed = items.filter((item) => item.type.kind !== 'null');
  const alike = typed.every((item) => classOf(item.type) === classOf(typed[0].type) && isLiteralConstant(item));
  const args = [operand];
  for (const item of items) {
    checkComparable(operand, item, 'in');
    args.push(alike ? convertedFor(operand, item) : item);
  }
  return { kind: 'in-list', type: BOOLEAN, nullable: args.some(isNullable), args, negated };
}

/** `args`: the operand, the pattern, and the escape if written. */
export function like(args: readonly Expr[]): Like {
  const collation = comparisonCollation([args[0].type, args[1].type], 'like');
  return { kind: 'like', type: BOOLEAN, nullable: args.some(isNullable), args, collation };
}

/** An AND or OR of exactly these operands, however few. */
export const junction = (kind: 'and' | 'or', args: readonly Expr[]): Expr => ({
  kind,
  type: BOOLEAN,
  nullable: args.some(isNullable),
  args,
});

function flattened(kind: 'and' | 'or', operands: readonly Expr[], ofNone: Expr): Expr {
  const args = operands.some((operand) => operand.kind === kind)
    ? operands.flatMap((operand) => (operand.kind === kind ? operand.args : operand))
    : operands;
  return args.length > 1 ? junction(kind, args) : (args[0] ?? ofNone);
}

/** Takes in the operands of nested ANDs. One operand stands for itself, and none is TRUE. */
export const and = (operands: readonly Expr[]): Expr => flattened('and', operands, TRUE);

export const or = (operands: readonly Expr[]): Expr => flattened('or', operands, FALSE);

export const not = (operand: Expr): Not => ({
  kind: 'not',
  type: BOOLEAN,
  nullable: operand.nullable,
  args: [operand],
});

export const isNull = (operand: Expr, negated = false): NullTest => ({
  kind: 'is-null',
  type: BOOLEAN,
  nullable: false,
  args: [operand],
  negated,
});

export const truthTest = (operand: Expr, test: TruthTestName): TruthTest => ({
  kind: 'truth-test',
  type: BOOLEAN,
  nullable: false,
  args: [operand],
  test,
});

export const row = (args: readonly Expr[]): RowConstructor => ({
  kind: 'row',
  type: ROW_TYPE,
  nullable: args.some(isNullable),
  args,
});

/** `type` overrides the function's own rule, where the syntax gives the type. */
export function call(name: string, args: readonly Expr[], modifier?: string, type?: SqlType): Call {
  const definition = functionNamed(name);
  if (!definition) throw new SqlError(1305, `There is no function ${name.toUpperCase()}`);
  const rule = definition.nullable ?? args.some(isNullable);
  const nullable = typeof rule === 'boolean' ? rule : rule(args);
  return { kind: 'call', type: type ?? definition.type(args, modifier), nullable, args, name, modifier };
}

/** `target` is the type as the cast prints it. */
export function cast(operand: Expr, type: SqlType, target = typeName(type)): Call {
  const node = call('cast', [operand], target, type);
  return isTemporal(type) || type.kind === 'string' || type.kind === 'year' ? { ...node, nullable: true } : node;
}

export function wrap(
  role: Wrapper['role'],
  operand: Expr,
  details?: Pick<Wrapper, 'name' | 'position' | 'relation'>,
): Wrapper {
  const isTest = role === 'not-null-test';
  const nullable = role === 'rollup' || role === 'outer-joined' || (!isTest && operand.nullable);
  return { kind: 'wrapper', type: isTest ? BOOLEAN : operand.type, nullable, args: [operand], role, ...details };
}

export const guard = (when: Guard['when'], condition: Expr): Guard => ({
  kind: 'guard',
  type: BOOLEAN,
  nullable: condition.nullable,
  args: [condition],
  when,
});

export function equalitySet(columns: readonly ColumnRef[], constant?: Expr): EqualitySet {
  const args = constant ? [constant, ...columns] : columns;
  return { kind: 'equality-set', type: BOOLEAN, nullable: args.some(isNullable), args, constant, columns };
}
