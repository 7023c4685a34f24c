import { DEFAULT_SWITCHES } from '../../../src/settings/settings.js';
import type { BlockOutline } from './queries.js';
import type { Random } from './random.js';

/** One way to run a query that must leave its rows alone. */
export interface Variant {
  readonly sql: string;
  readonly settings: Readonly<Record<string, string | number>>;
}

export const SEMIJOIN_STRATEGIES = ['FIRSTMATCH', 'LOOSESCAN', 'MATERIALIZATION', 'DUPSWEEDOUT'];

const SWITCHES = Object.entries(DEFAULT_SWITCHES).filter(([name]) => name !== 'hypergraph_optimizer');
const TABLE_HINTS = ['BKA', 'NO_BNL', 'BNL', 'MERGE', 'NO_MERGE', 'NO_DERIVED_CONDITION_PUSHDOWN'];
const WHOLE_TABLE_INDEX_HINTS = [
  'INDEX_MERGE',
  'INDEX_MERGE',
  'SKIP_SCAN',
  'SKIP_SCAN',
  'MRR',
  'NO_ICP',
  'NO_INDEX',
  'NO_RANGE_OPTIMIZATION',
];
const INDEX_HINTS = ['INDEX', 'INDEX', 'NO_INDEX', 'ORDER_INDEX', 'GROUP_INDEX', 'JOIN_INDEX'];

export const withHints = (
  sql: string,
  blocks: readonly BlockOutline[],
  hintsFor: (block: BlockOutline) => string,
): string =>
  blocks.reduce((text, block) => {
    const hints = hintsFor(block);
    return text.replace(`${block.marker} `, hints && `/*+ ${hints} */ `);
  }, sql);

function randomHint({ tables }: BlockOutline, random: Random): string {
  const { alias, table } = random.pick(tables);
  const indexes = table?.indexes ?? [];
  return random.weighted(
    [4, () => `JOIN_ORDER(${random.shuffled(tables.map((entry) => entry.alias)).join(', ')})`],
    [5, () => `SEMIJOIN(${random.pick(SEMIJOIN_STRATEGIES)})`],
    [1, () => 'NO_SEMIJOIN()'],
    [2, () => `SUBQUERY(${random.pick(['MATERIALIZATION', 'INTOEXISTS'])})`],
    [4, () => `${random.pick(TABLE_HINTS)}(${alias})`],
    [5, () => `${random.pick(WHOLE_TABLE_INDEX_HINTS)}(${alias})`],
    [indexes.length > 0 ? 4 : 0, () => `${random.pick(INDEX_HINTS)}(${alias} ${random.pick(indexes)})`],
  );
}

export function randomVariant(sql: string, blocks: readonly BlockOutline[], random: Random): Variant {
  const flips = SWITCHES.filter(() => random.chance(12)).map(([name, on]) => `${name}=${on ? 'off' : 'on'}`);
  const tinyBuffers = { join_buffer_size: 128, read_rnd_buffer_size: 12 };
  return {
    sql: withHints(sql, blocks, (block) => random.several(0, 2, () => randomHint(block, random)).join(' ')),
    settings: { ...(flips.length > 0 && { optimizer_switch: flips.join() }), ...(random.chance(20) && tinyBuffers) },
  };
}
