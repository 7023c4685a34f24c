// Everything that a worker can be asked to do. Input and output are plain data, and answers are ready as JSON.
import { type AdviceRequest, adviseIndexes } from '../../advisor/advise.js';
import { compareQueries } from '../../advisor/compare.js';
import { executeQuery, type ExecutionRequest } from '../../core/execute-query.js';
import type { Scenario } from '../../core/prepare.js';
import type { ComparisonRequest } from '../schemas/requests.js';
import type { Item } from '../storage/library.js';
import { readBody } from './bodies.js';
import { createCatalog, describeCatalog } from './catalogs.js';
import type { JobContext } from './context.js';
import { createDataset, measureDataset } from './datasets.js';
import { openCatalog, openDataset, openSources, type Sources } from './opened.js';
import { type PlanTask, planToJson } from './planning.js';

function plan(task: PlanTask & { sources: Sources }, context: JobContext): string {
  return planToJson(openSources(task.sources, context), task, context);
}

function execute(
  task: { catalog: Sources['catalog']; dataset: Item<'dataset'>; request: ExecutionRequest },
  context: JobContext,
): string {
  const catalog = openCatalog(task.catalog, context);
  const resources = { ...context.limits, dataset: openDataset(task.dataset, catalog, context) };
  return context.json(context.timed('execute', () => executeQuery(catalog.schema, task.request, resources)));
}

interface Side {
  readonly scenario: Scenario;
  readonly sources: Sources;
}

function compare(
  task: Omit<ComparisonRequest, 'before' | 'after'> & { before: Side; after: Side },
  context: JobContext,
): string {
  const open = ({ scenario, sources }: Side) => ({ ...scenario, ...openSources(sources, context) });
  const request = { ...task, before: open(task.before), after: open(task.after) };
  return context.json(context.timed('advise', () => compareQueries(request, context.limits)));
}

function advise({ request, sources }: { request: AdviceRequest; sources: Sources }, context: JobContext): string {
  const { schema, dataset } = openSources(sources, context);
  return context.json(context.timed('advise', () => adviseIndexes(schema, request, { ...context.limits, dataset })));
}

export const JOBS = {
  readBody,
  createCatalog,
  describeCatalog,
  createDataset,
  measureDataset,
  plan,
  execute,
  compare,
  advise,
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
