// Task types claim by themselves, so whichever asked first would take all of a quota. Each therefore notes in the quota
// what it waits for and how much it has had. Those that have had more leave room for those that have had less.
import { MINUTE, SECOND } from '../../model/time.js';
import type { Bounds, Limit } from '../limits/bounds.js';

/** A task type's note in a quota. */
export interface Spender {
  type: string;
  /** How much it has had. Only the differences count. */
  served: number;
  /** What its next task costs, or its last one did. */
  need: number;
  /** What its tasks have cost of late, on average. */
  usual: number;
  /** How much it could spend in the quota's shortest window, at its own speed. */
  want: number;
  mayUseReserve: boolean;
  /** When it last started a task, or began to wait. */
  since: number;
  /** It cannot start before then. */
  from: number;
  /** When the note lapses. Null until another type finds it due, and gives it `graceMs` to come. */
  until: number | null;
  graceMs: number;
}

/** How fast a task type could go without quotas. */
export interface Speed {
  bounds: Bounds;
  concurrency: number;
  taskMs: number;
  /** Under a worker. */
  continuous: boolean;
}

/** Long enough for cron's next cycle to come. */
const NEXT_CYCLE_MS = 2 * MINUTE;
const WORKER_GRACE_MS = 5 * SECOND;
const LONGEST_GRACE_MS = 15 * MINUTE;

function isWaiting({ until }: Spender, now: number): boolean {
  return until === null || until > now;
}

/** One task type's place among those that wait for a quota, during one claim. It edits the notes. */
export class Turn {
  readonly own: Spender;
  readonly #rivals: Spender[];
  readonly #shortestMs: number;

  constructor(
    private readonly spenders: Spender[],
    private readonly bounds: Bounds,
    type: string,
    private readonly now: number,
  ) {
    this.#shortestMs = bounds.windows.at(-1)?.windowMs ?? SECOND;
    this.#rivals = spenders.filter((one) => one.type !== type && isWaiting(one, now));
    for (const rival of this.#rivals) if (rival.from <= now) rival.until ??= now + rival.graceMs;
    const blank = { served: 0, need: 0, usual: 0, want: 0, mayUseReserve: false, since: 0, from: 0, graceMs: 0 };
    this.own = spenders.find((one) => one.type === type) ?? { type, ...blank, until: 0 };
    if (!isWaiting(this.own, now) && this.#rivals.length > 0)
      this.own.served = Math.max(this.own.served, Math.min(...this.#rivals.map(({ served }) => served)));
  }

  /** How much of a window the next task must leave to others, once the claim has spent so much. */
  kept(limit: Limit, spent: number, mayUseReserve: boolean): number {
    let kept = 0;
    for (const rival of this.#rivals) kept += this.#keptFor(rival, limit, spent, mayUseReserve);
    return kept;
  }

  keepers(limit: Limit, spent: number, mayUseReserve: boolean): Spender[] {
    return this.#rivals.filter((rival) => this.#keptFor(rival, limit, spent, mayUseReserve) > 0);
  }

  /** The claim has started tasks, and more like them are likely to follow. */
  noteStarts(tasks: number, spent: number, lastCost: number, mayUseReserve: boolean, speed: Speed): void {
    const { own, now } = this;
    own.usual = own.usual === 0 ? spent / tasks : own.usual + (spent / tasks - own.usual) * Math.min(1, tasks / 100);
    own.served += spent;
    // Who stays away saves up no more than one window's worth.
    const most = Math.min(...this.bounds.windows.map(({ max }) => max));
    for (const rival of this.#rivals) rival.served = Math.max(rival.served, own.served - most);
    if (this.#rivals.length === 0) for (const spender of [own, ...this.spenders]) spender.served = 0;
    this.#note(lastCost, mayUseReserve, speed);
    Object.assign(own, { since: now, from: now, until: now + this.#lingerMs });
  }

  /** A task has not fitted. `from` is null if it never will. */
  noteWait(need: number, mayUseReserve: boolean, from: number | null, speed: Speed): void {
    const { own, now } = this;
    if (!isWaiting(own, now)) own.since = now;
    this.#note(need, mayUseReserve, speed);
    own.from = from ?? 0;
    own.until = from === null || need === 0 ? 0 : null;
    own.graceMs = speed.continuous
      ? WORKER_GRACE_MS
      : Math.min(LONGEST_GRACE_MS, Math.max(NEXT_CYCLE_MS, this.#shortestMs / 6));
  }

  /** Something else holds the type until then. It keeps its place only if that is soon. */
  noteAbsence(backAt: number): void {
    const { own, now } = this;
    const lapsesAt = now + this.#lingerMs;
    own.until = backAt <= lapsesAt ? Math.min(own.until ?? Infinity, lapsesAt) : 0;
  }

  get #lingerMs(): number {
    return Math.min(this.#shortestMs, NEXT_CYCLE_MS);
  }

  #note(need: number, mayUseReserve: boolean, { bounds, concurrency, taskMs }: Speed): void {
    const ms = this.#shortestMs;
    const tasks = Math.min(
      Math.min(concurrency, bounds.maxRunning) * Math.ceil(ms / Math.max(taskMs, 0.001)),
      bounds.maxPerCycle * Math.ceil(ms / MINUTE),
      ...bounds.windows.map(({ windowMs, max }) => max * Math.ceil(ms / windowMs)),
    );
    Object.assign(this.own, { need, mayUseReserve, want: tasks * Math.max(need, this.own.usual) });
    if (!this.spenders.includes(this.own)) this.spenders.push(this.own);
  }

  #keptFor(rival: Spender, { windowMs, max, reserved }: Limit, spent: number, mayUseReserve: boolean): number {
    const { own, now } = this;
    const room = rival.mayUseReserve ? max : max - reserved;
    if (rival.need > room || rival.from >= now + windowMs) return 0;
    if (mayUseReserve && this.bounds.hasReserve && !rival.mayUseReserve) return 0;
    const lead = own.served + spent - rival.served;
    if (lead < 0 || (lead === 0 && own.type < rival.type)) return 0;
    // Two quotas may disagree on whose turn it is. Who has waited longest can always start one task, so none is stuck.
    const isOlder = own.since < rival.since || (own.since === rival.since && own.since < now && own.type < rival.type);
    if (spent === 0 && isOlder && isWaiting(own, now)) return 0;
    return Math.max(rival.need, Math.min(rival.want, lead, Math.floor(room / (this.#rivals.length + 1))));
  }
}
