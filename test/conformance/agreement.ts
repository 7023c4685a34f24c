// The ways in which dryplan's answer is compared with a recording. Each gives true, false, or undefined if it does not apply.
import { createHash } from 'node:crypto';
import { executeQuery } from '../../src/core/execute-query.js';
import { planQuery } from '../../src/core/plan-query.js';
import { SqlError } from '../../src/support/errors.js';

const SIGNIFICANT_DIGITS = { float: 5, double: 10 };
const READS_A_ROW = /reading const|const table|min\/max row|not found/;

/** Figures agree within 0.1%, or within their last printed digit. */
function alike(ours, recorded) {
  if (typeof recorded === 'number' || /^\d+\.\d\d$/.test(recorded)) {
    return typeof ours === typeof recorded && Math.abs(ours - recorded) <= 0.0101 + recorded / 1000;
  }
  if (!ours || !recorded || typeof recorded !== 'object') return ours === recorded;
  return Object.keys({ ...ours, ...recorded }).every((key) => alike(ours[key], recorded[key]));
}

const outline = (rows) => rows.map((row) => [row.id, row.select_type, row.table, row.type, row.key]).join(';');

function fingerprint(rows, { kinds, check }) {
  const text = (value, at) =>
    SIGNIFICANT_DIGITS[kinds[at]] ? Number(value).toPrecision(SIGNIFICANT_DIGITS[kinds[at]]) : `${value}`;
  const lines = rows.map((row) => JSON.stringify(row.map((value, at) => (value === null ? null : text(value, at)))));
  return createHash('sha256')
    .update((check === 'unordered' ? lines.sort() : lines).join('\n'))
    .digest('hex')
    .slice(0, 16);
}

/** With MySQL's own range estimates pinned, so that only the optimizer's logic is judged. */
function comparePinned({ schema, dataset }, { sql, settings, rangeRows, readsRows, explain }) {
  const request = { sql, settings, rangeRows, explain: ['traditional', 'json', 'tree'] };
  const ours = planQuery(schema, request, { dataset: readsRows ? dataset : undefined });
  const cost = explain.json.query_block?.cost_info?.query_cost;
  return {
    plan: outline(ours.explain.traditional) === outline(explain.traditional),
    exact: alike(ours.explain.traditional, explain.traditional) && (!cost || alike(ours.cost, Number(cost))),
    json: alike(ours.explain.json, explain.json),
    tree: explain.tree.startsWith('<not executable')
      ? undefined
      : ours.explain.tree.trimEnd() === explain.tree.trimEnd(),
  };
}

/** From the statistics alone. A plan that MySQL settled by reading a row cannot be predicted, and is left out. */
function predicts({ schema }, { sql, settings, whatIf, explain }) {
  if (!explain || explain.traditional.some((row) => READS_A_ROW.test(row.Extra))) return undefined;
  return outline(planQuery(schema, { sql, settings, whatIf }).explain.traditional) === outline(explain.traditional);
}

function givesRows({ schema, dataset }, { sql, settings, whatIf, result }) {
  const { rows } = executeQuery(schema, { sql, settings, whatIf, maxRows: result.rowCount + 1 }, { dataset });
  return rows.length === result.rowCount && (result.check === 'count' || fingerprint(rows, result) === result.digest);
}

function refuses({ schema }, { sql, settings, error }) {
  try {
    planQuery(schema, { sql, settings });
    return false;
  } catch (thrown) {
    return thrown instanceof SqlError && thrown.errno === error.errno;
  }
}

export const compare = (suite, recording) => ({
  ...(recording.explain && !recording.whatIf && comparePinned(suite, recording)),
  predict: predicts(suite, recording),
  result: recording.result && givesRows(suite, recording),
  error: recording.error && refuses(suite, recording),
});
