import { SECOND } from '../../model/time.js';
import type { ClaimedTask } from '../batch.js';
import { handedBack } from '../outcome.js';
import type { Results } from './execute.js';

/** Tasks that have waited this long behind slow ones go back, for other processes to take. */
const STALE_MS = 2 * SECOND;

/** The tasks of the latest batch that have no slot yet. */
export class WaitingTasks {
  #tasks: ClaimedTask[] = [];
  #next = 0;
  #receivedAt = 0;

  constructor(private readonly results: Pick<Results, 'add' | 'flush'>) {}

  get first(): ClaimedTask | undefined {
    return this.#tasks[this.#next];
  }

  get all(): ClaimedTask[] {
    return this.#tasks.slice(this.#next);
  }

  get batchSize(): number {
    return this.#tasks.length;
  }

  receive(tasks: ClaimedTask[]): void {
    [this.#tasks, this.#next, this.#receivedAt] = [tasks, 0, performance.now()];
  }

  shift(): void {
    this.#next++;
  }

  handBackIfStale(realNow: number): void {
    if (realNow - this.#receivedAt > STALE_MS) this.handBack();
  }

  /** Gives the first so many back unstarted, at no cost in allowance. */
  handBack(count = Infinity): void {
    const tasks = this.#tasks.slice(this.#next, this.#next + count);
    if (count === Infinity) [this.#tasks, this.#next] = [[], 0];
    else this.#next += count;
    for (const task of tasks) this.results.add(task.batch, handedBack(task));
    if (tasks.length > 0) void this.results.flush();
  }
}
