import type { JobTypeLimit } from '../cycle/claim/job-type-limits.js';
import { toSpent } from '../cycle/claim/situation.js';
import type { Line } from '../rules/share-starts.js';
import { RollingWindow } from './rolling-window.js';

/** A job type's limits, with the hour that all task types share. */
export interface JobTypeQuota {
  perHour: number;
  perCycle: number;
  hour: RollingWindow | undefined;
}

export function quotaOf({ maxPerHour, maxPerSession, ledger }: JobTypeLimit): JobTypeQuota | undefined {
  if ((maxPerHour ?? maxPerSession) === null) return undefined;
  const spent = ledger.map((row) => ({ ...toSpent(row), perHour: 0 }));
  const hour = maxPerHour === null ? undefined : new RollingWindow('perHour', spent);
  return { perHour: maxPerHour ?? Infinity, perCycle: maxPerSession ?? Infinity, hour };
}

export interface Placed {
  readonly id: number;
  readonly order: number;
}

/** The waiting jobs of one job type that has limits, or of all that have none. */
export class Group<Job extends Placed> {
  /** What its jobs may still start in this claim. */
  left = Infinity;
  startedInClaim = 0;
  startedInCycle = 0;
  /** Last first, so that the job that leaves most often leaves from the end. */
  readonly #inOrder: Job[] = [];
  readonly #byId: Job[] = [];

  constructor(readonly quota: JobTypeQuota | undefined) {}

  get first(): Job | undefined {
    return this.#inOrder[this.#inOrder.length - 1];
  }

  after(id: number): Job | undefined {
    return this.#byId[this.#countUpTo(id)];
  }

  add(job: Job): void {
    this.#inOrder.splice(this.#countBehind(job), 0, job);
    this.#byId.splice(this.#countUpTo(job.id), 0, job);
  }

  remove(job: Job): void {
    this.#inOrder.splice(this.#countBehind(job), 1);
    this.#byId.splice(this.#countUpTo(job.id) - 1, 1);
  }

  #countUpTo(id: number): number {
    return countLeading(this.#byId, (job) => job.id <= id);
  }

  #countBehind(job: Job): number {
    return countLeading(this.#inOrder, (other) => isAhead(job, other));
  }
}

/** One task type's waiting jobs. A job type at its limit is passed over at no cost, however many jobs it has. */
export class JobLine<Job extends Placed> implements Line<Job> {
  readonly #groups: Group<Job>[] = [];

  /** Each of the `processes` has a job type's `maxPerSession` to itself. */
  constructor(private readonly processes: number) {}

  groupOf(quota: JobTypeQuota | undefined): Group<Job> {
    let group = this.#groups.find((other) => other.quota === quota);
    if (!group) this.#groups.push((group = new Group(quota)));
    return group;
  }

  first(): Job | undefined {
    let first: Job | undefined;
    for (const group of this.#groups) {
      const job = group.left > 0 ? group.first : undefined;
      if (job && (!first || isAhead(job, first))) first = job;
    }
    return first;
  }

  after(id: number): Job | undefined {
    let next: Job | undefined;
    for (const group of this.#groups) {
      const job = group.left > 0 ? group.after(id) : undefined;
      if (job && (!next || job.id < next.id)) next = job;
    }
    return next;
  }

  beginInterval(): void {
    for (const group of this.#groups) group.startedInCycle = 0;
  }

  beginClaim(now: number): void {
    for (const group of this.#groups) {
      const { quota } = group;
      if (!quota) continue;
      const hourly = quota.hour?.allowance(quota.perHour, now) ?? Infinity;
      group.left = Math.min(hourly, quota.perCycle * this.processes - group.startedInCycle);
    }
  }

  endClaim(countedAt: number): void {
    for (const group of this.#groups) {
      if (group.startedInClaim > 0) group.quota?.hour?.spend(countedAt, group.startedInClaim, 0);
      group.startedInCycle += group.startedInClaim;
      group.startedInClaim = 0;
    }
  }

  /** When `first` is undefined: no new cycle finds a job before this, unless one joins the line. */
  refusesUntil(now: number): number {
    let until = Infinity;
    for (const { quota, first, startedInCycle } of this.#groups) {
      if (!quota || !first || quota.perCycle === 0 || quota.perHour === 0) continue;
      until = Math.min(until, startedInCycle < quota.perCycle * this.processes ? (quota.hour?.nextExpiry ?? now) : now);
    }
    return until;
  }
}

function isAhead(a: Placed, b: Placed): boolean {
  return a.order < b.order || (a.order === b.order && a.id < b.id);
}

/** How many items of a sorted array come before the first that fails the test. */
function countLeading<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}
