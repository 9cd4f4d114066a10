import type { TaskFilter, TaskRecord } from '../jobs/list-tasks.js';
import type { FailureCount, FailureFilter, FailureGroup, FailuresChanged } from '../model/failure.js';
import type { Runtime } from '../runtime/runtime.js';

/** The failed and uncertain tasks of all jobs, until they are retried, cancelled or removed with their job. */
export class Failures {
  readonly #runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  async count(filter: FailureFilter = {}): Promise<FailureCount> {
    return (await import('../jobs/list-failures.js')).countFailures(this.#runtime, filter);
  }

  /** Grouped by error, the commonest first. `limit` is 50 by default, and at most 1,000. */
  async errors(filter: FailureFilter & { limit?: number } = {}): Promise<FailureGroup[]> {
    return (await import('../jobs/list-failures.js')).listErrors(this.#runtime, filter);
  }

  /** Those of the newest job first. `before` is the id of the last task of the page before. */
  async tasks(
    filter: FailureFilter & Pick<TaskFilter, 'maxDataLength'> & { limit?: number; before?: number } = {},
  ): Promise<TaskRecord[]> {
    return (await import('../jobs/list-failures.js')).listFailures(this.#runtime, filter);
  }

  /** Puts them back in line, as `jobs.retry` does. A cancelled job is refused, unless `jobId` or `taskIds` is given. */
  async retry(filter: FailureFilter & { by?: string }): Promise<FailuresChanged> {
    return (await import('../jobs/steer-failures.js')).retryFailures(this.#runtime, filter);
  }

  /** Gives up on them. A failed task of an ended job becomes cancelled. Any other only leaves this list. */
  async cancel(filter: FailureFilter & { by?: string }): Promise<FailuresChanged> {
    return (await import('../jobs/steer-failures.js')).cancelFailures(this.#runtime, filter);
  }
}
