/** Long work that pauses between its steps, so that the caller can do other things meanwhile. */
export type Steps<Result> = Generator<void, Result, void>;

/** Takes all the steps without a pause. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
