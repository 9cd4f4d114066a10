import type { Sql } from '../../../db/connection/sql.js';
import type { TaskProgress } from '../../model/progress.js';
import type { Batch, ClaimedTask } from '../batch.js';
import type { Outcome, Work } from '../outcome.js';
import type { Gate } from './gate.js';
import type { SharedCommits } from './shared-commits.js';
import type { TaskRun } from './task-run.js';

/** Where starts and outcomes go. It is all that running knows of settling. */
export interface Results {
  begin(task: ClaimedTask): void;
  started(task: ClaimedTask, startedAt: number): void;
  progressed(task: ClaimedTask, progress: TaskProgress): void;
  add(batch: Batch, outcome: Outcome): void;
  flush(options?: { noteIsEnough?: boolean }): Promise<void>;
  commitAlone(task: ClaimedTask, work: Work<Outcome>, options?: { shared?: boolean }): Promise<Outcome | undefined>;
  commitTogether(
    tasks: readonly ClaimedTask[],
    work: Work<Outcome[]>,
    options?: { shared?: boolean },
  ): Promise<Outcome[] | undefined>;
}

export interface Surroundings {
  results: Results;
  gate: Gate;
  sql: Sql;
  commits?: SharedCommits;
}

/**
 * Runs one task under a guarantee and passes its outcome on. Undefined if another process has taken the task over.
 * `isJustTaken` says that nothing has been awaited since it got its slot.
 */
export type Execute = (run: TaskRun, surroundings: Surroundings, isJustTaken?: boolean) => Promise<Outcome | undefined>;

/** Resolves when the database knows that these tasks are about to run. */
export function writeStarts(runs: readonly TaskRun[], results: Results, noteIsEnough = false): Promise<void> {
  for (const run of runs) run.mark(results);
  return results.flush({ noteIsEnough });
}
