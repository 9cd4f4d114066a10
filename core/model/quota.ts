import * as z from 'zod';
import { OffpeakError } from '../../db/offpeak-error.js';
import { typeName } from './arguments.js';
import type { ProfileEntry, ProfileEntryInput } from './profile-entry.js';
import { messageOf } from './wording.js';

/** An allowance that several task types spend. */
export interface Quota {
  name: string;
  profile: ProfileEntry[];
  /** 0 if it is spent but not defined. Its tasks wait until it is. */
  profileVersion: number;
  /** The task types that spend it. */
  spentBy: string[];
}

export interface QuotaDefinition {
  name: string;
  /** It follows the code until an admin edits it. */
  profile: readonly ProfileEntryInput[];
}

/** What each task costs, by quota. */
export type Spends<Data> = Readonly<Record<string, number | ((data: Data) => number)>>;

/** As it is stored for processes that do not have the code. Null stands for a function. */
export type DeclaredSpends = Record<string, number | null>;

/** What one task costs, by quota. */
export type Costs = Readonly<Record<string, number>>;

const MAX_SPENT = 20;
/** Sums of whole multiples of this are exact, where those of 0.1 are not. */
const COST_GRAIN = 2 ** -30;

const isCost = (value: unknown): value is number =>
  typeof value === 'number' && value >= 0 && value <= Number.MAX_SAFE_INTEGER;

export const spendsOption = z
  .record(
    typeName,
    z.custom<Spends<unknown>[string]>(
      (value) => isCost(value) || typeof value === 'function',
      "expected a cost of 0 or more, or a function that gives one for a task's data",
    ),
  )
  .refine((spends) => Object.keys(spends).length <= MAX_SPENT, `name at most ${MAX_SPENT} quotas`)
  .transform((spends) => (Object.keys(spends).length > 0 ? spends : undefined));

export const quotasOption = z
  .array(z.strictObject({ name: typeName, profile: z.array(z.unknown()) }))
  .superRefine((quotas, context) => {
    const repeated = quotas.find(({ name }, at) => quotas.findIndex((other) => other.name === name) < at);
    if (repeated) context.addIssue(`two quotas are named "${repeated.name}"`);
  });

export function declareSpends(spends: Spends<unknown>): DeclaredSpends {
  return Object.fromEntries(
    Object.entries(spends).map(([name, cost]) => [name, typeof cost === 'number' ? cost : null]),
  );
}

export function dependsOnData(spends: Spends<unknown> | DeclaredSpends): boolean {
  return Object.values(spends).some((cost) => typeof cost !== 'number');
}

/** The costs, or in words why the task has none. */
export function costsOf(spends: Spends<unknown>, data: unknown): Costs | string {
  const costs: Record<string, number> = {};
  for (const [name, given] of Object.entries(spends)) {
    let cost: unknown;
    try {
      cost = typeof given === 'number' ? given : given(data);
    } catch (error) {
      return `its cost for the quota "${name}" threw: ${messageOf(error)}`;
    }
    if (cost instanceof Promise) cost.catch(() => undefined);
    if (!isCost(cost)) {
      const found = typeof cost === 'number' ? cost : cost instanceof Promise ? 'a promise' : `of type ${typeof cost}`;
      return `its cost for the quota "${name}" is ${found}, and not a number of 0 or more`;
    }
    costs[name] = Math.floor(cost / COST_GRAIN) * COST_GRAIN;
  }
  return costs;
}

/** An amount of a quota, as people wrote it. */
export function roundCost(amount: number): number {
  return Number.isInteger(amount) ? amount : Number(amount.toFixed(6));
}

export function foundQuota<Row extends { name: string }>(rows: readonly Row[], name: string): Row {
  const row = rows.find((one) => one.name === name);
  if (row) return row;
  const choice =
    rows.length > 0
      ? `The quotas are: ${rows.map((one) => one.name).join(', ')}.`
      : 'Define it in the option "quotas".';
  throw new OffpeakError('NOT_FOUND', `There is no quota "${name}". ${choice}`);
}
