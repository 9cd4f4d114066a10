import * as z from 'zod';
import { findFailures, groupFailures, sumFailures } from '../../db/queries/search-failures.js';
import { readHeads } from '../../db/queries/tasks.js';
import { parse } from '../model/arguments.js';
import { failureFilter, toSearch, type FailureCount, type FailureGroup } from '../model/failure.js';
import { rootCauseOf } from '../model/thrown.js';
import { dateOrNull } from '../model/time.js';
import type { Runtime } from '../runtime/runtime.js';
import { describeTasks, maxDataLength, type TaskRecord } from './list-tasks.js';

const NOT_VALID = 'The failure filter is not valid';
const groupFilter = failureFilter.extend({ limit: z.int().min(1).max(1000).default(50) });
const listFilter = groupFilter.extend({ before: z.int().optional(), maxDataLength });

export async function countFailures({ database }: Runtime, filter: unknown): Promise<FailureCount> {
  const { last_ts, ...counts } = await sumFailures(database.sql, toSearch(parse(failureFilter, filter, NOT_VALID)));
  return { ...counts, lastAt: dateOrNull(last_ts) };
}

export async function listErrors(runtime: Runtime, filter: unknown): Promise<FailureGroup[]> {
  const { sql } = runtime.database;
  const { limit, ...rest } = parse(groupFilter, filter, NOT_VALID);
  const search = toSearch(rest);
  const groups: FailureGroup[] = [];
  for (const { error_key: id, task_type: taskType, first_ts, last_ts, ...row } of await groupFailures(
    sql,
    search,
    limit,
  )) {
    const heads = await readHeads(sql, await findFailures(sql, { ...search, errors: [id] }, 1));
    const [task] = await describeTasks(runtime, heads, 0);
    // Its last task has been retried or removed this moment.
    if (!task) continue;
    const [message, cause] = [task.message ?? '', rootCauseOf(task.stack ?? '') ?? null];
    groups.push({ id, taskType, message, cause, ...row, firstAt: new Date(first_ts), lastAt: new Date(last_ts) });
  }
  return groups;
}

export async function listFailures(runtime: Runtime, filter: unknown): Promise<TaskRecord[]> {
  const { sql } = runtime.database;
  const { limit, before, maxDataLength, ...rest } = parse(listFilter, filter, NOT_VALID);
  const heads = await readHeads(sql, await findFailures(sql, toSearch(rest), limit, before));
  return (await describeTasks(runtime, heads, maxDataLength)).reverse();
}
