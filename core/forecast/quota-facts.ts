import type { Sql } from '../../db/connection/sql.js';
import type { WaitingTasks } from '../../db/queries/forecast.js';
import { readAllQuotas } from '../../db/queries/quotas.js';
import { gapsOf } from '../../db/queries/take-ranges.js';
import type { TaskTypeRow } from '../../db/queries/task-types.js';
import type { Span } from '../../db/queries/tasks.js';
import type { OpenClaim } from '../cycle/claim/ledgers.js';
import { Prices } from '../cycle/claim/prices.js';
import { lookAtQuota, type StoredQuota } from '../cycle/claim/read-quota.js';
import type { ProfileEntry } from '../model/profile-entry.js';
import { costsOf, dependsOnData, foundQuota, type Costs, type Spends } from '../model/quota.js';
import { spendsOf } from '../model/task-type.js';
import type { PriceList } from '../rules/quotas/purse.js';
import { describeCost } from '../rules/quotas/quota-state.js';
import type { Runtime } from '../runtime/runtime.js';
import { hasProfile } from '../settings/stored-quotas.js';

export interface QuotaFacts extends StoredQuota {
  unsaved: boolean;
}

/** What the tasks of one type cost. */
export interface SpendingFacts {
  quotas: QuotaFacts[];
  prices: PriceList;
  /** What is assumed of costs that are not known. */
  guess: string | undefined;
}

/** Costs are worked out from the data of so many tasks of a type. The rest are taken to be like those. */
const MOST_PRICED = { tasks: 20_000, characters: 32 * 2 ** 20 };
const READ_AT_ONCE = 200;

export async function readQuotaFacts(
  runtime: Runtime,
  types: readonly TaskTypeRow[],
  wanted: ReadonlyMap<string, ProfileEntry[]>,
  claims: readonly OpenClaim[],
  now: number,
): Promise<QuotaFacts[]> {
  if (wanted.size === 0 && types.every((type) => Object.keys(spendsOf(type)).length === 0)) return [];
  const rows = await readAllQuotas(runtime.database.sql);
  for (const name of wanted.keys()) foundQuota(rows, name);
  return Promise.all(
    rows.map(async (saved) => {
      const entries = wanted.get(saved.name);
      const unsaved = entries !== undefined && !hasProfile(saved, entries);
      const edit = unsaved && { entries_json: JSON.stringify(entries), profile_version: saved.profile_version + 1 };
      return { ...(await lookAtQuota(runtime, { ...saved, ...edit }, claims, now)), unsaved };
    }),
  );
}

/** `waiting` must have the type's tasks range by range if their costs depend on their data. */
export async function readSpendingFacts(
  runtime: Runtime,
  type: TaskTypeRow,
  all: readonly QuotaFacts[],
  waiting: readonly WaitingTasks[],
): Promise<SpendingFacts | undefined> {
  const declared = spendsOf(type);
  const quotas = all.filter(({ name }) => Object.hasOwn(declared, name));
  if (quotas.length === 0) return undefined;
  const spends = runtime.clients.get(type.name)?.settings.spends;
  const own = waiting.filter(({ task_type }) => task_type === type.name);
  const known = spends && dependsOnData(declared) ? await readPrices(runtime.database.sql, spends, own) : undefined;
  const ofJob = new Map([...(known?.byJob ?? [])].map(([id, costs]) => [id, [...costs.values()]]));
  const sample = [...ofJob.values()].flat();

  const usualOf = ({ spenders }: QuotaFacts): number => {
    const own = spenders.find((spender) => spender.type === type.name);
    return own?.usual || own?.need || 1;
  };
  const average = (some: readonly (Costs | string)[]): Costs => {
    const priced = some.filter((costs) => typeof costs !== 'string');
    const mean = (quota: QuotaFacts): number =>
      priced.reduce((sum, costs) => sum + (costs[quota.name] ?? 0), 0) / priced.length || usualOf(quota);
    const means = quotas.map((quota) => [quota.name, declared[quota.name] ?? mean(quota)] as const);
    return costsOf(Object.fromEntries(means), undefined) as Costs;
  };
  const usual = average(sample);
  const usualOfJob = new Map([...ofJob].map(([id, some]) => [id, average(some)]));
  const planned = own.flatMap(({ job_id, range, like, tasks }) => {
    const costs = spends && like !== undefined && costsOf(spends, like);
    return range && costs && typeof costs !== 'string' ? { job_id, range, costs, tasks } : [];
  });
  let run = planned[0];
  const plannedCosts = (jobId: number, seq: number): Costs | undefined => {
    if (jobId !== planned[0]?.job_id) return undefined;
    const isIn = ({ range }: (typeof planned)[number]): boolean => range.first_seq <= seq && seq <= range.last_seq;
    return (run = run && isIn(run) ? run : planned.find(isIn))?.costs;
  };
  const count = (some: readonly { tasks: number }[]): number => some.reduce((sum, { tasks }) => sum + tasks, 0);
  const isGuessed = dependsOnData(declared) && count(own) > sample.length + count(planned);
  const amounts = quotas.map(({ name }) => `${describeCost(usual[name] as number)} of "${name}"`).join(' and ');
  const grounds = spends ? 'like those that were read' : "as this process does not have their queue's code";
  return {
    quotas,
    prices: (jobId, seq) => known?.of(jobId, seq) ?? plannedCosts(jobId, seq) ?? usualOfJob.get(jobId) ?? usual,
    guess: isGuessed ? `Tasks of "${type.name}" cost about ${amounts} each, ${grounds}.` : undefined,
  };
}

/** A little of every job comes before more of any. */
async function readPrices(sql: Sql, spends: Spends<unknown>, waiting: readonly WaitingTasks[]): Promise<Prices> {
  const byJob = new Map<number, WaitingTasks[]>();
  for (const tasks of waiting) if (!byJob.get(tasks.job_id)?.push(tasks)) byJob.set(tasks.job_id, [tasks]);
  const prices = new Prices(spends);
  const readers = new Set([...byJob.values()].map(piecesOf));
  let spans: Span[] = [];
  let [tasks, unread, characters] = [0, 0, 0];
  while (readers.size > 0 && tasks < MOST_PRICED.tasks && characters < MOST_PRICED.characters) {
    const reader = readers.values().next().value as Generator<Span>;
    const next = reader.next();
    readers.delete(reader);
    if (next.done) continue;
    readers.add(reader);
    spans.push(next.value);
    const size = next.value[2] - next.value[1] + 1;
    tasks += size;
    if ((unread += size) < READ_AT_ONCE) continue;
    characters += await prices.read(sql, spans);
    [spans, unread] = [[], 0];
  }
  await prices.read(sql, spans);
  return prices;
}

function* piecesOf(waiting: readonly WaitingTasks[]): Generator<Span> {
  for (const { job_id, range } of waiting) {
    if (!range) continue;
    for (let first = range.first_seq; first <= range.last_seq; first += READ_AT_ONCE)
      yield [job_id, first, Math.min(range.last_seq, first + READ_AT_ONCE - 1)];
    let seq = range.last_seq;
    for (const gap of gapsOf(range) ?? []) yield [job_id, (seq += gap), seq];
  }
}
