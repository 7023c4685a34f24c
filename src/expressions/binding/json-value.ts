import type * as ast from '../../syntax/ast.js';
import { JSON_COLLATION } from '../../values/collations.js';
import { stringType } from '../../values/type-info.js';
import { call, NULL } from '../build.js';
import type { Expr } from '../expression.js';
import type { Binder } from './binder.js';
import { castTarget } from './casts.js';

const DEFAULT_TARGET = { type: stringType(512, JSON_COLLATION), text: 'char(512)' };

export function bindJsonValue(node: ast.JsonValueCall, binder: Binder): Expr {
  const { returning, onEmpty, onError } = node;
  const { type, text } = returning ? castTarget(returning, DEFAULT_TARGET.type) : DEFAULT_TARGET;
  const fallbacks = [onEmpty, onError].map((fallback) =>
    fallback?.kind === 'default' ? binder.scalar(fallback.value) : NULL,
  );
  const raising =
    (onEmpty?.kind === 'error' ? ' error on empty' : '') + (onError?.kind === 'error' ? ' error on error' : '');
  return call(
    'json_value',
    [binder.scalar(node.document), binder.scalar(node.path), ...fallbacks],
    text + raising,
    type,
  );
}
