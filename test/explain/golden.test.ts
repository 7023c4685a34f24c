import { executeQuery } from '../../src/core/execute-query.js';
import { planQuery } from '../../src/core/plan-query.js';
import type { ExplainRow } from '../../src/explain/traditional.js';
import { runGoldenFolder, type GoldenCase } from '../support/golden.js';
import { shop, shopData } from './shop.js';

const rowsText = (rows: readonly ExplainRow[] = []): string =>
  rows
    .map((row) =>
      Object.values(row)
        .map((value) => value ?? '-')
        .join(' | '),
    )
    .join('\n');

/** Lists of plain values stay on one line. */
const jsonText = (document: unknown): string =>
  JSON.stringify(document, undefined, 1).replace(
    /\[\s+("[^{}\]]*?")\s+\]/g,
    (_, items: string) => `[${items.replace(/\n\s*/g, ' ')}]`,
  );

/** `plan` prints the traditional table and the tree. `data` attaches the rows, which const tables need. */
function explain({ directive, args, input: sql }: GoldenCase): string {
  const switches = args.get('switches');
  const request = { sql, settings: switches ? { optimizer_switch: switches } : undefined };
  if (directive === 'analyze') {
    const { analysis } = executeQuery(shop, { ...request, analyze: true }, { dataset: shopData, clock: () => 0 });
    return analysis?.text ?? '';
  }
  const resources = { dataset: args.has('data') ? shopData : undefined };
  const answer = planQuery(shop, { ...request, explain: ['traditional', 'tree', 'json'] }, resources);
  if (directive === 'json') return jsonText(answer.explain.json);
  if (directive === 'describe') return jsonText(answer.plan);
  // A window's text ends in a space, which editors would strip from the files.
  return `${rowsText(answer.explain.traditional)}\n${answer.explain.tree?.replace(/ +$/gm, '')}`;
}

runGoldenFolder(new URL('golden/', import.meta.url), () => explain);
