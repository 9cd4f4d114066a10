import type { EnqueuedJob } from './job.js';

/** The job that one subscriber got. */
export type PublishedJob = EnqueuedJob & { taskType: string };

export interface Subscription {
  topic: string;
  taskType: string;
  /**
   * `left-code`: the queue no longer names the topic. `no-worker`: no live worker has the queue. Either way it gets
   * jobs until it is removed.
   */
  state: 'active' | 'no-worker' | 'left-code';
}

/** A row of `offpeak_inbox` that could not become a job. */
export interface RefusedRow {
  id: number;
  taskType: string | null;
  topic: string | null;
  /** As it was written, up to 4,000 characters. */
  data: string | null;
  reason: string;
  refusedAt: Date;
}

/** The type of the event that is logged when something is published to a topic with no subscriber. */
export const UNHEARD = 'topic.unheard';

export function textOf(data: string | Uint8Array): string {
  return typeof data === 'string' ? data : new TextDecoder().decode(data);
}
