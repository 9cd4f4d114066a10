import type { Sql } from '../../db/connection/sql.js';
import { readClaims } from '../../db/queries/claims.js';
import { readWorkers } from '../../db/queries/workers.js';
import { toWorker } from '../model/worker.js';
import type { Backlog } from './backlog.js';
import { describeBlock, describeSlow, isBlocked, readSlowTasks } from './slow-tasks.js';

/** The simulation takes a running task to end in the usual time. This is where that cannot be believed. */
export interface Doubts {
  /** Why a job does not end, by its id. */
  stuck: Map<number, string>;
  /** Those of them that can start no task either. */
  blocked: Set<number>;
  /** What a job's forecast assumes of a task that is slow, but not yet stuck. */
  slow: Map<number, string>;
}

export async function readDoubts(sql: Sql, backlog: Backlog): Promise<Doubts> {
  const { now, running, waiting, taskTypes, dependencies } = backlog;
  const doubts: Doubts = { stuck: new Map(), blocked: new Set(), slow: new Map() };
  if (running.length === 0) return doubts;
  const workers = (await readWorkers(sql)).map((row) => toWorker(row, now));
  const activity = { now, workers, claims: await readClaims(sql) };
  const block = (jobId: number, reason: string): void => {
    doubts.stuck.set(jobId, reason);
    doubts.blocked.add(jobId);
  };
  for (const { row, timetable, signals } of taskTypes) {
    const tasks = await readSlowTasks(sql, row, activity);
    for (const task of tasks.toReversed()) {
      if (task.stuck) doubts.stuck.set(task.jobId, describeSlow([task]));
      else doubts.slow.set(task.jobId, `${describeSlow([task])} It is taken to end soon.`);
    }
    if (!isBlocked(row, timetable.activeAt(now, signals), tasks, activity)) continue;
    const reason = describeBlock(row.name, tasks);
    for (const { job_id, task_type } of waiting) if (task_type === row.name) block(job_id, reason);
  }
  // A job can wait only for older ones, so in this order a chain takes one pass.
  for (const { job_id, after_job_id } of dependencies.toSorted((a, b) => a.job_id - b.job_id)) {
    if (doubts.stuck.has(after_job_id))
      block(job_id, `It waits for job ${after_job_id}, which is held up by a stuck task.`);
  }
  return doubts;
}
