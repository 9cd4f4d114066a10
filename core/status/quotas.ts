import { readAllQuotas, readQuotas, type QuotaRow } from '../../db/queries/quotas.js';
import { readyInOrder, RESERVE_SHELF } from '../../db/queries/task-ranges.js';
import type { TaskTypeRow } from '../../db/queries/task-types.js';
import { Prices } from '../cycle/claim/prices.js';
import { lookAtQuota, type StoredQuota } from '../cycle/claim/read-quota.js';
import { roundCost, type Costs } from '../model/quota.js';
import { settingsOfTaskType, spendersOf, spendsOf } from '../model/task-type.js';
import { DAY, SECOND } from '../model/time.js';
import { describePeriod } from '../rules/limits/bounds.js';
import { Purse } from '../rules/quotas/purse.js';
import { describeCost, whyClosed } from '../rules/quotas/quota-state.js';
import type { Snapshot } from './snapshot.js';
import type { Obstacle, QuotaStatus, TaskTypeStatus } from './status.js';
import { windowUses } from './usage.js';

export async function readQuotaStatuses(snapshot: Snapshot, types: readonly TaskTypeStatus[]): Promise<QuotaStatus[]> {
  const { runtime, now } = snapshot;
  const weekEnds = now + 7 * DAY;
  return (await lookAt(snapshot, await readAllQuotas(runtime.database.sql))).map((quota) => {
    const { name, entry, bounds, use, timetable, signals } = quota;
    const changesAt = timetable.nextChange(now, signals, weekEnds);
    const windows = windowUses(bounds, use.ledger, now).map((window) => ({
      ...window,
      used: roundCost(window.used),
      left: roundCost(window.left),
    }));
    const uses = windows.map(
      ({ used, limit, seconds }) =>
        `${describeCost(used)} of ${describeCost(limit)} ${describePeriod(seconds * SECOND)}`,
    );
    const isHeld = ({ backlog, obstacles }: TaskTypeStatus): boolean =>
      backlog.ready > 0 && obstacles.some((obstacle) => obstacle.quota === name);
    return {
      name,
      summary: !entry ? whyClosed(quota) : uses.length > 0 ? `Spent: ${uses.join(', ')}.` : 'It has no limit now.',
      activeEntry: entry ?? null,
      entryChangesAt: changesAt < weekEnds ? new Date(changesAt) : null,
      windows,
      spentBy: spendersOf([...snapshot.types.values()], name),
      waiting: types.filter(isHeld).map((type) => type.name),
    };
  });
}

/** Each quota that has no room for the type's next task. */
export async function obstaclesOfQuotas(
  snapshot: Snapshot,
  type: TaskTypeRow,
  mayUseReserve: boolean,
): Promise<Obstacle[]> {
  const { runtime, now } = snapshot;
  const quotas = await lookAt(snapshot, await readQuotas(runtime.database.sql, Object.keys(spendsOf(type))));
  if (quotas.length === 0) return [];
  const purse = new Purse(quotas, type.name, now);
  const isReserve = mayUseReserve && quotas.some(({ bounds }) => bounds.hasReserve);
  const costs = (await readNextCosts(snapshot, type, isReserve)) ?? notedCosts(type, purse);
  if (typeof costs === 'string') return [];
  return purse.whyHeld({ costs, mayUseReserve }).map(({ reason, quota, nextRunAt }) => {
    return { cause: 'quota-limit', reason, taskType: type.name, quota, until: nextRunAt };
  });
}

function lookAt({ runtime, openClaims, now }: Snapshot, rows: readonly QuotaRow[]): Promise<StoredQuota[]> {
  return Promise.all(rows.map((row) => lookAtQuota(runtime, row, openClaims, now)));
}

/** Undefined without the queue's code, or where the usual order does not say which task is next. */
async function readNextCosts(
  { runtime, fullJobTypes: except }: Snapshot,
  type: TaskTypeRow,
  isReserve: boolean,
): Promise<Costs | string | undefined> {
  const { sql } = runtime.database;
  const client = runtime.clients.get(type.name);
  const spends = client?.settings.spends;
  if (!spends || client.hooks.compareJobs || settingsOfTaskType(type).fair) return undefined;
  const shelf = isReserve ? RESERVE_SHELF : undefined;
  const [first] = await readyInOrder(sql, { taskType: type.name, except, limit: 1, shelf });
  if (!first) return undefined;
  const prices = new Prices(spends);
  await prices.read(sql, [[first.job_id, first.first_seq, first.first_seq]]);
  return prices.of(first.job_id, first.first_seq);
}

/** What the last claim found. */
function notedCosts(type: TaskTypeRow, { accounts }: Purse): Costs {
  const spends = spendsOf(type);
  return Object.fromEntries(
    accounts.map(({ quota, turn }) => [quota.name, spends[quota.name] ?? (turn.own.need || 1)]),
  );
}
