import { MINUTE } from '../../model/time.js';
import type { Runtime } from '../../runtime/runtime.js';
import { blame, DATABASE_STEP, describeFailure, reportFailure } from '../failures.js';

const REPEAT_REPORT_MS = 10 * MINUTE;

/** The things that a worker has under way. Each runs once at a time, and a failure is reported but stops nothing. */
export class Steps {
  readonly #running = new Map<string, Promise<unknown>>();
  readonly #reportedAt = new Map<string, number>();

  constructor(private readonly runtime: Runtime) {}

  /** Resolves with undefined if the step fails, or is running already. */
  attempt<Result>(step: string, work: () => Promise<Result>): Promise<Result | undefined> {
    if (this.#running.has(step)) return Promise.resolve(undefined);
    const running = work()
      .catch((error: unknown) => this.#report(step, error))
      .finally(() => this.#running.delete(step));
    this.#running.set(step, running);
    return running;
  }

  databaseAnswers(): void {
    if (!this.#reportedAt.delete(DATABASE_STEP)) return;
    this.runtime.logger?.info({ event: 'database.restored' }, 'The database answers again.');
  }

  async finish(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running.values());
  }

  // Steps are tried again within seconds.
  async #report(failed: string, error: unknown): Promise<undefined> {
    const { runtime } = this;
    const step = blame(failed, error);
    if (performance.now() - (this.#reportedAt.get(step) ?? -Infinity) < REPEAT_REPORT_MS) return;
    this.#reportedAt.set(step, performance.now());
    const failure = await reportFailure(runtime, step, error);
    if (!runtime.logger && !runtime.announcer.isHeard('schedule.failed')) process.emitWarning(describeFailure(failure));
  }
}
