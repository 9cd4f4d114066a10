import type { Sql } from '../../../db/connection/sql.js';
import { dueGroups, nextGroupWake, saveGroups, type GroupRow } from '../../../db/queries/groups.js';
import { parkRanges, readParked, readParkedJobs, readParkedOfJob } from '../../../db/queries/parked-ranges.js';
import {
  readStartableParked,
  unparkRanges,
  type ParkedJob,
  type ParkedRange,
} from '../../../db/queries/parked-ranges.js';
import { readyInOrder, type ReadyFilter, type ReadyRange } from '../../../db/queries/task-ranges.js';
import { updateTaskType } from '../../../db/queries/task-types.js';
import type { Refusal } from '../../model/cycle-result.js';
import { settingsOfTaskType } from '../../model/task-type.js';
import { dateOrNull, DAY, MINUTE } from '../../model/time.js';
import { isLate } from '../../rules/order/waiting.js';
import { HELD_BY_GROUPS } from './empty-line.js';
import type { Group, Groups } from './groups.js';

/** More that are due wait for the next claim. */
const WAKES_AT_LEAST = 500;
const KEYS_AT_ONCE = 500;
export const JOBS_IN_TURN = 30;
/** Maintenance wakes a group whose time is much further off, which only a wrong clock can have given it. */
export const LONGEST_PARKING_MS = DAY;

/** Moves the ranges of held groups out of one task type's line and back, within a claim. */
export class Parking {
  readonly #changed = new Map<string, GroupRow>();
  /** The groups that are held, though the next claim has to look at them again. */
  readonly #watched = new Set<Group>();
  /** The groups that may start tasks, and still have parked ones. */
  #open: string[] = [];
  #areMoreDue = false;

  constructor(
    private readonly sql: Sql,
    private readonly groups: Groups,
  ) {}

  /** Brings back as many ranges of each group that has opened as it could use. */
  async wake(starts: number): Promise<void> {
    const { sql, groups } = this;
    const { type, now } = groups.situation;
    if (type.group_edition === 0) return;
    const wanted = new Map<string, number>();
    const limit = Math.max(WAKES_AT_LEAST, starts) + groups.inOpenClaims;
    const due = await dueGroups(sql, type.name, now, limit);
    for (const row of due) {
      const group = groups.add(row);
      if (group.allowance.room() > 0) wanted.set(row.group_key, Math.min(starts, group.allowance.room()));
      else this.#hold(group);
    }
    const { ranges, emptied } = await readFirstParked(sql, type.name, wanted);
    for (const key of emptied) this.#changed.set(key, { ...(groups.get(key) as Group).row, wake_ts: null });
    this.#open = [...wanted.keys()].filter((key) => !this.#changed.has(key));
    this.#areMoreDue = due.length === limit && this.#changed.size > 0;
    await unparkRanges(sql, [...ranges, ...(await this.#readInTurn(ranges, wanted))]);
  }

  /** While a late job makes all take turns, the other jobs of its groups need ranges in line too. */
  async #readInTurn(first: readonly ParkedRange[], wanted: ReadonlyMap<string, number>): Promise<ParkedRange[]> {
    const { sql } = this;
    const { type, now } = this.groups.situation;
    if (this.#open.length === 0 || settingsOfTaskType(type).fair) return [];
    const inLine = await readyInOrder(sql, { taskType: type.name, except: [], limit: 1 });
    if (![...first, ...inLine].some((range) => isLate({ deadline: range.job_deadline_ts }, now))) return [];
    const hasHadTurn = ({ job_id }: ParkedJob): number =>
      Number(job_id <= type.rotation_after || job_id > type.rotation_until);
    const jobs = await readParkedJobs(sql, type.name, this.#open);
    const next = jobs.sort((a, b) => hasHadTurn(a) - hasHadTurn(b) || a.job_id - b.job_id).slice(0, JOBS_IN_TURN);
    const pages: ParkedRange[][] = [];
    for (const job of next) pages.push(await readParkedOfJob(sql, type.name, job, wanted.get(job.shelf) as number));
    return pages.flat();
  }

  /**
   * For a claim that got nothing: what came back may be held by its job, and must not hold the rest of its group.
   * True if it is worth claiming again.
   */
  async wakeOthers(filter: ReadyFilter): Promise<boolean> {
    const ranges = await readStartableParked(this.sql, filter, this.#open);
    await unparkRanges(this.sql, ranges);
    return ranges.length > 0 || this.#areMoreDue;
  }

  async park(ranges: readonly ReadyRange[]): Promise<void> {
    const { sql, groups } = this;
    const { type } = groups.situation;
    await parkRanges(
      sql,
      ranges.map(({ id }) => id),
    );
    for (const key of new Set(ranges.map(({ group_key }) => group_key))) this.#hold(groups.get(key) as Group);
    if (ranges.length > 0 && type.group_edition === 0)
      await updateTaskType(sql, type.name, { group_edition: ++type.group_edition });
    await saveGroups(sql, type.name, ['ledger_json', 'expires_ts', 'wake_ts'], [...this.#changed.values()]);
  }

  /** For a claim that got nothing. Undefined if no group is held. */
  async refusal(): Promise<Refusal | undefined> {
    const { groups } = this;
    const { type, now } = groups.situation;
    if (type.group_edition === 0) return undefined;
    let opensAt = await nextGroupWake(this.sql, type.name, now);
    if (opensAt === undefined && this.#watched.size === 0) return undefined;
    for (const group of this.#watched) opensAt = Math.min(opensAt ?? Infinity, groups.opensAt(group) ?? Infinity);
    const nextRunAt = opensAt === Infinity ? null : dateOrNull(opensAt);
    return { stoppedBy: 'group-limit', reason: HELD_BY_GROUPS, nextRunAt, isBrief: groups.rules.isBrief(groups.entry) };
  }

  #hold(group: Group): void {
    const { groups } = this;
    const { now, timetable } = groups.situation;
    const { row, isRevised } = group;
    // Any result of an open claim may open the group, and writing a result leaves the groups alone.
    const isWatched = groups.claimedAt(row.group_key) !== undefined;
    if (isWatched) this.#watched.add(group);
    const latest = now + (timetable.signalNames.length > 0 ? MINUTE : LONGEST_PARKING_MS);
    const wake_ts = isWatched ? Math.min(now, row.wake_ts ?? now) : Math.min(latest, groups.opensAt(group) ?? latest);
    if (isRevised || wake_ts !== row.wake_ts) this.#changed.set(row.group_key, { ...row, wake_ts });
  }
}

/** As many of each group as `wanted` says, and the groups that then have none left. */
async function readFirstParked(
  sql: Sql,
  taskType: string,
  wanted: ReadonlyMap<string, number>,
): Promise<{ ranges: ParkedRange[]; emptied: string[] }> {
  const [ranges, emptied]: [ParkedRange[], string[]] = [[], []];
  const keys = [...wanted.keys()].sort();
  for (let next = 0, atOnce = KEYS_AT_ONCE; next < keys.length;) {
    const asked = keys.slice(next, next + atOnce);
    const limit = (wanted.get(asked[0] as string) as number) + 4 * asked.length;
    const page = await readParked(sql, taskType, asked, limit);
    const byGroup = new Map(asked.map((key): [string, ParkedRange[]] => [key, []]));
    for (const range of page) byGroup.get(range.group_key)?.push(range);
    const cut = page[limit - 1]?.group_key;
    const before = next;
    for (const [key, own] of byGroup) {
      const most = wanted.get(key) as number;
      if (key === cut && own.length <= most) break;
      ranges.push(...own.slice(0, most));
      if (own.length <= most) emptied.push(key);
      next++;
      if (key === cut) break;
    }
    // Groups with many parked ranges fill a page with ones that are not wanted, so then fewer are asked for at once.
    atOnce = Math.min(KEYS_AT_ONCE, cut === undefined ? 2 * asked.length : next - before);
  }
  return { ranges, emptied };
}
