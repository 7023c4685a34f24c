// From a syntax tree to a resolved, rewritten statement.
import type { Catalog } from '../catalog/catalog.js';
import type { ResolvedStatement } from '../query/query.js';
import { firstBlock, resultColumns } from '../query/walk.js';
import { applySettingHints } from '../settings/parse.js';
import type { Settings } from '../settings/settings.js';
import type { Warnings } from '../support/warnings.js';
import type * as ast from '../syntax/ast.js';
import type { TraceList } from '../trace/trace.js';
import { finishQuery } from './finish.js';
import { blockOutlinesOf } from './outline/outline.js';
import { Survey } from './outline/survey.js';
import { checkParameters, type ParameterValue } from './parameters.js';
import { resolveQuery } from './query.js';
import { Resolution } from './resolution.js';
import { findingQuery, resolveChange } from './writes/change.js';
import { resolveInsert, sourceQuery, targetSelect } from './writes/insert.js';

export interface ResolveOptions {
  readonly catalog: Catalog;
  readonly settings: Settings;
  /** Without them, each `?` is a constant of unknown value. */
  readonly parameters?: readonly ParameterValue[];
  readonly warnings: Warnings;
  /** The trace's top-level steps. */
  readonly trace?: TraceList;
}

function begin(
  command: ResolvedStatement['command'],
  survey: Survey,
  { catalog, settings, parameters, warnings }: ResolveOptions,
): Resolution {
  const hints = survey.hinted.flatMap(({ body }) =>
    body.kind === 'select' ? body.hints.filter((hint) => hint.kind === 'set-var') : [],
  );
  const hinted = hints.length > 0 ? applySettingHints(hints, settings, warnings) : settings;
  const resolution = new Resolution(command, catalog, hinted, parameters, warnings, survey);
  checkParameters(resolution);
  return resolution;
}

export function resolveStatement(statement: ast.Statement, options: ResolveOptions): ResolvedStatement {
  const { trace } = options;
  const survey = new Survey(options.catalog);
  if (statement.kind === 'insert') {
    const source = survey.statement(sourceQuery(statement));
    const target = survey.insertTarget(targetSelect(statement));
    return resolveInsert(
      begin(statement.replace ? 'replace' : 'insert', survey, options),
      statement,
      source,
      target,
      trace,
    );
  }
  if (statement.kind !== 'query') {
    const [outline] = blockOutlinesOf(survey.statement(findingQuery(statement)));
    return resolveChange(begin(statement.kind, survey, options), statement, outline, trace);
  }
  const outline = survey.statement(statement);
  const resolution = begin('select', survey, options);
  const resolved = resolveQuery(resolution, outline, { role: 'statement', trace });
  const query = finishQuery(resolution, resolved, resolution.scopes[firstBlock(resolved).number].trace);
  const { settings } = resolution;
  return {
    command: 'select',
    query,
    columns: resultColumns(query),
    targets: [],
    assignments: [],
    singleTable: false,
    settings,
  };
}
