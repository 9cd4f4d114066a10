import type { Mutex } from '../../../db/connection/mutex.js';
import { isSuspect, type ClaimedTask } from '../batch.js';
import { writeStarts, type Results } from './execute.js';
import type { TaskRun } from './task-run.js';

export function mayRunBeside(task: ClaimedTask, [first]: readonly TaskRun[]): boolean {
  return !first || !(isSuspect(task) || isSuspect(first.task));
}

/** The suspects of all task types in the process take `turns`. A turn lasts until the outcome is written. */
export function alone<Result>(
  runs: readonly TaskRun[],
  results: Results,
  turns: Mutex,
  work: () => Promise<Result>,
): Promise<Result> {
  return turns.run(async () => {
    await writeStarts(runs, results);
    return work().finally(() => results.flush());
  });
}
