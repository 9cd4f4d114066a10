import type { Sql } from '../../../db/connection/sql.js';
import { newestJobId, readJobs } from '../../../db/queries/jobs.js';
import { NEVER, readyInOrder, readyInTurn } from '../../../db/queries/task-ranges.js';
import type { ReadyFilter, ReadyRange, Take } from '../../../db/queries/task-ranges.js';
import type { Client } from '../../model/client.js';
import { toJob, type Job } from '../../model/job.js';
import { byPriorityThenDeadline, isLate, shareStarts } from '../../rules/share-starts.js';
import type { Rotation, Sharing, Turn, WaitingJob } from '../../rules/share-starts.js';

/** A class for the same reason as `ClaimedTask`. */
class Chosen {
  constructor(
    readonly range: ReadyRange,
    readonly seq: number,
  ) {}
}

export interface Choice {
  takes: Take<ReadyRange>[];
  /** The tasks in the order in which they are to start. */
  order: Chosen[];
  rotation: Rotation;
}

interface Candidate extends WaitingJob {
  /** The job's first ranges, in the order of its tasks. */
  ranges: ReadyRange[];
}

/** A batch is held in memory. */
const BATCH_BYTES = 4 * 2 ** 20;
/** A client's own order cannot use an index, so it chooses among the ranges that are first in the usual one. */
const RANGES_FOR_OWN_ORDER = 10_000;

/** Reads only as many ranges as there are starts to give, however many jobs are waiting. */
export async function chooseTasks(sql: Sql, client: Client, sharing: Omit<Sharing, 'newestJobId'>): Promise<Choice> {
  const { starts, now, rotation, jobTypeAllowances } = sharing;
  const except = [...jobTypeAllowances].filter(([, left]) => left === 0).map(([type]) => type);
  const filter = { taskType: client.settings.name, except, limit: starts };
  const first = await readyInOrder(sql, client.hooks.compareJobs ? { ...filter, limit: RANGES_FOR_OWN_ORDER } : filter);
  const candidates = toCandidates(first);
  const anyLate = [...candidates.values()].some((job) => isLate(job, now));
  if (anyLate) {
    for (const job of await nextInTurn(sql, filter, rotation)) {
      if (job.ranges.length > (candidates.get(job.id)?.ranges.length ?? 0)) candidates.set(job.id, job);
    }
  }
  const jobs = [...candidates.values()];
  const ordered = await inClientsOrder(sql, client, jobs, now);
  const newest = anyLate ? await newestJobId(sql) : 0;
  const choose = (most: number): Choice => {
    const shared = shareStarts(ordered, { ...sharing, starts: most, newestJobId: newest });
    return { ...takeTurns(shared.turns), rotation: shared.rotation };
  };
  const choice = choose(starts);
  let bytes = 0;
  const last = choice.order.findIndex(({ range }) => (bytes += range.task_bytes) >= BATCH_BYTES);
  return last < 0 ? choice : choose(last + 1);
}

/** The jobs whose turns come next: the rest of this round, then the start of the next. */
async function nextInTurn(sql: Sql, filter: ReadyFilter, rotation: Rotation): Promise<Candidate[]> {
  const found = new Map<number, Candidate>();
  for (const round of [rotation, { after: 0, until: NEVER }]) {
    for (let after = round.after; found.size < filter.limit && after < round.until;) {
      const ranges = await readyInTurn(sql, filter, after, round.until);
      const page = [...toCandidates(ranges).values()];
      const isFull = ranges.length === filter.limit;
      // A full page may have cut its last job's ranges short. If that job filled the page alone, they are enough.
      if (isFull && page.length > 1) page.pop();
      for (const job of page) found.set(job.id, job);
      after = isFull ? (page.at(-1) as Candidate).id : round.until;
    }
  }
  return [...found.values()];
}

function toCandidates(ranges: readonly ReadyRange[]): Map<number, Candidate> {
  const jobs = new Map<number, Candidate>();
  for (const range of ranges) {
    const { job_id: id, job_type: type, job_rank, job_deadline_ts: deadline } = range;
    const job = jobs.get(id) ?? { id, type, priority: -job_rank, deadline, runnable: 0, ranges: [] };
    job.ranges.push(range);
    job.runnable = Math.min(job.runnable + range.last_seq - range.first_seq + 1, range.room ?? Infinity);
    jobs.set(id, job);
  }
  return jobs;
}

/** Jobs by priority, deadline and id, unless the client has an order of its own. */
export async function inClientsOrder<Waiting extends WaitingJob>(
  sql: Sql,
  client: Client | undefined,
  jobs: readonly Waiting[],
  now: number,
): Promise<Waiting[]> {
  const ordered = jobs.toSorted(byPriorityThenDeadline);
  const compare = client?.hooks.compareJobs?.bind(client.hooks);
  if (!compare) return ordered;
  const rows = await readJobs(
    sql,
    jobs.map(({ id }) => id),
  );
  const whole = new Map(rows.map((row) => [row.id, toJob(row, now)]));
  return ordered.sort((a, b) => compare(whole.get(a.id) as Job, whole.get(b.id) as Job));
}

function takeTurns(turns: readonly Turn<Candidate>[]): Pick<Choice, 'takes' | 'order'> {
  const takes: Take<ReadyRange>[] = [];
  const order: Choice['order'] = [];
  const current = new Map<Candidate, Take<ReadyRange>>();
  for (const { job, starts } of turns) {
    let take = current.get(job);
    for (let given = 0; given < starts; given++) {
      if (!take || take.range.first_seq + take.count > take.range.last_seq) {
        take = { range: job.ranges[take ? job.ranges.indexOf(take.range) + 1 : 0] as ReadyRange, count: 0 };
        takes.push(take);
        current.set(job, take);
      }
      order.push(new Chosen(take.range, take.range.first_seq + take.count++));
    }
  }
  return { takes, order };
}
