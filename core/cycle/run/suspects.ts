import type { Mutex } from '../../../db/connection/mutex.js';
import { isSuspect, type ClaimedTask } from '../batch.js';
import type { Execute } from './execute.js';
import type { TaskRun } from './task-run.js';

export function mayRunBeside(task: ClaimedTask, [first]: readonly TaskRun[]): boolean {
  return !first || !(isSuspect(task) || isSuspect(first.task));
}

/** The suspects of all task types in the process take `turns`. */
export function alone(execute: Execute, turns: Mutex): Execute {
  return (run, surroundings) =>
    turns.run(async () => {
      run.mark(surroundings.results);
      await surroundings.results.flush();
      return execute(run, surroundings).finally(() => surroundings.results.flush());
    });
}
