import { emptyTally } from '../../model/cycle-result.js';
import type { ClaimedJob } from '../batch.js';
import type { Outcome } from '../outcome.js';

/** What a cycle has done so far. */
export class Tallies {
  readonly total = emptyTally();
  /** The time that started tasks have had a slot, by the installation's clock. */
  busyMs = 0;

  constructor(readonly startedByJobType = new Map<string, number>()) {}

  /** Counted as the task gets its slot, so that a claim made meanwhile knows of it. */
  start({ type }: ClaimedJob, step = 1): void {
    this.total.started += step;
    this.startedByJobType.set(type, Math.max(0, (this.startedByJobType.get(type) ?? 0) + step));
  }

  end(job: ClaimedJob, { state, unstarted }: Outcome): void {
    if (unstarted) return this.start(job, -1);
    this.total[state === 'pending' ? 'retrying' : state]++;
    if (state === 'failed' || state === 'uncertain') job.failuresLeft--;
  }
}
