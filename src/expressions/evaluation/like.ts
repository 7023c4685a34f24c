import { likeMatcher } from '../../values/like.js';
import { stringType } from '../../values/type-info.js';
import type { Evaluator } from '../environment.js';
import type { Like } from '../expression.js';
import type { Compiler } from '../functions/definition.js';
import { remembered } from './remembered.js';

export function compileLike({ args, collation }: Like, compiler: Compiler): Evaluator {
  const type = stringType(0, collation);
  const [readText, readPattern, readEscape] = args.map((arg) => compiler.as(arg, type) as () => string | null);
  const defaultEscape = compiler.environment.settings?.sql_mode.has('NO_BACKSLASH_ESCAPES') ? '' : '\\';
  let last: { pattern: string; matches: (text: string) => boolean } | undefined;
  return () => {
    const text = readText();
    if (text === null) return null;
    const pattern = readPattern();
    if (pattern === null) return null;
    if (last?.pattern !== pattern) {
      last = { pattern, matches: remembered(likeMatcher(pattern, collation, readEscape?.() ?? defaultEscape)) };
    }
    return last.matches(text) ? 1 : 0;
  };
}
