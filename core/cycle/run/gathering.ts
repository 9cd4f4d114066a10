/** Waiting pays only when a write costs about as much as a task. */
const QUICK_TASK_MS = 50;
const MAX_WAIT_MS = 10;
/** With more slots than this, half of them write while the other half work. */
const FULL_GROUP = 5;

/**
 * Holds back slots that are about to write a start until the others come, so that they share one commit. Left alone
 * they drift apart until each has a commit of its own.
 */
export class Gathering {
  #waiting: (() => void)[] = [];
  #timer: NodeJS.Timeout | undefined;

  join(busySlots: number, taskMs: number | undefined): Promise<void> | undefined {
    if (taskMs === undefined || taskMs > QUICK_TASK_MS) return undefined;
    const group = Math.max(Math.min(busySlots, FULL_GROUP), busySlots / 2);
    if (this.#waiting.length + 1 >= group) return void this.release();
    this.#timer ??= setTimeout(() => this.release(), MAX_WAIT_MS);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  release(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
