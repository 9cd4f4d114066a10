import type { Refusal } from '../../model/cycle-result.js';
import { dateOrNull, MINUTE, SECOND } from '../../model/time.js';
import { describePeriod, type Limit } from '../limits/bounds.js';
import { LOOK_AGAIN_MS } from '../pace.js';
import { describeCost, usableOf, whyClosed, type QuotaState } from './quota-state.js';
import { Turn } from './turns.js';

export interface QuotaRefusal extends Refusal {
  quota: string;
}

/** One quota during one claim. */
export class Account {
  spent = 0;
  readonly turn: Turn;
  /** Each window of the active entry, with what it allowed when the claim began. */
  readonly windows: (Limit & { left: number })[];

  constructor(
    readonly quota: QuotaState,
    taskType: string,
    private readonly now: number,
  ) {
    const { bounds, use, spenders } = quota;
    this.turn = new Turn(spenders, bounds, taskType, now);
    this.windows = bounds.windows.map((limit) => ({
      ...limit,
      left: use.ledger.window(limit.windowMs).allowance(limit.max, now),
    }));
  }

  room(mayUseReserve: boolean): number {
    let room = this.quota.entry ? Infinity : 0;
    for (const window of this.windows) room = Math.min(room, this.#roomIn(window, mayUseReserve));
    return Math.max(0, room);
  }

  /** For a cost that it has no room for. `opensAt` is when every quota has the cost, if no other type takes it. */
  whyHeld(cost: number, mayUseReserve: boolean, opensAt: number | null): QuotaRefusal {
    const { quota, turn, spent, now } = this;
    const stop = { stoppedBy: 'quota-limit', quota: quota.name } as const;
    const holds = this.windows.filter((window) => this.#roomIn(window, mayUseReserve) < cost);
    if (!holds[0]) return { ...stop, reason: whyClosed(quota), nextRunAt: dateOrNull(opensAt) };

    const isBrief = holds.every(({ windowMs }) => windowMs <= MINUTE);
    let time = opensAt ?? Infinity;
    for (const limit of holds) {
      const keepers = turn.keepers(limit, spent, mayUseReserve);
      if (keepers.length === 0) continue;
      const need = cost + turn.kept(limit, spent, mayUseReserve) + (mayUseReserve ? 0 : limit.reserved);
      const hasAll = quota.use.ledger.window(limit.windowMs).opensAt(limit.max, need, now);
      const theyTakeIt = Math.min(...keepers.map(({ from }) => from));
      time = Math.max(time, Math.min(hasAll, Math.max(theyTakeIt, now + (isBrief ? LOOK_AGAIN_MS : SECOND))));
    }
    const reason = `The quota "${quota.name}" ${this.#describe(holds[0], cost, mayUseReserve)}.`;
    return { ...stop, reason, nextRunAt: time < Infinity ? new Date(time) : null, isBrief };
  }

  #roomIn(window: Limit & { left: number }, mayUseReserve: boolean): number {
    const { spent } = this;
    return window.left - spent - (mayUseReserve ? 0 : window.reserved) - this.turn.kept(window, spent, mayUseReserve);
  }

  #describe(window: Limit & { left: number }, cost: number, mayUseReserve: boolean): string {
    if (window.max === 0) return 'lets nothing run';
    const rate = `${describeCost(window.max)} ${describePeriod(window.windowMs)}`;
    const [left, next] = [window.left - this.spent, `the next task costs ${describeCost(cost)}`];
    if (cost > usableOf(window, mayUseReserve) && cost > left) return `allows only ${rate} for now, and ${next}`;
    if (left <= 0) return `has reached its ${rate}`;
    if (left < cost) return `has ${describeCost(left)} left of its ${rate}, and ${next}`;
    if (!mayUseReserve && left - window.reserved < cost) return `keeps the rest of its ${rate} for urgent jobs`;
    const others = this.turn.keepers(window, this.spent, mayUseReserve).map(({ type }) => `"${type}"`);
    return `keeps the rest of its ${rate} for ${others.join(' and ')}, whose turn it is`;
  }
}
