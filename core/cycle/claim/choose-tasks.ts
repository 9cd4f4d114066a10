import type { Sql } from '../../../db/connection/sql.js';
import { newestJobId } from '../../../db/queries/jobs.js';
import { gapsOf, sizeOfRange, type Take } from '../../../db/queries/take-ranges.js';
import { RESERVE_SHELF, type ReadyFilter, type ReadyRange } from '../../../db/queries/task-ranges.js';
import type { Client } from '../../model/client.js';
import { Allowance } from '../../rules/limits/allowance.js';
import { Line, type IsOpen } from '../../rules/order/line.js';
import { shareStarts, type Turns } from '../../rules/order/share-starts.js';
import { isLate, Waiting, type LineJob } from '../../rules/order/waiting.js';
import type { Permit } from '../../rules/pace.js';
import { readFirstRanges, readPlaces, readRangesInTurn, UnreadRanges, type Page } from './candidates.js';
import { readProbe } from './choose-probe.js';
import { readRangesOfGroups } from './fair-candidates.js';
import type { Groups } from './groups.js';
import { fullJobTypes, type JobTypeLimits } from './job-type-limits.js';
import type { OpenClaim } from './ledgers.js';
import { LineJobs } from './line-jobs.js';
import type { TypeSituation } from './situation.js';

/** All that a claim has read under its locks. */
export interface Grounds {
  situation: TypeSituation;
  permit: Permit;
  jobTypes: JobTypeLimits;
  groups: Groups;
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
    super(
      job,
      range.task_rank,
      range.task_deadline_ts,
      range.first_seq,
      range.last_seq,
      range.group_key,
      gapsOf(range),
    );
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
  /** Ranges that were in the way, and whose groups can start nothing. */
  toPark: ReadyRange[];
  /** Which ranges it could have taken. */
  filter: ReadyFilter;
}

/** Stands for the task type's quotas. */
export interface Payer {
  /** Only jobs that may use a reserve are worth reading. */
  isReserveOnly: boolean;
  isOpen: IsOpen;
  /** Pays for up to `most` of the tasks, and returns how many. */
  take(tasks: Waiting, most: number): number;
}

/** A batch is held in memory. */
const BATCH_BYTES = 4 * 2 ** 20;

/** It reads at least `ranges`, for when many are likely to be parked. */
export async function chooseTasks(
  sql: Sql,
  client: Client,
  { situation, permit, jobTypes, groups, claims }: Grounds,
  { size, endsAt, ranges, tags }: Record<'size' | 'endsAt' | 'ranges', number> & Pick<ReadyFilter, 'tags'>,
  payer?: Payer,
): Promise<Choice> {
  const { now, type, use } = situation;
  const allowance = new Allowance(permit.bounds, use, now);
  const ofJobType = new Map([...jobTypes].map(([name, limit]) => [name, new Allowance(limit.bounds, limit.use, now)]));
  const isScarce = !permit.probe && [allowance, ...ofJobType.values()].some((one) => one.paced() < Infinity);
  const turns: Turns = { after: type.rotation_after, until: type.rotation_until };
  if (client.settings.fair && !permit.probe) turns.groups = new Map(JSON.parse(type.group_turns_json ?? '[]') as []);
  const starts = Math.min(permit.probe ? 1 : size, allowance.room(true));
  const shelf = allowance.room() === 0 || payer?.isReserveOnly ? RESERVE_SHELF : undefined;
  const filter = {
    taskType: type.name,
    tags,
    except: fullJobTypes(jobTypes, now),
    limit: Math.max(starts, ranges),
    shelf,
  };

  const jobs = new LineJobs(jobTypes, groups.rules.runsInSteps(permit.entry));
  const candidates = new Map<number, Candidate>();
  const consider = (found: readonly ReadyRange[]): void => {
    for (const range of found) candidates.set(range.id, new Candidate(jobs.of(range), range));
  };
  const page: Page = permit.probe
    ? { ranges: await readProbe(sql, type, filter, now), mayBeBehind: () => false }
    : await (turns.groups ? readRangesOfGroups(sql, filter, turns.groups) : readFirstRanges(sql, client, filter));
  consider(page.ranges);
  const hasLateJob = (): boolean => !permit.probe && !turns.groups && jobs.all.some((job) => isLate(job, now));
  const takesTurns = hasLateJob();
  if (takesTurns) consider(await readRangesInTurn(sql, filter, turns));
  if (isScarce && candidates.size > 0) {
    await jobs.readSteps(sql, claims, now);
    if (!takesTurns && hasLateJob()) consider(await readRangesInTurn(sql, filter, turns));
  }
  jobs.setPlaces(await readPlaces(sql, client, jobs.all, now));

  await groups.read(
    sql,
    [...candidates.values()].map(({ group }) => group),
  );

  const line = new Line();
  for (const candidate of candidates.values()) line.add(candidate);
  const [takes, order, toPark]: [Candidate[], Chosen[], ReadyRange[]] = [[], [], []];
  let bytes = 0;
  const unread = hasLateJob() ? new UnreadRanges(candidates.values(), filter.limit) : undefined;
  const keptFor = shareStarts<Candidate>(line, {
    starts,
    turns,
    newestJobId: hasLateJob() ? await newestJobId(sql) : 0,
    busy: isScarce ? jobs.busy : undefined,
    tasksPerSlot: 1,
    cycleMs: endsAt - now,
    ofType: allowance,
    ofJobType: ({ limitedType }) => ofJobType.get(limitedType ?? ''),
    ofGroup: (key) => groups.get(key)?.allowance,
    groupMs: (key) => Math.max(type.task_ms ?? 0, now - (groups.claimedAt(key) ?? now)),
    setAside: ({ range, group }, by) => {
      if (by === 'job') return;
      unread?.leave(range);
      if (groups.get(group)?.allowance.spent === 0) toPark.push(range);
    },
    isOpen: payer?.isOpen,
    give: (tasks, most) => {
      if (unread?.mayBeNext || page.mayBeBehind(tasks, order.length)) return 0;
      const { range, first } = tasks;
      const fit = Math.max(0, Math.min(most, Math.ceil((BATCH_BYTES - bytes) / Math.max(1, range.task_bytes))));
      const count = payer ? payer.take(tasks, fit) : fit;
      if (count > 0 && tasks.count === 0) takes.push(tasks);
      for (let at = 0; at < count; at++) order.push(new Chosen(range, first + at));
      tasks.count += count;
      if (unread && tasks.count === sizeOfRange(range)) unread.leave(range);
      bytes += count * range.task_bytes;
      return count;
    },
  });
  const isStepper = ({ hasSteps, pending, limitedType, followers }: LineJob): boolean =>
    isScarce && ((hasSteps && (pending > 0 || limitedType !== undefined)) || followers.length > 0);
  const steppers = [...new Set(takes.flatMap(({ job }) => (isStepper(job) ? job.id : [])))];
  return { takes, order, turns, allowance, steppers, keptFor: keptFor?.id, toPark, filter };
}
