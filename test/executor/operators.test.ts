import { expect } from 'vitest';
import { runGoldenFolder } from '../support/golden.js';
import { execute } from './fixture.js';

// `run uses="text"` prints the rows in the order they come, once the plan's tree is seen to contain the text.
// Any other argument is a setting.
runGoldenFolder(new URL('golden/', import.meta.url), () => ({ args, input }) => {
  const { uses = '', ...settings } = Object.fromEntries(args);
  const { rows, matchedRows, explain } = execute({ sql: input, settings, explain: ['tree'] });
  expect(explain.tree).toContain(uses);
  if (matchedRows !== undefined) return `${matchedRows} matched`;
  return rows.map((row) => row.map((value) => value ?? 'NULL').join(' | ')).join('\n') || 'no rows';
});
