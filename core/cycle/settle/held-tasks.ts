import type { Span, TaskPlace } from '../../../db/queries/tasks.js';

/** The tasks that a claim still holds. */
export class HeldTasks {
  readonly #byJob = new Map<number, Span[]>();

  constructor(spans: readonly Span[]) {
    for (const span of spans) {
      const ofJob = this.#byJob.get(span[0]);
      if (ofJob) ofJob.push([...span]);
      else this.#byJob.set(span[0], [[...span]]);
    }
  }

  get spans(): Span[] {
    return [...this.#byJob.values()].flat();
  }

  has({ job_id, seq }: Pick<TaskPlace, 'job_id' | 'seq'>): boolean {
    return this.#byJob.get(job_id)?.some((span) => seq >= span[1] && seq <= span[2]) ?? false;
  }

  /** False if the task was not held. */
  remove({ job_id, seq }: TaskPlace): boolean {
    const spans = this.#byJob.get(job_id) ?? [];
    const at = spans.findIndex((span) => seq >= span[1] && seq <= span[2]);
    const span = spans[at];
    if (!span) return false;
    if (span[1] === span[2]) spans.splice(at, 1);
    else if (seq === span[1]) span[1]++;
    else if (seq === span[2]) span[2]--;
    else spans.splice(at, 1, [job_id, span[1], seq - 1], [job_id, seq + 1, span[2]]);
    return true;
  }
}
