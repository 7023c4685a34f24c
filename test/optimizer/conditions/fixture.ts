import { literalValue } from '../../../src/expressions/compile.js';
import type { Constants } from '../../../src/expressions/constants.js';
import { isRowIndependent } from '../../../src/expressions/properties.js';
import type { Block } from '../../../src/query/query.js';
import { resolveStatement } from '../../../src/resolver/resolve.js';
import { DEFAULT_SETTINGS } from '../../../src/settings/settings.js';
import { Warnings } from '../../../src/support/warnings.js';
import { parseStatement } from '../../../src/syntax/parser.js';
import { catalog } from '../../expressions/fixture.js';

export const constants: Constants = { isConstant: isRowIndependent, valueOf: literalValue };

export function blockOf(sql: string): Block {
  const options = { catalog, settings: DEFAULT_SETTINGS, warnings: new Warnings() };
  const { query } = resolveStatement(parseStatement(sql).statement, options);
  if (query.kind !== 'block') throw new Error(`Not a single block: ${sql}`);
  return query;
}
