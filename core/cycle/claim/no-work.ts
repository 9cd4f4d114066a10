import type { Sql } from '../../../db/connection/sql.js';
import { readJob } from '../../../db/queries/jobs.js';
import { readyInOrder, type ReadyFilter } from '../../../db/queries/task-ranges.js';
import type { Refusal } from '../../model/cycle-result.js';
import { anyHas, describeTags } from '../../model/tags.js';
import { stopIfEmpty } from './empty-line.js';
import { fullJobTypes, refusalOfJobType, type JobTypeLimits } from './job-type-limits.js';

/** Why no job could be chosen, though the task type had allowance. */
export async function whyNoJob(
  sql: Sql,
  { taskType, tags }: Required<Pick<ReadyFilter, 'taskType' | 'tags'>>,
  limits: JobTypeLimits,
  now: number,
  ofGroups?: Refusal,
): Promise<Refusal> {
  const empty = await stopIfEmpty(sql, taskType, now);
  if (empty) return empty;
  const full = fullJobTypes(limits, now);
  const refusals = ofGroups ? [ofGroups] : [];
  for (const except: string[] = []; except.length < full.length;) {
    const [first] = await readyInOrder(sql, { taskType, tags, except, limit: 1 });
    const limit = first && full.includes(first.job_type) && limits.get(first.job_type);
    if (!limit) break;
    refusals.push(refusalOfJobType(first.job_type, limit, now));
    except.push(first.job_type);
  }
  const refusal = soonest(refusals);
  if (refusal) return refusal;
  const [first] = await readyInOrder(sql, { taskType, except: [], limit: 1 });
  const job = first && (await readJob(sql, first.job_id));
  if (job && !anyHas(tags, job.required_tags)) {
    const reason = `Job ${job.id} waits for a worker with ${describeTags(job.required_tags)}.`;
    return { stoppedBy: 'missing-tags', reason, nextRunAt: null };
  }
  const reason = 'Each waiting job already runs as many tasks at once as it may.';
  return { stoppedBy: 'running-limit', reason, nextRunAt: null };
}

/** Of things that each hold some tasks, the one that a cycle can wait for, or else the first to pass. */
function soonest(refusals: readonly Refusal[]): Refusal | undefined {
  const timeOf = ({ nextRunAt }: Refusal): number => nextRunAt?.getTime() ?? Number.MAX_VALUE;
  return refusals.toSorted(
    (a, b) => Number(b.isBrief ?? false) - Number(a.isBrief ?? false) || timeOf(a) - timeOf(b),
  )[0];
}
