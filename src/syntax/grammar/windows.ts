import { unsupported } from '../../support/errors.js';
import type { FrameBound, NamedWindow, WindowFrame, WindowSpec } from '../ast.js';
import { type Cursor, NONE } from '../cursor.js';
import { parseExpression } from './expressions.js';
import { parseInterval, parseOperand } from './operands.js';
import { parseOrderBy } from './queries.js';

export function parseOver(cursor: Cursor): WindowSpec {
  cursor.expect('over');
  if (cursor.at('(')) return cursor.parenthesized(parseSpec);
  return { offset: cursor.offset, base: cursor.name(), isReference: true, partitionBy: NONE, orderBy: NONE };
}

export function parseNamedWindow(cursor: Cursor): NamedWindow {
  const identifier = cursor.identifier();
  cursor.expect('as');
  return { ...identifier, spec: cursor.parenthesized(parseSpec) };
}

function parseSpec(cursor: Cursor): WindowSpec {
  return {
    offset: cursor.offset,
    base: cursor.atName() ? cursor.name() : undefined,
    isReference: false,
    partitionBy: cursor.acceptAll('partition', 'by') ? cursor.list(parseExpression) : NONE,
    orderBy: parseOrderBy(cursor),
    frame: parseFrame(cursor),
  };
}

function parseFrame(cursor: Cursor): WindowFrame | undefined {
  if (cursor.at('groups')) throw unsupported('GROUPS frames, nor does MySQL', cursor.offset);
  const units = cursor.acceptOneOf(['rows', 'range']);
  if (!units) return undefined;
  const hasEnd = cursor.accept('between');
  const start = parseBound(cursor);
  if (hasEnd) cursor.expect('and');
  const end: FrameBound = hasEnd ? parseBound(cursor) : { kind: 'current-row' };
  if (cursor.at('exclude')) throw unsupported('EXCLUDE in a frame, nor does MySQL', cursor.offset);
  return { units, start, end };
}

function parseBound(cursor: Cursor): FrameBound {
  const direction = () => cursor.expectOneOf(['preceding', 'following']);
  if (cursor.acceptAll('current', 'row')) return { kind: 'current-row' };
  if (cursor.accept('unbounded')) return { kind: `unbounded-${direction()}` };
  if (cursor.at('interval')) {
    const { amount, unit } = parseInterval(cursor);
    return { kind: direction(), distance: amount, unit };
  }
  const isNumber = cursor.atKind('integer') || cursor.atKind('decimal') || cursor.atKind('float') || cursor.at('?');
  if (!isNumber) cursor.fail('a number, INTERVAL, UNBOUNDED or CURRENT ROW');
  const distance = parseOperand(cursor);
  return { kind: direction(), distance };
}
