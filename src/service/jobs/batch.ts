/** A batch hands the thread back after this long, so that finished answers go out. */
const SLICE_MS = 5;

/**
 * Runs back to back the jobs that arrive in one turn of the event loop. With socket calls in between, each would find
 * the processor's caches cold and take at least half as long again.
 */
export class Batch {
  private readonly waiting: (() => void)[] = [];
  private lastClient: object | undefined;

  /** A `client` that is the only one has nothing to wait for, and is served at once. */
  run<Result>(client: object, job: () => Result): Result | Promise<Result> {
    if (this.waiting.length === 0 && this.lastClient === client) return job();
    this.lastClient = client;
    if (this.waiting.length === 0) setImmediate(this.runWaiting);
    return new Promise((resolve, reject) => {
      this.waiting.push(() => {
        try {
          resolve(job());
        } catch (error) {
          reject(error);
        }
      });
    });
  }

  private readonly runWaiting = (): void => {
    const end = performance.now() + SLICE_MS;
    do this.waiting.shift()?.();
    while (this.waiting.length > 0 && performance.now() < end);
    if (this.waiting.length > 0) setImmediate(this.runWaiting);
  };
}
