import type { Block, JoinOrderHint } from '../../query/query.js';
import type { Resolution } from '../resolution.js';

const KINDS = { join_order: 'order', join_prefix: 'prefix', join_suffix: 'suffix' } as const;

/** Done last, since a hint may name tables that merging or a semijoin brings into the block. */
export function resolveJoinOrderHints(resolution: Resolution, block: Block): Block {
  const joinOrderHints: JoinOrderHint[] = [];
  for (const { hint, tables } of resolution.hints.joinOrder(block.number)) {
    if (hint.name === 'join_fixed_order') continue;
    const found = tables.map((table) =>
      block.relations.find(
        (relation) => relation.alias === table.alias && resolution.originOf(relation).block === table.block,
      ),
    );
    const relations = found.filter((relation) => relation !== undefined);
    if (relations.length === tables.length) joinOrderHints.push({ kind: KINDS[hint.name], relations });
    else
      resolution.hints.ignore(
        hint,
        `select #${block.number} joins no table '${tables[found.indexOf(undefined)].alias}'`,
      );
  }
  return joinOrderHints.length > 0 ? { ...block, joinOrderHints } : block;
}
