import { MINUTE, SECOND } from '../../model/time.js';
import type { Bounds, Limit, Spread } from './bounds.js';
import type { Ledger } from './ledger.js';

/** What one scope has used. */
export interface Use {
  ledger: Ledger;
  running: number;
  /** Starts in this cycle. */
  inCycle: number;
  /** The slot of the last start under `spread`. */
  spreadSlot: number;
}

/** The limit that is the tightest. */
export type Hold = Limit | 'spread' | 'cycle' | 'running';

/** The starts that a job will want, one step after another. */
interface Demand {
  tasks: number;
  slots: number;
  taskMs: number;
  mayUseReserve: boolean;
}

/** What one limit lets start within a time from now, less what is kept for jobs. */
interface Prospect {
  ms: number;
  ordinary: number;
  withReserve: number;
}

/** Others wait for a job's turn only if, taking turns with it, they can use their allowance in this time. */
const PATIENCE_MS = 10 * SECOND;

/** What one scope may start in one claim. */
export class Allowance {
  spent = 0;
  /** The part of that which took slots of `spread`. */
  spentInSlots = 0;
  /** What the limit on running tasks leaves. */
  readonly slots: number;
  #ordinary: number;
  #withReserve: number;
  #outlook: Prospect[] | undefined;

  /** `tasksPerSlot` is for the forecast, whose claims stand for several real ones. */
  constructor(
    readonly bounds: Bounds,
    readonly use: Use,
    readonly now: number,
    tasksPerSlot = 1,
  ) {
    this.slots = bounds.maxRunning > use.running ? (bounds.maxRunning - use.running) * tasksPerSlot : 0;
    let withReserve = bounds.maxPerCycle - use.inCycle;
    let ordinary = Math.min(withReserve, this.#dueSlots());
    for (const { windowMs, max, reserved } of bounds.windows) {
      const left = use.ledger.window(windowMs).allowance(max, now);
      withReserve = Math.min(withReserve, left);
      ordinary = Math.min(ordinary, left - reserved);
    }
    this.#ordinary = ordinary;
    this.#withReserve = bounds.hasReserve ? withReserve : ordinary;
  }

  room(mayUseReserve = false): number {
    return Math.max(0, Math.min(this.slots - this.spent, this.paced(mayUseReserve)));
  }

  spend(amount: number, mayUseReserve: boolean): void {
    this.spentInSlots += mayUseReserve ? Math.min(amount, this.paced()) : amount;
    this.spent += amount;
  }

  /** The room if any number could run at once. */
  paced(mayUseReserve = false): number {
    return Math.max(0, (mayUseReserve ? this.#withReserve : this.#ordinary) - this.spent);
  }

  /** Every limit that leaves less than is needed, the slowest to pass first. */
  holds(need = 1, mayUseReserve = false): Hold[] {
    const { bounds, use, now } = this;
    mayUseReserve &&= bounds.hasReserve;
    const holds: Hold[] = bounds.windows.filter(
      ({ windowMs, max, reserved }) =>
        use.ledger.window(windowMs).allowance(max, now) - (mayUseReserve ? 0 : reserved) < need,
    );
    if (!mayUseReserve && this.#dueSlots() < need) holds.push('spread');
    if (bounds.maxPerCycle <= use.inCycle) holds.push('cycle');
    if (this.slots === 0) holds.push('running');
    return holds;
  }

  /** Leaves to those who come later only what the demand cannot use before the allowance is back. */
  keep({ tasks, slots, taskMs, mayUseReserve }: Demand, cycleMs: number): void {
    for (const point of (this.#outlook ??= this.#lookAhead(cycleMs))) {
      const wanted = Math.min(
        Number.MAX_SAFE_INTEGER,
        tasks,
        taskMs === 0 ? tasks : slots * Math.floor(point.ms / taskMs),
      );
      this.#ordinary = Math.min(this.#ordinary, (point.ordinary -= wanted));
      if (mayUseReserve) this.#withReserve = Math.min(this.#withReserve, (point.withReserve -= wanted));
    }
    if (!this.bounds.hasReserve) this.#withReserve = this.#ordinary;
  }

  /** Whether waiting for the turn of tasks this quick wastes nothing, because the allowance is the scarcer thing. */
  isWorthWaiting(taskMs: number): boolean {
    const { windows } = this.bounds;
    const inTurns = (ms: number): number => (2 * ms) / taskMs;
    const isOutpaced = ({ windowMs, max }: Limit): boolean => windowMs <= PATIENCE_MS && inTurns(windowMs) >= max;
    if (windows.some(({ windowMs }) => windowMs <= PATIENCE_MS)) return windows.some(isOutpaced);
    return this.paced() < Infinity && inTurns(PATIENCE_MS) >= this.paced();
  }

  #lookAhead(cycleMs: number): Prospect[] {
    const { bounds, use, now } = this;
    const inCycle = bounds.maxPerCycle - use.inCycle;
    return [
      { ms: Math.min(cycleMs, MINUTE), ordinary: inCycle, withReserve: inCycle },
      { ms: bounds.spread?.catchUpMs ?? 0, ordinary: this.#dueSlots(), withReserve: Infinity },
      ...bounds.windows.flatMap(({ windowMs, max, reserved }) => {
        const outlook = use.ledger.window(windowMs).outlook(max, now);
        return outlook.map(({ ms, free }) => ({ ms, ordinary: free - reserved, withReserve: free }));
      }),
    ];
  }

  #dueSlots(): number {
    const { spread } = this.bounds;
    if (!spread) return Infinity;
    return Math.max(0, Math.floor((this.now - firstSlot(spread, this.use.spreadSlot, this.now)) / spread.slotMs) + 1);
  }
}

/** The first time from `from` on at which a new cycle has `need` to spend, if running tasks have ended by then. */
export function opensAt(bounds: Bounds, use: Use, from: number, need = 1, mayUseReserve = false): number {
  if (bounds.maxPerCycle === 0 || bounds.maxRunning === 0) return Infinity;
  mayUseReserve &&= bounds.hasReserve;
  let time = from;
  if (bounds.spread && !mayUseReserve) time = Math.max(time, Math.ceil(firstSlot(bounds.spread, use.spreadSlot, from)));
  for (const { windowMs, max, reserved } of bounds.windows) {
    time = Math.max(time, use.ledger.window(windowMs).opensAt(max, need + (mayUseReserve ? 0 : reserved), from));
  }
  return time;
}

/** A cycle waits for such limits to pass, where it would leave longer ones to a later cycle. */
export function isBrief(holds: readonly Hold[], { spread }: Bounds): boolean {
  const passesSoon = (hold: Hold): boolean =>
    typeof hold === 'object' ? hold.windowMs <= MINUTE : hold === 'spread' && spread?.catchUpMs === SECOND;
  return holds.some(passesSoon) && holds.every((hold) => passesSoon(hold) || hold === 'running');
}

/** The value of `spreadSlot` once `starts` more tasks have started. */
export function spreadSlotAfter({ spread }: Bounds, spreadSlot: number, starts: number, now: number): number {
  return spread && starts > 0 ? firstSlot(spread, spreadSlot, now) + (starts - 1) * spread.slotMs : spreadSlot;
}

function firstSlot({ slotMs, catchUpMs }: Spread, spreadSlot: number, now: number): number {
  // No slot is taken before its time, so one that is well ahead was taken by a wrong clock.
  return Math.max(spreadSlot > now + MINUTE ? 0 : spreadSlot + slotMs, now - catchUpMs + 1);
}
