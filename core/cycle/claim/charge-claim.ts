import type { Bounds } from '../../rules/limits/bounds.js';
import { reserve, termsOf, type Charges, type Terms } from '../../rules/limits/charges.js';
import type { Choice, Grounds } from './choose-tasks.js';

/** What the chosen tasks take from each scope that has limits. */
export function chargesOf(
  { situation, permit, jobTypes, groups }: Grounds,
  { order, takes, steppers }: Choice,
  byJobType: ReadonlyMap<string, number>,
  arrival: Pick<Charges, 'arrivalMs' | 'isCold'>,
): Charges {
  const { now, type, use } = situation;
  const blank = { terms: [], scopes: {}, jobTypes: {}, costs: {}, running: [] };
  const charges: Charges = { taskType: type.name, claimedAt: now, reservedAt: now, ...arrival, ...blank, steppers };
  if (permit.bounds.spread) charges.spread = { slotMs: permit.bounds.spread.slotMs, unusedMs: 0 };
  if (use.ledger.windows.size > 0)
    reserve(charges, `type ${type.name}`, termsOf(permit.bounds, use.ledger), order.length);
  for (const [name, tasks] of byJobType) {
    const limit = jobTypes.get(name);
    if (!limit || (limit.bounds.windows.length === 0 && limit.bounds.maxRunning === Infinity)) continue;
    // No version is a job type's, so its starts raise no later limit.
    reserve(charges, `job-type ${name}`, { ...termsOf(limit.bounds, limit.use.ledger), version: -1 }, tasks);
    for (const { range } of takes) if (range.job_type === name) charges.jobTypes[range.job_id] = name;
  }
  const shared = new Map<readonly number[], Map<Bounds, Terms>>();
  for (const key of groups.matter ? new Set(takes.map(({ range }) => range.group_key)) : []) {
    const group = groups.get(key);
    if (!group) continue;
    const { bounds, use: own, spent } = group.allowance;
    if (own.ledger.windows.size === 0 && bounds.maxRunning === Infinity) continue;
    const lengths = groups.rules.lengthsOf(key);
    const byBounds = shared.get(lengths) ?? new Map<Bounds, Terms>();
    const terms = byBounds.get(bounds) ?? termsOf(bounds, own.ledger);
    shared.set(lengths, byBounds.set(bounds, terms));
    reserve(charges, `group ${key}`, terms, spent);
    if (group.row.outage_reason !== null) (charges.probedGroups ??= []).push(key);
  }
  return charges;
}
