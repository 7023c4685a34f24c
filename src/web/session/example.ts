import sql from '../example/query.sql?raw';
import schema from '../example/schema.sql?raw';
import statistics from '../example/statistics.json?raw';
import { NO_CHANGE } from '../what-if/scenario.js';
import type { Inputs } from './inputs.js';

export const EXAMPLE: Inputs = { sql, schema, statistics, options: '', whatIf: NO_CHANGE };
