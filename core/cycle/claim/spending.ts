// A claim's part in quotas. Only a queue that spends some loads this.
import type { Sql } from '../../../db/connection/sql.js';
import { ensureQuota, lockQuotas, updateQuota, type QuotaRow } from '../../../db/queries/quotas.js';
import { spansOfTakes } from '../../../db/queries/take-ranges.js';
import type { TaskBody } from '../../../db/queries/tasks.js';
import type { Refusal } from '../../model/cycle-result.js';
import type { SignalValues } from '../../model/profile-entry.js';
import type { Spends } from '../../model/quota.js';
import { MAX_MESSAGE } from '../../model/size-limits.js';
import { shorten } from '../../model/wording.js';
import { reserve, termsOf, type Charges } from '../../rules/limits/charges.js';
import type { TimeZone } from '../../rules/profiles/time-zone.js';
import { Timetable } from '../../rules/profiles/timetable.js';
import { Purse } from '../../rules/quotas/purse.js';
import type { Speed } from '../../rules/quotas/turns.js';
import type { Change } from '../../runtime/change.js';
import { entriesOfQuota } from '../../settings/stored-quotas.js';
import type { Claimed } from '../batch.js';
import type { Outcome } from '../outcome.js';
import { settleTasks, type Settlement } from '../settle/settle-tasks.js';
import type { Choice, Payer } from './choose-tasks.js';
import type { OpenClaim } from './ledgers.js';
import { Prices } from './prices.js';
import { readQuota, type StoredQuota } from './read-quota.js';

/** Chooses at most so many tasks. A trial leaves no trace. */
type Choose = (size: number, payer: Payer, isTrial: boolean) => Promise<Choice>;

/** The costs of so many tasks are read beyond those that are likely to fit. */
const READ_AHEAD = 8;

export class LockedQuotas {
  private constructor(
    private readonly spends: Spends<unknown>,
    private readonly locked: { row: QuotaRow; timetable: Timetable }[],
  ) {}

  static async lock(sql: Sql, spends: Spends<unknown>, zone: TimeZone): Promise<LockedQuotas> {
    const names = Object.keys(spends);
    let rows = await lockQuotas(sql, names);
    if (rows.length < names.length) {
      // Someone has deleted a row. That must not lift its limits.
      for (const name of names) await ensureQuota(sql, name);
      rows = await lockQuotas(sql, names);
    }
    return new LockedQuotas(
      spends,
      rows.map((row) => ({ row, timetable: new Timetable(entriesOfQuota(row), zone) })),
    );
  }

  get signalNames(): string[] {
    return this.locked.flatMap(({ timetable }) => timetable.signalNames);
  }

  async open(taskType: string, signals: SignalValues, claims: readonly OpenClaim[], now: number): Promise<Spending> {
    const read = this.locked.map(({ row, timetable }) => readQuota(row, { timetable, signals }, claims, now));
    return new Spending(await Promise.all(read), new Prices(this.spends), taskType, now);
  }
}

export class Spending {
  readonly purse: Purse;

  constructor(
    readonly quotas: readonly StoredQuota[],
    private readonly prices: Prices,
    taskType: string,
    private readonly now: number,
  ) {
    this.purse = new Purse(quotas, taskType, now);
  }

  /** Undefined if the line has changed between two looks, and the claim has to begin again. */
  async choose(sql: Sql, most: number, choose: Choose): Promise<Choice | undefined> {
    const { purse, prices } = this;
    const isOpen: Payer['isOpen'] = (job) => purse.isOpen(job);
    for (;;) {
      const { isReserveOnly } = purse;
      const size = Math.min(most, this.#likelyToFit() + READ_AHEAD);
      let isUnread = false;
      if (!prices.fixed) {
        const trial = await choose(size, { isReserveOnly, isOpen, take: (_, count) => count }, true);
        await prices.read(sql, spansOfTakes(trial.takes));
      }
      const priceOf: Prices['of'] = (jobId, seq) => {
        const costs = prices.of(jobId, seq);
        isUnread ||= costs === undefined;
        return costs;
      };
      const take: Payer['take'] = (tasks, count) => purse.take(tasks, count, priceOf);
      const choice = await choose(size, { isReserveOnly, isOpen, take }, false);
      if (choice.order.length + choice.toPark.length > 0) return choice;
      if (purse.isReserveOnly === isReserveOnly) return isUnread ? undefined : choice;
    }
  }

  /** Adds the costs of the chosen tasks. */
  charge(charges: Charges, bodies: readonly TaskBody[]): void {
    const refused = this.#refused();
    const paying = bodies.filter(({ job_id, seq }) => !refused.has(`${job_id} ${seq}`));
    for (const { quota, spent } of this.purse.accounts) {
      const { name, bounds, use } = quota;
      if (spent === 0) continue;
      reserve(charges, `quota ${name}`, termsOf(bounds, use.ledger), bodies.length, spent);
      const costOf = ({ job_id, seq }: TaskBody): unknown => (this.prices.of(job_id, seq) as never)[name];
      charges.costs[name] = Object.fromEntries(paying.map((body) => [body.id, costOf(body) as number]));
    }
  }

  /** When another entry of any of the quotas becomes active, or `horizon`. */
  nextChange(horizon: number): number {
    return Math.min(...this.quotas.map(({ timetable, signals }) => timetable.nextChange(this.now, signals, horizon)));
  }

  /** Fails the claimed tasks that no quota could ever let start, and takes them out of the batch. */
  async failRefused(change: Change, claimed: Claimed): Promise<Settlement | undefined> {
    const refused = this.#refused();
    if (refused.size === 0) return undefined;
    const outcomes: Outcome[] = [];
    claimed.tasks = claimed.tasks.filter((task) => {
      const reason = refused.get(`${task.job_id} ${task.seq}`);
      if (reason === undefined) return true;
      task.job.failuresLeft--;
      const message = shorten(reason, MAX_MESSAGE);
      outcomes.push({ task, state: 'failed', unstarted: true, message, endedAt: this.now });
      return false;
    });
    const { token, leaseUntil } = claimed.batch;
    return settleTasks(change, [{ token, begun: [], outcomes, leaseUntil }]);
  }

  /** Stores the ledgers whose windows an edit has changed. */
  async revise(sql: Sql): Promise<void> {
    for (const { name, revised } of this.quotas) await updateQuota(sql, name, { ledger_json: revised });
  }

  /** Tells the other task types what this one has had, and what it waits for. */
  async close(sql: Sql, refusal: Refusal | undefined, speed: Speed): Promise<void> {
    if (!refusal || refusal.stoppedBy === 'quota-limit') this.purse.close(speed);
    else if (refusal.stoppedBy === 'running-limit') this.purse.leave(this.now);
    else this.purse.leave(refusal.stoppedBy === 'empty' ? Infinity : (refusal.nextRunAt?.getTime() ?? Infinity));
    for (const { name, row, spenders } of this.quotas) {
      const spenders_json = JSON.stringify(spenders);
      if (spenders_json !== (row.spenders_json ?? '[]')) await updateQuota(sql, name, { spenders_json });
    }
  }

  #refused(): Map<string, string> {
    return new Map(this.purse.refused.map(({ job, seq, reason }) => [`${job.id} ${seq}`, reason]));
  }

  #likelyToFit(): number {
    const counts = this.purse.accounts.map((account) => {
      const usual = this.prices.fixed?.[account.quota.name] ?? account.turn.own.usual;
      return usual === 0 ? Infinity : Math.ceil((2 * account.room(true)) / usual);
    });
    return Math.min(...counts);
  }
}
