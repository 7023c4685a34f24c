import type { PlanNode } from '../../explain/describe.js';

/** `scan` reads a whole table or index, `buffer` holds rows back, `lookup` reads by key. */
type Tone = 'scan' | 'buffer' | 'lookup' | 'plain';

interface Caption {
  readonly title: string;
  readonly tone: Tone;
  /** What it does, for someone who has not read an EXPLAIN before. */
  readonly meaning: string;
}

const caption = (title: string, tone: Tone, meaning: string): Caption => ({ title, tone, meaning });

const CAPTIONS: Record<PlanNode['kind'], Caption> = {
  'table-scan': caption('Full table scan', 'scan', 'Reads every row of the table.'),
  'index-scan': caption('Full index scan', 'scan', 'Reads the index from one end, until its rows or a LIMIT run out.'),
  'index-lookup': caption('Index lookup', 'lookup', 'Finds the rows with one key value.'),
  'range-scan': caption('Range scan', 'lookup', 'Reads only the parts of the index that the conditions allow.'),
  'dynamic-range': caption('Range checked per row', 'scan', 'Chooses between an index and a scan for each outer row.'),
  'skip-scan': caption('Skip scan', 'lookup', 'Jumps from one value of the leading index columns to the next.'),
  'fulltext-search': caption('Full-text search', 'lookup', 'Finds rows through a FULLTEXT index.'),
  'index-merge': caption('Index merge', 'lookup', 'Combines the rows that several indexes find.'),
  'constant-row': caption('Constant row', 'plain', 'One row, which is known before the query starts.'),
  'table-function': caption('Table function', 'plain', 'Turns a JSON document into rows.'),
  'zero-rows': caption('No rows', 'plain', 'The optimizer has proved that nothing can match.'),
  'count-rows': caption('Count rows', 'scan', 'Counts the rows by walking an index.'),
  filter: caption('Filter', 'plain', 'Drops the rows that fail the condition.'),
  'nested-loop': caption('Nested loop', 'plain', 'For each row from above, runs the input at its side.'),
  'hash-join': caption('Hash join', 'buffer', 'Loads one input into a hash table and probes it with the other.'),
  hash: caption('Hash', 'buffer', 'Loads its input into a hash table.'),
  'batched-key-join': caption('Batched join', 'plain', 'Looks up the keys of many outer rows at a time.'),
  batch: caption('Batch', 'plain', 'Collects rows for a batched join.'),
  'remove-duplicates': caption('Remove duplicates', 'plain', 'Passes each row on only once.'),
  invalidate: caption('Invalidate', 'plain', 'Makes a lateral table fill again for each row.'),
  sort: caption('Sort', 'buffer', 'Reads all of its input and sorts it before the first row can leave.'),
  limit: caption('Limit', 'plain', 'Stops once it has enough rows.'),
  aggregate: caption('Aggregate', 'plain', 'Computes one row for each group.'),
  window: caption('Window', 'plain', 'Computes window functions over ordered rows.'),
  stream: caption('Stream', 'plain', 'Passes rows on without storing them.'),
  materialize: caption('Materialize', 'buffer', 'Writes all of its input to a temporary table.'),
  'temporary-scan': caption('Read temporary table', 'plain', 'Reads back the rows that were stored.'),
  append: caption('Append', 'plain', 'Gives the rows of each input in turn.'),
  recursion: caption('Recursion', 'plain', 'Repeats until no new rows appear.'),
  subquery: caption('Subquery', 'plain', 'Gives a value to the operator that it joins.'),
  write: caption('Write', 'plain', 'Changes the rows that reach it.'),
};

export function captionOf({ kind, label, access, table }: PlanNode): Caption {
  const usual = CAPTIONS[kind];
  if (kind === 'table-scan' && table === undefined) return CAPTIONS['temporary-scan'];
  if (kind === 'index-lookup' && access === 'eq_ref') return { ...usual, title: 'Unique lookup' };
  if (kind === 'aggregate' && label.startsWith('Aggregate using temporary table'))
    return caption('Group in temporary table', 'buffer', 'Keeps a row for each group until all of its input is read.');
  return usual;
}

/** What MySQL's line says that the title, table and index do not. */
export function detailOf({ kind, label, alias, condition, ranges }: PlanNode): string | undefined {
  if (ranges?.length) return ranges.join(' OR ');
  if (alias !== undefined || kind === 'temporary-scan' || kind === 'stream') return undefined;
  if (kind === 'sort')
    return label.replace(/^Sort: /, '').replace(/, limit input to (\d+) row\(s\) per chunk$/, ', top $1');
  if (kind === 'nested-loop' || kind === 'hash-join') {
    const type = /^[\w ]*?(left|semi|anti)/i.exec(label)?.[1].toLowerCase();
    return [type && `${type} join`, condition].filter(Boolean).join(' ') || undefined;
  }
  if (label.startsWith('Aggregate using temporary table')) return undefined;
  return condition ?? /^[\w ]+: (.*)$/s.exec(label)?.[1] ?? (label === CAPTIONS[kind].title ? undefined : label);
}

const FEW_ROWS = 100;

/** A scan or sort of so few rows is no cause for alarm. */
export const isSlight = ({ rows, children }: PlanNode): boolean =>
  rows !== undefined && rows < FEW_ROWS && children.every(({ rows: input = 0 }) => input < FEW_ROWS);

const NOTABLE_FACTOR = 10;

/** How far the estimate is from the rows that were counted, if that is far enough to matter. */
export function misestimate({ rows, actual }: PlanNode): number | undefined {
  if (rows === undefined || !actual || actual.loops === 0) return undefined;
  const [estimated, found] = [Math.max(rows, 1), Math.max(actual.rows, 1)];
  const factor = Math.max(estimated / found, found / estimated);
  return factor >= NOTABLE_FACTOR ? factor : undefined;
}
