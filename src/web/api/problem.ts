import type { Position } from '../../support/errors.js';

export type InputName = 'sql' | 'schema' | 'statistics' | 'options' | 'data';

interface Particulars {
  readonly status?: number;
  readonly errno?: number;
  readonly position?: Position;
  /** The input that is at fault, where that is known. */
  readonly input?: InputName;
}

/** Why a request has no answer, in words for the user. */
export class Problem extends Error {
  readonly status?: number;
  readonly errno?: number;
  readonly position?: Position;
  readonly input?: InputName;

  constructor(message: string, { status, errno, position, input }: Particulars = {}) {
    super(message);
    this.status = status;
    this.errno = errno;
    this.position = position;
    this.input = input;
  }

  static from(error: unknown): Problem {
    return error instanceof Problem ? error : new Problem(error instanceof Error ? error.message : String(error));
  }

  get needsKey(): boolean {
    return this.status === 401;
  }

  /** A busy or absent service, or a missing key, is no input's fault. */
  blaming(input: InputName): Problem {
    const isAboutContent = [400, 404, 413, 415, 422].includes(this.status ?? 0);
    return isAboutContent ? new Problem(this.message, { ...this, input }) : this;
  }
}
