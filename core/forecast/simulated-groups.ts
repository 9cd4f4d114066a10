import { blankGroup, type GroupRow } from '../../db/queries/groups.js';
import { NEVER } from '../../db/queries/task-ranges.js';
import type { Groups } from '../cycle/claim/groups.js';
import { JOBS_IN_TURN } from '../cycle/claim/parking.js';
import type { ProfileEntry } from '../model/profile-entry.js';
import { SECOND } from '../model/time.js';
import type { Allowance } from '../rules/limits/allowance.js';
import { heldUntil } from '../rules/limits/groups.js';
import { byJob, inOrder, type Line } from '../rules/order/line.js';
import type { Turns } from '../rules/order/share-starts.js';
import { SortedList } from '../rules/order/sorted-list.js';
import { isLate, type Waiting } from '../rules/order/waiting.js';
import { batchMsUnder, Meter, type Timing } from './meter.js';
import { Timers } from './timers.js';

export interface GroupFacts {
  groups: Groups;
  rows: ReadonlyMap<string, GroupRow>;
}

/** An entry can lie between cycles, so that a group which it opens is never found open. */
const MAX_VAIN_WAKES = 1000;

class SimulatedGroup extends Meter {
  row = blankGroup('');
  parked: SortedList<Waiting> | undefined;
  isScheduled = false;
  vainWakes = 0;
  #byJob: SortedList<Waiting> | undefined;

  park(tasks: Waiting): void {
    (this.parked ??= new SortedList(inOrder)).add(tasks);
    this.#byJob?.add(tasks);
  }

  unpark(tasks: Waiting, line: Line): void {
    this.parked?.remove(tasks);
    this.#byJob?.remove(tasks);
    line.add(tasks);
  }

  /** The first parked tasks of the job with the lowest id above `id`. */
  afterJob(id: number): Waiting | undefined {
    if (!this.#byJob) {
      this.#byJob = new SortedList(byJob);
      for (const tasks of this.parked?.items() ?? []) this.#byJob.add(tasks);
    }
    return this.#byJob.find(({ job }) => job.id > id);
  }
}

/** The groups of one task type. As in real claims, a held group's tasks leave the line, and its first few come back. */
export class SimulatedGroups {
  readonly #all = new Map<string, SimulatedGroup>();
  readonly #wakes = new Timers();
  readonly #due = new Set<SimulatedGroup>();
  readonly #inClaim = new Map<SimulatedGroup, Allowance>();
  /** The kinds of group whose limits never let a task start. */
  readonly #neverOpen = new Set<readonly number[]>();
  #entry: ProfileEntry | undefined;
  #now = 0;
  isBrief = false;
  batchMs = SECOND;

  constructor(
    private readonly facts: GroupFacts,
    private readonly line: Line,
    private readonly taskMs: number,
    /** Sets a timer of the simulation that also wakes the task type. */
    private readonly later: (time: number, work: () => void) => void,
  ) {}

  /** When a group with parked tasks next opens. */
  get nextAt(): number {
    return this.#wakes.nextAt;
  }

  /** A group that was open still has parked tasks. */
  get hasMore(): boolean {
    return this.#due.size > 0;
  }

  /** The key of a group that still holds tasks of the job. */
  holderOf(jobId: number): string | undefined {
    return [...this.#all].find(([, { parked }]) => parked?.items().some(({ job }) => job.id === jobId))?.[0];
  }

  /** Before a claim. */
  wake(entry: ProfileEntry | undefined, turns: Turns, now: number): void {
    const { rules } = this.facts.groups;
    if (entry !== this.#entry) {
      this.isBrief = rules.isBrief(entry);
      this.batchMs = Math.min(...rules.allUnder(entry).map(batchMsUnder));
    }
    [this.#entry, this.#now] = [entry, now];
    while (this.#wakes.nextAt <= now) this.#wakes.fireNext();
    const open: SimulatedGroup[] = [];
    for (const group of this.#due) {
      const room = this.#bound(group)
        .allowance(now, Math.ceil(this.batchMs / this.taskMs))
        .room();
      for (let back = 0, tasks; back < room && (tasks = group.parked?.first); back++) group.unpark(tasks, this.line);
      if (room > 0 && group.parked?.first) open.push(group);
      if (room === 0 || !group.parked?.first) this.#due.delete(group);
      if (room === 0 && ++group.vainWakes < MAX_VAIN_WAKES) this.#schedule(group);
    }
    const first = open.length > 0 && !turns.groups && this.line.first(() => true);
    if (first && isLate(first.job, now)) for (const group of open) this.#wakeInTurn(group, turns);
  }

  /** While a late job makes all take turns, the other jobs of its groups need tasks in line too. */
  #wakeInTurn(group: SimulatedGroup, { after }: Turns): void {
    for (let [jobs, id] = [0, after], hasWrapped = false; jobs < JOBS_IN_TURN; jobs++) {
      let tasks = group.afterJob(id);
      if (!tasks && !hasWrapped) [tasks, hasWrapped] = [group.afterJob(0), true];
      if (!tasks || (hasWrapped && tasks.job.id > after)) break;
      id = tasks.job.id;
      group.unpark(tasks, this.line);
    }
    if (!group.parked?.first) this.#due.delete(group);
  }

  allowanceOf(key: string, tasksPerSlot: number): Allowance {
    const group = this.#groupOf(key);
    let allowance = this.#inClaim.get(group);
    if (!allowance) this.#inClaim.set(group, (allowance = this.#bound(group).allowance(this.#now, tasksPerSlot)));
    return allowance;
  }

  park(tasks: Waiting): void {
    this.#groupOf(tasks.group).park(tasks);
  }

  /** After a claim. */
  spend(timing: Timing, tasksPerSlot: number): void {
    for (const [group, allowance] of this.#inClaim) {
      const { spent } = allowance;
      group.spend(allowance, timing);
      // An outage is taken to end with its probe.
      if (spent > 0 && group.row.outage_reason !== null) group.row = { ...group.row, outage_reason: null };
      if (spent > 0) group.vainWakes = 0;
      const slots = group.bounds.maxRunning < Infinity ? Math.ceil(spent / tasksPerSlot) : 0;
      if (slots > 0) {
        group.use.running += slots;
        const endsAt = Math.max(
          timing.lastStartsAt + timing.taskMs,
          this.#now + Math.ceil(spent / slots) * timing.taskMs,
        );
        this.later(endsAt, () => {
          group.use.running -= slots;
          if (group.parked?.first) this.#due.add(group);
        });
      }
      if (group.parked?.first && !this.#due.has(group)) this.#schedule(group);
    }
    this.#inClaim.clear();
  }

  #schedule(group: SimulatedGroup): void {
    const { rules, situation } = this.facts.groups;
    const { row, use, bounds } = group;
    const kind = rules.lengthsOf(row.group_key);
    if (group.isScheduled || heldUntil(row) >= NEVER || this.#neverOpen.has(kind)) return;
    if (use.running > 0 && use.running >= bounds.maxRunning) return;
    const time = rules.opensAt(row.group_key, row, use, situation.signals, this.#now);
    if (time === null) return void (heldUntil(row) <= this.#now && this.#neverOpen.add(kind));
    group.isScheduled = true;
    this.#wakes.set(time, () => {
      group.isScheduled = false;
      this.#due.add(group);
    });
  }

  #bound(group: SimulatedGroup): SimulatedGroup {
    group.bounds = this.facts.groups.rules.boundsOf(this.#entry, group.row.group_key, group.row, this.#now);
    return group;
  }

  #groupOf(key: string): SimulatedGroup {
    let group = this.#all.get(key);
    if (group) return group;
    const { row, allowance } = this.facts.groups.add(this.facts.rows.get(key) ?? blankGroup(key));
    this.#all.set(key, (group = new SimulatedGroup(allowance.bounds, { ...allowance.use, running: 0 })));
    group.row = row;
    return group;
  }
}
