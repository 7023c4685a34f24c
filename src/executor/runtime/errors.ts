import { SqlError } from '../../support/errors.js';

export const tooManyRows = (): SqlError =>
  new SqlError(1242, 'A subquery that stands for one value returned more than one row');
