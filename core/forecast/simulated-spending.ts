import { DAY } from '../model/time.js';
import { boundsOf } from '../rules/limits/bounds.js';
import { Purse } from '../rules/quotas/purse.js';
import type { QuotaState } from '../rules/quotas/quota-state.js';
import type { Speed } from '../rules/quotas/turns.js';
import { batchMsUnder, type Timing } from './meter.js';
import { Pacer } from './pacer.js';
import type { QuotaFacts, SpendingFacts } from './quota-facts.js';

/** A type whose hours never meet those of its quotas would be asked for ever. */
const PATIENCE_MS = 400 * DAY;

export class SimulatedQuota extends Pacer implements QuotaState {
  readonly name;
  readonly isDefined;
  readonly timetable;
  readonly signals;
  readonly spenders;

  constructor(facts: QuotaFacts) {
    super(facts, facts.use, boundsOf);
    this.name = facts.name;
    this.isDefined = facts.isDefined;
    this.timetable = facts.timetable;
    this.signals = facts.signals;
    this.spenders = facts.spenders;
  }
}

/** One task type's part in its quotas. */
export class SimulatedSpending {
  readonly prices;
  /** The quota that held its last claim. */
  heldBy: SimulatedQuota | undefined;
  readonly #quotas: SimulatedQuota[];
  #heldSince = Infinity;

  constructor(
    private readonly taskType: string,
    { quotas, prices }: SpendingFacts,
    all: ReadonlyMap<string, SimulatedQuota>,
  ) {
    this.prices = prices;
    this.#quotas = quotas.map(({ name }) => all.get(name) as SimulatedQuota);
  }

  open(now: number): Purse {
    for (const quota of this.#quotas) quota.moveTo(now);
    return new Purse(this.#quotas, this.taskType, now);
  }

  /** How much work a claim that has been opened may stand for. */
  batchMs(now: number): number {
    return Math.min(...this.#quotas.map(({ bounds, entryUntil }) => Math.min(batchMsUnder(bounds), entryUntil - now)));
  }

  spend({ accounts }: Purse, now: number, timing: Timing): void {
    for (const { quota, spent } of accounts) (quota as SimulatedQuota).spend({ spent, spentInSlots: 0, now }, timing);
    this.#heldSince = Infinity;
    this.heldBy = undefined;
  }

  /** For a claim that got nothing because of a quota: until when that lasts. */
  hold(purse: Purse, now: number, speed: Speed): { until: number; isBrief?: boolean } | undefined {
    const refusal = purse.refusal();
    if (!refusal) return undefined;
    this.heldBy = this.#quotas.find(({ name }) => name === refusal.quota);
    this.#heldSince = Math.min(this.#heldSince, now);
    if (now - this.#heldSince > PATIENCE_MS) {
      purse.leave(Infinity);
      return { until: Infinity };
    }
    purse.close(speed);
    return { until: refusal.nextRunAt?.getTime() ?? Infinity, isBrief: refusal.isBrief };
  }
}
