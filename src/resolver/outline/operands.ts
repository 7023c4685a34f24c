import type * as ast from '../../syntax/ast.js';

type Operands = readonly (ast.Expression | undefined)[];

const NONE: Operands = [];

export function windowOperands({ partitionBy, orderBy, frame }: ast.WindowSpec): Operands {
  const bounds = frame ? [frame.start, frame.end] : [];
  return [
    ...partitionBy,
    ...orderBy.map((item) => item.expr),
    ...bounds.map((bound) => ('distance' in bound ? bound.distance : undefined)),
  ];
}

/** The expressions directly inside a syntax node, in the order written. Optional ones that are absent are undefined. */
export function operandsOf(node: ast.Expression): Operands {
  switch (node.kind) {
    case 'assign':
      return [node.value];
    case 'unary':
    case 'not':
    case 'is':
    case 'in-subquery':
    case 'quantified':
    case 'collate':
    case 'cast':
      return [node.operand];
    case 'binary':
    case 'comparison':
      return [node.left, node.right];
    case 'and':
    case 'or':
      return node.operands;
    case 'between':
      return [node.operand, node.low, node.high];
    case 'in-list':
      return [node.operand, ...node.list];
    case 'like':
      return [node.operand, node.pattern, node.escape];
    case 'regexp':
      return [node.operand, node.pattern];
    case 'row':
      return node.items;
    case 'case':
      return [node.operand, ...node.branches.flatMap(({ when, result }) => [when, result]), node.otherwise];
    case 'call':
      return node.args;
    case 'aggregate':
      return [
        ...node.args,
        ...(node.orderBy ?? []).map((item) => item.expr),
        ...(node.over ? windowOperands(node.over) : NONE),
      ];
    case 'window':
      return [...node.args, ...windowOperands(node.over)];
    case 'match':
      return [node.against];
    case 'json-value':
      return [
        node.document,
        ...[node.onEmpty, node.onError].map((fallback) => (fallback?.kind === 'default' ? fallback.value : undefined)),
      ];
    default:
      return NONE;
  }
}
