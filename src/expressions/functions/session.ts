import { COERCIBILITY } from '../../values/coercibility.js';
import { SYSTEM_COLLATION } from '../../values/collations.js';
import { asUnsigned } from '../../values/integer.js';
import { BIGINT, stringType, UNSIGNED_BIGINT } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { Value } from '../../values/value.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { integer, optional, scalar } from './signature.js';

const systemText = (length: number): SqlType => stringType(length, SYSTEM_COLLATION, COERCIBILITY.system);

/** Every statement runs as the first of a new session. */
const fixed = (type: SqlType, value: Value): FunctionDefinition =>
  scalar([], type, () => value, { varies: 'statement' });

const database: FunctionDefinition = {
  arity: [0, 0],
  type: () => systemText(64),
  nullable: true,
  varies: 'statement',
  compile:
    (_, { environment }) =>
    () =>
      environment.database ?? null,
};

const user = fixed(systemText(288), 'dryplan@localhost');

export const SESSION_FUNCTIONS: FunctionFamily = {
  connection_id: fixed(UNSIGNED_BIGINT, 1),
  current_role: fixed(systemText(288), 'NONE'),
  current_user: user,
  database,
  found_rows: fixed(BIGINT, 0),
  last_insert_id: scalar([optional(integer, 0)], UNSIGNED_BIGINT, asUnsigned, { varies: 'statement' }),
  row_count: fixed(BIGINT, -1),
  user,
  version: scalar([], systemText(6), () => '8.0.45'),
};
