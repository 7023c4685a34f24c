import type { ExplainRow } from '../../explain/traditional.js';
import { quoted } from '../ui/format.js';

/** Up to the first SELECT and the opening of any hint comment after it. */
const OPENING = /^(?:\s|--.*\n|#.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/|explain\b)*select\b(\s*\/\*\+)?/i;

/** The statement with its chosen join order as a hint, if it is a single SELECT. */
export function withJoinOrder(sql: string, explain: readonly ExplainRow[]): string | undefined {
  const opening = OPENING.exec(sql);
  if (!opening || explain.some((row) => row.select_type !== 'SIMPLE')) return undefined;
  const hint = `JOIN_ORDER(${explain.map(({ table }) => quoted(table ?? '')).join(', ')})`;
  return `${opening[0]} ${opening[1] ? hint : `/*+ ${hint} */`} ${sql.slice(opening[0].length)}`;
}
