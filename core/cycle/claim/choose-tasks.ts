import type { Sql } from '../../../db/connection/sql.js';
import { newestJobId } from '../../../db/queries/jobs.js';
import type { ReadyRange, Take } from '../../../db/queries/task-ranges.js';
import type { Client } from '../../model/client.js';
import { Allowance } from '../../rules/limits/allowance.js';
import { Line } from '../../rules/order/line.js';
import { shareStarts, type Turns } from '../../rules/order/share-starts.js';
import { isLate, Waiting, type LineJob } from '../../rules/order/waiting.js';
import type { Permit } from '../../rules/pace.js';
import { readFirstRanges, readPlaces, readRangesInTurn } from './candidates.js';
import { readProbe } from './choose-probe.js';
import { fullJobTypes, type JobTypeLimits } from './job-type-limits.js';
import type { OpenClaim } from './ledgers.js';
import { LineJobs } from './line-jobs.js';
import type { TypeSituation } from './situation.js';

/** All that a claim has read under its locks. */
export interface Grounds {
  situation: TypeSituation;
  permit: Permit;
  jobTypes: JobTypeLimits;
  /** The task type's. */
  claims: readonly OpenClaim[];
}

/** A class for the same reason as `ClaimedTask`. */
class Chosen {
  constructor(
    readonly range: ReadyRange,
    readonly seq: number,
  ) {}
}

class Candidate extends Waiting implements Take<ReadyRange> {
  count = 0;

  constructor(
    job: LineJob,
    readonly range: ReadyRange,
  ) {
    super(job, range.task_rank, range.task_deadline_ts, range.first_seq, range.last_seq);
  }
}

export interface Choice {
  takes: Take<ReadyRange>[];
  /** The tasks in the order in which they are to start. */
  order: Chosen[];
  turns: Turns;
  /** The task type's, with the chosen tasks spent. */
  allowance: Allowance;
  /** The chosen jobs whose next tasks, or whose followers, wait for these. */
  steppers: number[];
  /** A job for which some of the allowance was kept. */
  keptFor: number | undefined;
}

/** A batch is held in memory. */
const BATCH_BYTES = 4 * 2 ** 20;

export async function chooseTasks(
  sql: Sql,
  client: Client,
  { situation, permit, jobTypes, claims }: Grounds,
  { size, endsAt }: { size: number; endsAt: number },
): Promise<Choice> {
  const { now, type, use } = situation;
  const allowance = new Allowance(permit.bounds, use, now);
  const ofJobType = new Map([...jobTypes].map(([name, limit]) => [name, new Allowance(limit.bounds, limit.use, now)]));
  const isScarce = !permit.probe && [allowance, ...ofJobType.values()].some((one) => one.paced() < Infinity);
  const turns = { after: type.rotation_after, until: type.rotation_until };
  const starts = Math.min(permit.probe ? 1 : size, allowance.room(true));
  const filter = { taskType: type.name, except: fullJobTypes(jobTypes, now), limit: starts };

  const jobs = new LineJobs(jobTypes);
  const candidates = new Map<number, Candidate>();
  const consider = (ranges: readonly ReadyRange[]): void => {
    for (const range of ranges) candidates.set(range.id, new Candidate(jobs.of(range), range));
  };
  consider(await (permit.probe ? readProbe(sql, type, filter, now) : readFirstRanges(sql, client, filter)));
  const hasLateJob = (): boolean => !permit.probe && jobs.all.some((job) => isLate(job, now));
  const takesTurns = hasLateJob();
  if (takesTurns) consider(await readRangesInTurn(sql, filter, turns));
  if (isScarce && candidates.size > 0) {
    await jobs.readSteps(sql, claims, now);
    if (!takesTurns && hasLateJob()) consider(await readRangesInTurn(sql, filter, turns));
  }
  jobs.setPlaces(await readPlaces(sql, client, jobs.all, now));

  const line = new Line();
  for (const candidate of candidates.values()) line.add(candidate);
  const [takes, order]: [Candidate[], Chosen[]] = [[], []];
  let bytes = 0;
  const keptFor = shareStarts<Candidate>(line, {
    starts,
    turns,
    newestJobId: hasLateJob() ? await newestJobId(sql) : 0,
    busy: isScarce ? jobs.busy : undefined,
    tasksPerSlot: 1,
    cycleMs: endsAt - now,
    ofType: allowance,
    ofJobType: ({ limitedType }) => ofJobType.get(limitedType ?? ''),
    setAside: () => undefined,
    give: (tasks, most) => {
      const { range, first } = tasks;
      const count = Math.max(0, Math.min(most, Math.ceil((BATCH_BYTES - bytes) / Math.max(1, range.task_bytes))));
      if (count > 0 && tasks.count === 0) takes.push(tasks);
      for (let at = 0; at < count; at++) order.push(new Chosen(range, first + at));
      tasks.count += count;
      bytes += count * range.task_bytes;
      return count;
    },
  });
  const isStepper = ({ hasSteps, followers }: LineJob): boolean => isScarce && (hasSteps || followers.length > 0);
  const steppers = [...new Set(takes.flatMap(({ job }) => (isStepper(job) ? job.id : [])))];
  return { takes, order, turns, allowance, steppers, keptFor: keptFor?.id };
}
