import type { Transaction } from 'sequelize';
import type { Sql } from '../../../db/connection/sql.js';
import type { Batch, ClaimedTask } from '../batch.js';
import type { Outcome } from '../outcome.js';
import type { Gate } from './gate.js';
import type { TaskRun } from './task-run.js';

/** Where starts and outcomes go. It is all that running knows of settling. */
export interface Results {
  begin(task: ClaimedTask): void;
  started(task: ClaimedTask, startedAt: number): void;
  add(batch: Batch, outcome: Outcome): void;
  flush(options?: { noteIsEnough?: boolean }): Promise<void>;
  commitAlone(
    task: ClaimedTask,
    work: (sql: Sql, transaction: Transaction | undefined, lastError: unknown) => Outcome | Promise<Outcome>,
    options?: { shared?: boolean },
  ): Promise<Outcome | undefined>;
}

export interface Surroundings {
  results: Results;
  gate: Gate;
  sql: Sql;
}

/** Runs one task under a guarantee and passes its outcome on. Undefined if another process has taken the task over. */
export type Execute = (run: TaskRun, surroundings: Surroundings) => Promise<Outcome | undefined>;
