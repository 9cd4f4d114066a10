import { SECOND } from '../model/time.js';
import { Allowance, isBrief, opensAt, spreadSlotAfter, type Use } from '../rules/limits/allowance.js';
import { hasBriefWindow, type Bounds } from '../rules/limits/bounds.js';
import { arrivalWithin } from '../rules/limits/charges.js';

/** How the tasks of a simulated claim run. */
export interface Timing {
  lastStartsAt: number;
  taskMs: number;
  arrivalMs: number;
}

/** A real claim takes about this much work. */
const BATCH_MS = SECOND;

/** How much work one claim may stand for. Its starts count as one, which a short window can bear only briefly. */
export function batchMsUnder({ windows }: Bounds): number {
  return Math.min(BATCH_MS, (windows[windows.length - 1]?.windowMs ?? Infinity) / 20);
}

/** One scope's limits and what it has used, for a clock that only goes forward. */
export class Meter {
  constructor(
    public bounds: Bounds,
    readonly use: Use,
  ) {}

  allowance(now: number, tasksPerSlot: number): Allowance {
    return new Allowance(this.bounds, this.use, now, tasksPerSlot);
  }

  spend(
    { spent, spentInSlots, now }: Pick<Allowance, 'spent' | 'spentInSlots' | 'now'>,
    { lastStartsAt, taskMs, arrivalMs }: Timing,
  ): void {
    if (spent === 0) return;
    const { bounds, use } = this;
    for (const window of use.ledger.windows.values()) {
      const at = lastStartsAt + Math.min(taskMs, arrivalWithin(window.length, arrivalMs));
      const max = bounds.windows.find(({ windowMs }) => windowMs === window.length)?.max ?? Infinity;
      window.forget(now);
      window.add({ from: now, at, amount: spent, max });
    }
    use.spreadSlot = spreadSlotAfter(bounds, use.spreadSlot, spentInSlots, now);
    use.inCycle += spent;
  }

  /** When it next lets something start. Infinity if not until a running task has ended. */
  opensAt(now: number, nextCycleAt: number, mayUseReserve = false, need = 1): number {
    const { bounds, use } = this;
    if (use.running >= bounds.maxRunning) return Infinity;
    return opensAt(bounds, use, use.inCycle >= bounds.maxPerCycle ? nextCycleAt : now, need, mayUseReserve);
  }

  /** Whether a cycle would wait for it to open. */
  isBrief(now: number, mayUseReserve = false, need = 1): boolean {
    if (!hasBriefWindow(this.bounds)) return false;
    return isBrief(this.allowance(now, 1).holds(need, mayUseReserve), this.bounds);
  }
}
