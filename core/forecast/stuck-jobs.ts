import type { Sql } from '../../db/connection/sql.js';
import { readClaims, spansOf } from '../../db/queries/claims.js';
import { readWorkers } from '../../db/queries/workers.js';
import { toWorker } from '../model/worker.js';
import type { Backlog } from './backlog.js';
import { describeBlock, describeIfSilent, describeSlow, isBlocked, readSlowTasks } from './slow-tasks.js';

/** The simulation takes a running task to end in the usual time. This is where that cannot be believed. */
interface Doubts {
  /** Why a job does not end, by its id. */
  stuck: Map<number, string>;
  /** Those of them that can start no task either. */
  blocked: Set<number>;
  /** What a job's forecast assumes of a task that is slow, but not yet stuck. */
  slow: Map<number, string>;
}

export async function readDoubts(sql: Sql, backlog: Backlog): Promise<Doubts> {
  const { now, waiting, taskTypes, dependencies } = backlog;
  const doubts: Doubts = { stuck: new Map(), blocked: new Set(), slow: new Map() };
  const claims = await readClaims(sql);
  if (claims.length === 0) return doubts;
  // Any other claim is taken back by the next cycle, as the simulation has it.
  for (const claim of claims.filter(({ guarantee }) => sql.singleWriter && guarantee === 'transactional')) {
    const reason = await describeIfSilent(sql, claim, now);
    if (reason) for (const [jobId] of spansOf(claim)) doubts.stuck.set(jobId, `${reason} No cycle has taken it back.`);
  }
  const workers = (await readWorkers(sql)).map((row) => toWorker(row, now));
  const activity = { now, workers, claims };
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
