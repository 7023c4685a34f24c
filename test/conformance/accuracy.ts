// Prints how often dryplan agrees with the recordings in a folder: `shop`, unless another is given.
import { compare } from './agreement.js';
import { openRecordings, SHOP } from './recordings.js';

const suite = openRecordings(process.argv[2] ?? SHOP);
const verdicts = suite.cases.map((recording) => compare(suite, recording));

for (const check of ['predict', 'plan', 'exact', 'json', 'tree', 'result', 'error']) {
  const judged = verdicts.filter((verdict) => verdict[check] !== undefined);
  const agreed = judged.filter((verdict) => verdict[check]).length;
  const share = ((100 * agreed) / judged.length).toFixed(1);
  if (judged.length > 0) console.log(`${check.padEnd(8)}${share.padStart(6)}%  ${agreed} of ${judged.length}`);
}
