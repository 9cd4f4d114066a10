// A claim reads only as many ranges as it has starts to give, however many jobs are waiting.
import type { Sql } from '../../../db/connection/sql.js';
import { readJobs } from '../../../db/queries/jobs.js';
import {
  NEVER,
  readyInOrder,
  readyInTurn,
  type ReadyFilter,
  type ReadyRange,
} from '../../../db/queries/task-ranges.js';
import type { Client } from '../../model/client.js';
import { toJob, type Job } from '../../model/job.js';
import type { Turns } from '../../rules/order/share-starts.js';
import { byPriorityThenDeadline, type LineJob, type Waiting } from '../../rules/order/waiting.js';

/** A client's own order cannot use an index, so it chooses among the ranges that are first in the usual one. */
const RANGES_FOR_OWN_ORDER = 10_000;
/** A batch is larger than this only where each range has several of its tasks. */
const MOST_RANGES = 2000;

export interface Page {
  ranges: ReadyRange[];
  /** Asked at each turn: whether tasks that were not read may come before these, once so many have been chosen. */
  mayBeBehind(tasks: Waiting, chosen: number): boolean;
}

export async function readFirstRanges(sql: Sql, client: Client, filter: ReadyFilter): Promise<Page> {
  const limit = client.hooks.compareJobs ? RANGES_FOR_OWN_ORDER : Math.min(filter.limit, MOST_RANGES);
  const ranges = await readyInOrder(sql, { ...filter, limit });
  const last = ranges[limit - 1];
  // A range that lists later tasks reaches past the last one that was read.
  const mayBeBehind = ({ job, rank, deadline, first }: Waiting): boolean =>
    job.id === last?.job_id && rank === last.task_rank && deadline === last.task_deadline_ts && first > last.last_seq;
  return { ranges, mayBeBehind: (tasks, chosen) => chosen > 0 && mayBeBehind(tasks) };
}

/** The first ranges of the jobs whose turns come next: the rest of this round, then the start of the next. */
export async function readRangesInTurn(sql: Sql, filter: ReadyFilter, turns: Turns): Promise<ReadyRange[]> {
  const found: ReadyRange[] = [];
  const jobs = new Set<number>();
  for (const round of [turns, { after: 0, until: NEVER }]) {
    for (let after = round.after; jobs.size < filter.limit && after < round.until;) {
      let page = await readyInTurn(sql, filter, after, round.until);
      const last = page[filter.limit - 1]?.job_id;
      // A full page may have cut its last job's ranges short. If that job filled the page alone, they are enough.
      if (last !== undefined && last !== page[0]?.job_id) page = page.filter(({ job_id }) => job_id !== last);
      for (const { job_id } of page) jobs.add(job_id);
      found.push(...page);
      after = last === undefined ? round.until : (page.at(-1) as ReadyRange).job_id;
    }
  }
  return found;
}

/** While jobs take turns: a job whose first ranges are of held groups must not lose its turn for that. */
export class UnreadRanges {
  /** A job that may have more ranges has none left of those that were read. */
  mayBeNext = false;
  readonly #left = new Map<number, number>();

  constructor(read: Iterable<{ range: ReadyRange }>, limit: number) {
    for (const { range } of read) this.#left.set(range.job_id, (this.#left.get(range.job_id) ?? 0) + 1);
    for (const [id, count] of this.#left) if (count < limit) this.#left.delete(id);
  }

  leave({ job_id }: ReadyRange): void {
    const left = this.#left.get(job_id);
    if (left !== undefined) this.#left.set(job_id, left - 1);
    this.mayBeNext ||= left === 1;
  }
}

/** Each job's place in the client's own order, if it has one. */
export async function readPlaces(
  sql: Sql,
  client: Client | undefined,
  jobs: readonly Pick<LineJob, 'id' | 'priority' | 'deadline'>[],
  now: number,
): Promise<Map<number, number> | undefined> {
  const compare = client?.hooks.compareJobs?.bind(client.hooks);
  if (!compare) return undefined;
  const ids = jobs.toSorted(byPriorityThenDeadline).map(({ id }) => id);
  const whole = new Map((await readJobs(sql, ids)).map((row) => [row.id, toJob(row, now)]));
  const byUrgency = (a: Job, b: Job): number => Number(b.urgent) - Number(a.urgent) || compare(a, b);
  const ordered = ids.filter((id) => whole.has(id)).sort((a, b) => byUrgency(whole.get(a) as Job, whole.get(b) as Job));
  return new Map(ordered.map((id, place) => [id, place]));
}
