import * as z from 'zod';
import type { DependencyRow, UnfinishedJobRow, WaitingTasks } from '../../db/queries/forecast.js';
import { readJobType } from '../../db/queries/job-types.js';
import { readJob } from '../../db/queries/jobs.js';
import { groupOf } from '../jobs/check-items.js';
import { adoptDefaults, draftWith } from '../jobs/new-job.js';
import { findDefaults } from '../jobs/task-inserter.js';
import { parse } from '../model/arguments.js';
import type { Client } from '../model/client.js';
import { type CheckedJobOptions, type JobOptions, jobOptions } from '../model/job-options.js';
import { settingsOfJobType } from '../model/job-type.js';
import { found } from '../model/job.js';
import { MAX_TASKS_PER_JOB } from '../model/size-limits.js';
import type { Runtime } from '../runtime/runtime.js';

/** So many tasks, of the group and cost that `data` has. */
export interface PlannedTasks {
  count: number;
  data?: unknown;
}

/** A job that has not been enqueued. */
export interface Plan {
  client: Client;
  tasks: readonly PlannedTasks[];
  options: CheckedJobOptions;
}

/** The rows that it would add to the backlog. */
interface PlannedJob {
  row: UnfinishedJobRow;
  waiting: WaitingTasks[];
  dependencies: DependencyRow[];
}

/** Tasks of one kind are taken to be spread through the job, in at most this many runs. */
const RUNS = 50;

// prettier-ignore
const UNSTARTED = {
  status: 'pending', reason: null, start_ts: null, end_ts: null, wake_ts: null, stage: 1, failed: 0, cancelled: 0, uncertain: 0,
};

const plannedTasks = z
  .array(z.strictObject({ count: z.int().min(1), data: z.unknown().optional() }))
  .refine((all) => totalOf(all) <= MAX_TASKS_PER_JOB, `a job has at most ${MAX_TASKS_PER_JOB} tasks`);

export function parsePlan(client: Client, tasks: readonly PlannedTasks[], options: JobOptions): Plan {
  return {
    client,
    tasks: parse(plannedTasks, tasks, 'The tasks to forecast are not valid'),
    options: parse(jobOptions, options, 'The job is not valid'),
  };
}

/** It takes the defaults that `enqueue` would. The tasks of the types `inDetail` come range by range. */
export async function planJob(
  runtime: Runtime,
  plan: Plan,
  { id, now, inDetail }: { id: number; now: number; inDetail: readonly string[] },
): Promise<PlannedJob> {
  const { sql } = runtime.database;
  const { client, tasks, options } = plan;
  const { name } = client.settings;
  const { type = name } = options;
  const { values, hasPriority } = draftWith(settingsOfJobType(await readJobType(sql, type)), { ...options, type }, now);
  adoptDefaults(values, hasPriority, await findDefaults({ sql, context: runtime, now }, client), now);
  const row = { ...UNSTARTED, ...values, id } as UnfinishedJobRow;
  const start = values.run_ts ?? 0;
  const dependencies: DependencyRow[] = [];
  for (const after_job_id of new Set(options.after)) {
    const { status } = found(await readJob(sql, after_job_id), after_job_id);
    dependencies.push({ job_id: id, after_job_id, status });
  }
  const runs = inDetail.includes(name) || tasks.length === 0 ? runsOf(plan) : [{ tasks: totalOf(tasks) }];
  const place = { job_id: id, task_type: name, stage: 1, due_ts: start > now ? start : 0 };
  return { row, waiting: runs.map((run) => ({ ...place, ...run })), dependencies };
}

function runsOf({ client, tasks }: Plan): Pick<WaitingTasks, 'tasks' | 'range' | 'like'>[] {
  const { groupBy } = client.settings;
  const runs = tasks.flatMap(({ count, data }, index) => {
    const group_key = (groupBy && data !== undefined && groupOf(groupBy, data, index)) || '';
    const length = Math.min(count, RUNS);
    const before = (run: number): number => Math.floor((count * run) / length);
    return Array.from({ length }, (_, run) => ({
      at: run / length,
      size: before(run + 1) - before(run),
      group_key,
      data,
    }));
  });
  let seq = 0;
  return runs
    .sort((a, b) => a.at - b.at)
    .map(({ size, group_key, data }) => ({
      tasks: size,
      like: data,
      range: {
        task_rank: 0,
        task_deadline_ts: 0,
        first_seq: seq + 1,
        last_seq: (seq += size),
        group_key,
        rest_json: null,
      },
    }));
}

function totalOf(tasks: readonly PlannedTasks[]): number {
  return tasks.reduce((sum, { count }) => sum + count, 0);
}
