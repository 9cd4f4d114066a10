// What one claim may spend of its task type's quotas. Claims, the status and the forecast all ask here.
import type { Refusal } from '../../model/cycle-result.js';
import type { Costs } from '../../model/quota.js';
import type { LineJob, Waiting } from '../order/waiting.js';
import { Account, type QuotaRefusal } from './account.js';
import { opensForAll, whyTooCostly, type Bill, type QuotaState } from './quota-state.js';
import type { Speed } from './turns.js';

/** A task's costs, or why it has none. Undefined if they are not known, which ends the claim. */
export type PriceList = (jobId: number, seq: number) => Costs | string | undefined;

/** The first task that does not fit ends the claim, so cheap ones never pass a costly one, except into a reserve. */
export class Purse {
  readonly accounts: Account[];
  /** The tasks that were taken only to fail, each with why. */
  readonly refused: { job: LineJob; seq: number; reason: string }[] = [];
  /** An ordinary task has not fitted, and only those that may use a reserve go on. */
  isReserveOnly = false;
  readonly #unfitted: Bill[] = [];
  #tasks = 0;
  #last: Bill | undefined;

  constructor(
    private readonly quotas: readonly QuotaState[],
    taskType: string,
    private readonly now: number,
  ) {
    this.accounts = quotas.map((quota) => new Account(quota, taskType, now));
  }

  get isHeld(): boolean {
    return this.#unfitted.length > 0;
  }

  isOpen(job: Pick<LineJob, 'mayUseReserve'>): boolean {
    return job.mayUseReserve || !this.isReserveOnly;
  }

  /** Pays for up to `most` of the tasks, from their first, and returns how many. */
  take({ job, first }: Pick<Waiting, 'job' | 'first'>, most: number, prices: PriceList): number {
    const { mayUseReserve } = job;
    for (let count = 0; count < most; count++) {
      const costs = prices(job.id, first + count);
      if (costs === undefined) return count;
      const short = typeof costs === 'string' ? [] : this.#shortOf(costs, mayUseReserve);
      const cause = typeof costs === 'string' ? costs : this.#whyNever(short, { costs, mayUseReserve });
      if (cause !== undefined || typeof costs === 'string') {
        this.refused.push({ job, seq: first + count, reason: `The task cannot start: ${cause}.` });
      } else if (short.length > 0) {
        this.#unfitted.push({ costs, mayUseReserve });
        this.isReserveOnly ||= !mayUseReserve && short.every(({ quota }) => quota.bounds.hasReserve);
        return count;
      } else {
        for (const account of this.accounts) account.spent += costs[account.quota.name] as number;
        this.#tasks++;
        this.#last = { costs, mayUseReserve };
      }
    }
    return most;
  }

  /** Each quota that has no room for the task. None if it would fail instead of waiting. */
  whyHeld(bill: Bill): QuotaRefusal[] {
    const { costs, mayUseReserve } = bill;
    const short = this.#shortOf(costs, mayUseReserve);
    if (short.length === 0 || this.#whyNever(short, bill)) return [];
    const opensAt = opensForAll(this.quotas, bill, this.now);
    return short.map((account) => account.whyHeld(costs[account.quota.name] as number, mayUseReserve, opensAt));
  }

  /** Why a claim that is held got nothing. */
  refusal(): QuotaRefusal | undefined {
    const timeOf = ({ nextRunAt }: Refusal): number => nextRunAt?.getTime() ?? Number.MAX_VALUE;
    const ofEach = this.#unfitted.flatMap((bill) => {
      const all = this.whyHeld(bill).sort((a, b) => timeOf(b) - timeOf(a) || Number(!b.isBrief) - Number(!a.isBrief));
      return all[0] ? { ...all[0], isBrief: all.every(({ isBrief }) => isBrief) } : [];
    });
    return ofEach.sort((a, b) => timeOf(a) - timeOf(b))[0];
  }

  /** Notes in the quotas what the claim has had and what it waits for. Ask for the `refusal` first. */
  close(speed: Speed): void {
    const [last, bill] = [this.#last, this.#unfitted.at(-1)];
    const from = bill ? opensForAll(this.quotas, bill, this.now) : null;
    for (const { turn, spent, quota } of this.accounts) {
      if (spent > 0 && last)
        turn.noteStarts(this.#tasks, spent, last.costs[quota.name] as number, last.mayUseReserve, speed);
      if (bill) turn.noteWait(bill.costs[quota.name] as number, bill.mayUseReserve, from, speed);
    }
  }

  /** For a claim that something else has stopped, until that time. */
  leave(backAt: number): void {
    for (const { turn } of this.accounts) turn.noteAbsence(backAt);
  }

  #shortOf(costs: Costs, mayUseReserve: boolean): Account[] {
    return this.accounts.filter((account) => account.room(mayUseReserve) < (costs[account.quota.name] as number));
  }

  #whyNever(short: readonly Account[], { costs, mayUseReserve }: Bill): string | undefined {
    for (const { quota } of short) {
      const cause = whyTooCostly(quota, costs[quota.name] as number, mayUseReserve, this.now);
      if (cause) return cause;
    }
    return undefined;
  }
}
