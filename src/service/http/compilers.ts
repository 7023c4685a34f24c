import type { FastifyServerOptions } from 'fastify';
import type { z } from 'zod';
import { validate } from '../schemas/validate.js';

type Compilers = NonNullable<FastifyServerOptions['schemaController']>['compilersFactory'];

function compileValidator({ schema }: { schema: z.ZodType }) {
  return (input: unknown) => {
    try {
      return { value: validate(schema, input) };
    } catch (error) {
      return { error };
    }
  };
}

/**
 * Requests are checked by zod, and answers are written unchecked. Given as factories, these spare Fastify loading its
 * own JSON Schema compilers, which its types assume.
 */
export const COMPILERS = {
  buildValidator: () => compileValidator,
  buildSerializer: () => () => (answer: unknown) => JSON.stringify(answer),
} as unknown as Compilers;
