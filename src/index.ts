// The library: what `import … from 'dryplan'` gives.
export { type Advice, type AdviceRequest, adviseIndexes } from './advisor/advise.js';
export { compareQueries, type Comparison, type ComparisonRequest, type Verdict } from './advisor/compare.js';
export { type Finding, planWithFindings, type PlanWithFindings } from './advisor/findings.js';
export type { WorkloadQuery } from './advisor/workload.js';
export { type ExecutionAnswer, type ExecutionRequest, executeQuery } from './core/execute-query.js';
export {
  loadSqlDataset,
  openDataset,
  type OpenedDataset,
  openSchema,
  type Schema,
  type SchemaSource,
} from './core/open.js';
export { type ExplainFormat, type PlanAnswer, planQuery, type PlanRequest } from './core/plan-query.js';
export type { Resources, Scenario } from './core/prepare.js';
export type { DatasetInput, LoadOptions } from './dataset/load.js';
export { computeStatistics } from './dataset/measure.js';
export type { PlanNode } from './explain/describe.js';
export type { ExplainRow } from './explain/traditional.js';
export type { StatisticsDocument } from './statistics/document.js';
export { rangeRowsFromTrace } from './statistics/trace-pins.js';
export { InputError, LimitError, SqlError } from './support/errors.js';
export type { Warning } from './support/warnings.js';
