import { SECOND } from '../../model/time.js';

/** A batch is sized to about this much work. */
export const BATCH_MS = SECOND;
/** The tasks of a larger batch outlive V8's quick collections, and linger as garbage. */
const MAX_BATCH = 2200;
/** Each group in a batch costs as much as several quick tasks, so where many alternate it takes this many of each. */
const TASKS_PER_GROUP = 12;
const GROUPED = { mostGroups: 2000, mostTasks: 12_000 };
/** Batches grow by steps, because the first few tasks say little about the rest. */
const BATCH_GROWTH = 8;
/** A batch's results may all be in memory before any is written. */
const RESULT_BYTES = 4 * 2 ** 20;

/** Learns from the tasks so far how many to claim at a time. */
export class BatchSizer {
  /** A moving average, in real time. */
  taskMs: number | undefined;
  #resultBytes = 0;
  /** The most tasks in a batch. */
  ceiling = MAX_BATCH;
  #largest = 0;

  constructor(private readonly concurrency: number) {}

  claimed(tasks: number): void {
    this.#largest = Math.max(this.#largest, tasks);
  }

  /** For a queue that has groups. */
  claimedGroups(groups: number): void {
    const { mostGroups, mostTasks } = GROUPED;
    this.ceiling =
      groups < mostGroups ? Math.min(mostTasks, Math.max(MAX_BATCH, groups * TASKS_PER_GROUP)) : mostGroups;
  }

  took(ms: number, tasks = 1): void {
    const past = tasks === 1 ? 0.9 : 0.9 ** tasks;
    this.taskMs = this.taskMs === undefined ? ms : this.taskMs * past + ms * (1 - past);
  }

  returned(bytes: number): void {
    this.#resultBytes = this.#resultBytes * 0.9 + bytes * 0.1;
  }

  sizeFor(freeSlots: number): number {
    const aSecondsWork = Math.floor((this.concurrency * BATCH_MS) / (this.taskMs ?? Infinity));
    const fitting = Math.floor(RESULT_BYTES / this.#resultBytes);
    return Math.min(this.ceiling, Math.max(freeSlots, Math.min(aSecondsWork, fitting, this.#largest * BATCH_GROWTH)));
  }
}
