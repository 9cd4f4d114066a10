import type { Allowance } from '../rules/limits/allowance.js';
import { boundsOfEntry, hasBriefWindow, type Bounds } from '../rules/limits/bounds.js';
import { Line } from '../rules/order/line.js';
import { shareStarts, type Sharing, type Turns } from '../rules/order/share-starts.js';
import type { LineJob, Waiting } from '../rules/order/waiting.js';
import { LOOK_AGAIN_MS } from '../rules/pace.js';
import type { Purse } from '../rules/quotas/purse.js';
import type { TaskTypeFacts } from './backlog.js';
import { BusySlots } from './busy-slots.js';
import { batchMsUnder, Meter } from './meter.js';
import { Pacer } from './pacer.js';
import { SimulatedGroups } from './simulated-groups.js';
import { SimulatedSpending, type SimulatedQuota } from './simulated-spending.js';
import type { Timers } from './timers.js';

/** A job's tasks of one type. */
export interface Part extends LineJob {
  /** The tasks that have left the line because the job runs all that it may. */
  readonly setAside: Waiting[];
  /** Returns true if these were the last of their stage. */
  start(tasks: number, slots: number, firstStartsAt: number, lastEndsAt: number): boolean;
  /** One of its tasks fails without starting. */
  refuse(reason: string): void;
}

export interface Surroundings {
  readonly newestJobId: number;
  readonly timers: Timers;
  /** Those that have limits. */
  readonly jobTypes: ReadonlyMap<string, Meter>;
  readonly quotas: ReadonlyMap<string, SimulatedQuota>;
  /** A limit that task types share has room again. */
  wakeAll(now: number): void;
}

/** The cycle in which a claim is made. */
export interface CycleState {
  endsAt: number;
  nextTick: number;
  /** Slots that earlier cycles still hold. They count against `maxRunning`, but not against `concurrency`. */
  inherited: number;
}

/** Nothing more starts before `until`, unless a job brings news. */
interface Pause {
  until: number;
  /** A cycle waits for it. */
  isBrief?: boolean;
}

/** The claims of one task type. Each stands for about a second of real ones. */
export class SimulatedClaims {
  readonly line = new Line();
  readonly pacer: Pacer;
  readonly groups: SimulatedGroups | undefined;
  readonly spending: SimulatedSpending | undefined;
  readonly busySlots = new BusySlots();
  /** Jobs with steps or followers that have running tasks, and those that have ended unknown to their followers. */
  readonly busyJobs = new Set<LineJob>();
  readonly endedJobs: LineJob[] = [];
  readonly taskMs: number;
  readonly concurrency: number;
  /** When the last task that has started so far ends. */
  idleAt = 0;
  readonly #opensAt: number;
  readonly #turns: Turns;
  /** Their own, because each task type's cycles count `maxPerSession` by themselves. */
  readonly #jobTypes = new Map<string, Meter>();

  constructor(
    private readonly facts: TaskTypeFacts,
    private readonly surroundings: Surroundings,
  ) {
    const { row, cadence, maxRunning } = facts;
    const inAllProcesses = (bounds: Bounds): Bounds => ({
      ...bounds,
      maxPerCycle: bounds.maxPerCycle * cadence.processes,
    });
    this.pacer = new Pacer(facts, { ...facts.use, running: 0 }, (entry) =>
      inAllProcesses(boundsOfEntry(entry, maxRunning, cadence.continuous)),
    );
    for (const [name, { bounds, use }] of surroundings.jobTypes) {
      this.#jobTypes.set(name, new Meter(inAllProcesses(bounds), { ...use }));
    }
    this.spending = facts.spending && new SimulatedSpending(row.name, facts.spending, surroundings.quotas);
    this.taskMs = row.task_ms ?? 0;
    this.concurrency = facts.concurrency * cadence.processes;
    this.#opensAt = Math.max(row.paused_until_ts, row.outage_reason === null ? 0 : row.probe_ts);
    this.#turns = { after: row.rotation_after, until: row.rotation_until };
    if (facts.fair) this.#turns.groups = new Map(JSON.parse(row.group_turns_json ?? '[]') as []);
    const later = (time: number, work: () => void): void =>
      surroundings.timers.set(time, () => {
        work();
        surroundings.wakeAll(time);
      });
    this.groups = facts.groups && new SimulatedGroups(facts.groups, this.line, this.taskMs, later);
  }

  beginCycle(isNewInterval: boolean): void {
    this.pacer.use.inCycle = 0;
    if (isNewInterval) for (const { use } of this.#jobTypes.values()) use.inCycle = 0;
  }

  /** Starts what it can. Returns undefined to be called again at once. */
  claim(now: number, cycle: CycleState): Pause | undefined {
    const { pacer, groups } = this;
    if (now < this.#opensAt) return { until: this.#opensAt };
    groups?.wake(pacer.moveTo(now).entry, this.#turns, now);
    const pause = this.#claim(now, cycle);
    if (!pause || !groups || pause.until <= groups.nextAt) return pause;
    // A group that opens changes nothing while the type's own limits hold.
    if (pacer.opensAt(now, cycle.nextTick, true) > now && this.line.leaders.length > 0) return pause;
    return groups.nextAt <= now ? undefined : { until: groups.nextAt, isBrief: groups.isBrief || pause.isBrief };
  }

  #claim(now: number, cycle: CycleState): Pause | undefined {
    const { pacer, line, taskMs, busySlots, spending } = this;
    pacer.moveTo(now);
    const purse = spending?.open(now);
    const pause = this.#pause(now, cycle);
    if (pause) {
      // A real claim takes a limit on one cycle to pass at once.
      purse?.leave(this.#pause(now, { ...cycle, nextTick: now })?.until ?? now);
      return pause;
    }

    const { maxRunning } = pacer.bounds;
    const slots = Math.min(this.concurrency + cycle.inherited, maxRunning) - busySlots.count;
    if (slots <= 0) {
      const mustWait = this.facts.cadence.continuous || busySlots.count >= maxRunning;
      return { until: Math.min(busySlots.nextFree, pacer.entryUntil, mustWait ? Infinity : cycle.nextTick) };
    }
    let batchMs = Math.min(
      batchMsUnder(pacer.bounds),
      this.groups?.batchMs ?? Infinity,
      spending?.batchMs(now) ?? Infinity,
    );
    for (const job of this.#jobTypes.size > 0 ? line.leaders : []) {
      batchMs = Math.min(batchMs, batchMsUnder((this.#meterOf(job) ?? pacer).bounds));
    }
    const tasksPerSlot = Math.ceil((Math.min(now + batchMs, cycle.endsAt, pacer.entryUntil) - now) / taskMs);
    const started = this.#share(now, slots, tasksPerSlot, cycle.endsAt - now, purse);
    if (spending && purse) {
      const { concurrency, facts } = this;
      const speed = { bounds: pacer.bounds, concurrency, taskMs, continuous: facts.cadence.continuous };
      for (const { job, reason } of purse.refused) (job as Part).refuse(reason);
      if (started > 0) {
        purse.close(speed);
        // The next claim tells the other types if this one has stopped.
        return undefined;
      }
      const held = spending.hold(purse, now, speed);
      if (held) return held;
      purse.leave(line.leaders.length === 0 ? Infinity : now);
    }
    if (this.groups?.hasMore && (started > 0 || line.leaders.length === 0)) return undefined;
    if (started > 0) {
      // Under a slow profile one claim takes all that there is, so not asking again halves the work.
      return this.surroundings.timers.nextAt > now ? this.#pause(now, cycle) : undefined;
    }
    if (line.leaders.length === 0) return { until: Infinity };
    // The rest is kept for a job, or the jobs that could start run all that they may.
    const isBrief = hasBriefWindow(pacer.bounds);
    return this.#pause(now, cycle) ?? { until: isBrief ? now + LOOK_AGAIN_MS : cycle.nextTick, isBrief };
  }

  #share(now: number, slots: number, tasksPerSlot: number, cycleMs: number, purse: Purse | undefined): number {
    const { pacer, groups, spending, taskMs, surroundings } = this;
    const ofType = pacer.allowance(now, tasksPerSlot);
    const others = new Map<Meter, Allowance>();
    for (const name of this.#jobTypes.keys()) {
      const meter = this.#meterOf({ limitedType: name }) as Meter;
      others.set(meter, meter.allowance(now, tasksPerSlot));
    }
    let isScarce = ofType.paced() < Infinity;
    for (const allowance of others.values()) isScarce ||= allowance.paced() < Infinity;
    const sharing: Sharing<Waiting> = {
      starts: slots * tasksPerSlot,
      turns: this.#turns,
      newestJobId: surroundings.newestJobId,
      busy: isScarce ? [...this.busyJobs, ...this.endedJobs] : undefined,
      tasksPerSlot,
      cycleMs,
      ofType,
      ofJobType: (job) =>
        job.limitedType === undefined ? undefined : others.get(this.#jobTypes.get(job.limitedType) as Meter),
      ofGroup: groups && ((key) => groups.allowanceOf(key, tasksPerSlot)),
      groupMs: () => taskMs,
      setAside: (tasks, by) => (by === 'job' ? void (tasks.job as Part).setAside.push(tasks) : groups?.park(tasks)),
      isOpen: purse && ((job) => purse.isOpen(job)),
      give: (waiting, most) => {
        const { job } = waiting;
        const tasks = purse && spending ? purse.take(waiting, most, spending.prices) : most;
        if (tasks === 0) return 0;
        const own = Math.ceil(tasks / tasksPerSlot);
        const startsAt = now + Math.floor(ofType.spent / slots) * taskMs;
        const endsAt = now + Math.ceil((ofType.spent + tasks) / slots) * taskMs;
        this.occupyJobType(job, own, endsAt);
        // The end of a stage may put the next stage, or a completion email, at the head of the line.
        if ((job as Part).start(tasks, own, startsAt, endsAt)) sharing.starts = 0;
        return tasks;
      },
    };
    shareStarts(this.line, sharing);

    const { spent } = ofType;
    const endsAt = now + Math.ceil(spent / slots) * taskMs;
    const timing = { lastStartsAt: endsAt - taskMs, taskMs, arrivalMs: this.facts.arrivalMs };
    groups?.spend(timing, tasksPerSlot);
    if (spent === 0) return 0;
    if (endsAt > now) {
      const longest = spent % slots || slots;
      if (spent > slots) this.busySlots.occupy(slots - longest, endsAt - taskMs);
      this.busySlots.occupy(longest, endsAt);
    }
    pacer.spend(ofType, timing);
    if (purse) spending?.spend(purse, now, timing);
    pacer.relent();
    for (const [meter, allowance] of others) meter.spend(allowance, timing);
    this.idleAt = Math.max(this.idleAt, endsAt);
    return spent;
  }

  occupyJobType({ limitedType }: LineJob, slots: number, until: number): void {
    const shared = limitedType === undefined ? undefined : this.surroundings.jobTypes.get(limitedType);
    if (!shared || shared.bounds.maxRunning === Infinity || slots === 0) return;
    shared.use.running += slots;
    this.surroundings.timers.set(until, (time) => {
      shared.use.running -= slots;
      this.surroundings.wakeAll(time);
    });
  }

  /** Undefined if the limits let some job start a task now. */
  #pause(now: number, { nextTick }: CycleState): Pause | undefined {
    const { pacer } = this;
    let [until, isBrief, isByProfile] = [Infinity, false, false];
    for (const job of this.line.leaders) {
      const meter = this.#meterOf(job);
      const ofJobType = meter?.opensAt(now, nextTick) ?? now;
      const ofType = pacer.opensAt(now, nextTick, job.mayUseReserve);
      if (ofType <= now && ofJobType <= now) return undefined;
      isByProfile ||= ofJobType <= now;
      until = Math.min(until, Math.max(ofJobType, Math.min(ofType, pacer.entryUntil)));
      isBrief ||=
        (ofType <= now || pacer.isBrief(now, job.mayUseReserve)) && (ofJobType <= now || meter?.isBrief(now) === true);
    }
    if (!isByProfile) pacer.relent();
    const closedUntil = isByProfile ? pacer.closedUntil(now) : undefined;
    return closedUntil === undefined ? { until, isBrief } : { until: closedUntil };
  }

  #meterOf({ limitedType }: Pick<LineJob, 'limitedType'>): Meter | undefined {
    const meter = limitedType === undefined ? undefined : this.#jobTypes.get(limitedType);
    if (meter) meter.use.running = this.surroundings.jobTypes.get(limitedType as string)?.use.running ?? 0;
    return meter;
  }
}
