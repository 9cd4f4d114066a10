import { runAtLeastOnce } from './at-least-once.js';
import { writeStarts, type Execute } from './execute.js';

/** Waiting for other slots pays only when a write costs about as much as a task. */
const QUICK_TASK_MS = 50;
const MAX_WAIT_MS = 10;
/** With more slots than this, half of them write while the other half work. */
const FULL_GROUP = 5;
/** A batch with this many tasks for each slot is one of quick tasks. */
const QUICK_BATCH = 20;

interface Load {
  busySlots: number;
  taskMs: number | undefined;
  tasksPerSlot: number;
}

/** A task's start is written before it runs. That write carries the slot's last result, so only tasks in flight are in doubt. */
export class AtMostOnce {
  #gathered: (() => void)[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly load: () => Load) {}

  readonly execute: Execute = async (run, surroundings) => {
    if (!run.marked) {
      await this.#gather(this.load());
      await writeStarts([run], surroundings.results, this.load().tasksPerSlot >= QUICK_BATCH);
    }
    return runAtLeastOnce(run, surroundings);
  };

  /** Ends the wait for other slots. */
  release(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const resolve of this.#gathered.splice(0)) resolve();
  }

  /** Holds a slot back until others come to share its commit. Left alone they drift apart until each has its own. */
  #gather({ busySlots, taskMs }: Load): Promise<void> | undefined {
    if (taskMs === undefined || taskMs > QUICK_TASK_MS) return undefined;
    const group = Math.max(Math.min(busySlots, FULL_GROUP), busySlots / 2);
    if (this.#gathered.length + 1 >= group) return void this.release();
    this.#timer ??= setTimeout(() => this.release(), MAX_WAIT_MS);
    return new Promise((resolve) => this.#gathered.push(resolve));
  }
}
