import { setImmediate as nextTurn } from 'node:timers/promises';
import * as z from 'zod';
import { readJob } from '../../db/queries/jobs.js';
import { parse } from '../model/arguments.js';
import { found } from '../model/job.js';
import type { ProfileEntryInput } from '../model/profile-entry.js';
import { dateOrNull, DAY, SECOND } from '../model/time.js';
import { parseProfile } from '../rules/profiles/parse-profile.js';
import { parseQuotaProfile } from '../rules/profiles/parse-quota.js';
import type { Runtime } from '../runtime/runtime.js';
import { refreshTimeZone } from '../settings/stored-time-zone.js';
import { readBacklog, type WhatIf } from './backlog.js';
import type { CadenceOptions } from './cadence.js';
import { Explanations } from './explanations.js';
import type { Plan } from './planned-job.js';
import { Simulation } from './simulation.js';
import { readDoubts } from './stuck-jobs.js';

export interface Forecast {
  jobId: number;
  /** When its first task starts, or started. Null if none will. */
  startsAt: Date | null;
  /** Null if, as things stand, it never ends. */
  finishesAt: Date | null;
  deadline: Date | null;
  /** It has a deadline, and ends after it or never. */
  late: boolean;
  /** Why it never ends, or why it fails without running. */
  reason: string | null;
  /** What has to hold for these times, a sentence each. An ended job has none. */
  assumptions: string[];
}

export interface ForecastOptions extends CadenceOptions {
  /** Profiles by task type, to be taken as if they were saved now. */
  profiles?: Record<string, readonly ProfileEntryInput[]>;
  /** The same for quotas, by name. */
  quotas?: Record<string, readonly ProfileEntryInput[]>;
}

const forecastOptions = z
  .strictObject({
    profiles: z.record(z.string(), z.unknown()),
    quotas: z.record(z.string(), z.unknown()),
    cycleSeconds: z
      .number()
      .min(1)
      .max(DAY / SECOND),
    maxSeconds: z.union([z.number().min(0.001), z.literal(Infinity)]),
  })
  .partial();

/** A few milliseconds of work, after which the application gets its event loop back. */
const STEPS_PER_TURN = 10_000;

export async function forecastJob(runtime: Runtime, id: number, options: ForecastOptions): Promise<Forecast> {
  const whatIf = parseOptions(options);
  for (;;) {
    const row = found(await readJob(runtime.database.sql, id), id);
    if (row.end_ts !== null) {
      return { ...timesOf(id, row.start_ts, row.end_ts, row.deadline_ts), reason: null, assumptions: [] };
    }
    // It is missing if it has ended in the meantime.
    const [forecast] = await simulate(runtime, whatIf, id);
    if (forecast) return forecast;
  }
}

export function forecastJobs(runtime: Runtime, options: ForecastOptions): Promise<Forecast[]> {
  return simulate(runtime, parseOptions(options));
}

export async function forecastPlan(runtime: Runtime, plan: Plan): Promise<Omit<Forecast, 'jobId'>> {
  const [forecast] = await simulate(runtime, { ...parseOptions({}), plan });
  const { startsAt, finishesAt, deadline, late, reason, assumptions } = forecast as Forecast;
  return { startsAt, finishesAt, deadline, late, reason, assumptions };
}

function parseOptions(options: ForecastOptions): WhatIf {
  const {
    profiles = {},
    quotas = {},
    ...cadence
  } = parse(forecastOptions, options, 'The options of the forecast are not valid');
  return {
    ...cadence,
    profiles: new Map(Object.entries(profiles).map(([taskType, entries]) => [taskType, parseProfile(entries)])),
    quotas: new Map(Object.entries(quotas).map(([name, entries]) => [name, parseQuotaProfile(name, entries)])),
  };
}

async function simulate(runtime: Runtime, whatIf: WhatIf, onlyId?: number): Promise<Forecast[]> {
  await runtime.clock.sync(runtime.database.sql);
  await refreshTimeZone(runtime);
  const backlog = await readBacklog(runtime, whatIf);
  if (whatIf.plan) onlyId = backlog.newestJobId;
  const simulation = new Simulation(backlog);
  const jobs = [...simulation.jobs.values()].filter(({ row }) => row.id === (onlyId ?? row.id));
  while (jobs.some(({ endsAt }) => endsAt === null) && simulation.run(STEPS_PER_TURN)) await nextTurn();
  const explanations = new Explanations(runtime.zone, backlog.now);
  const { stuck, blocked, slow } = await readDoubts(runtime.database.sql, backlog);
  return jobs.map((job) => {
    const { id, start_ts, deadline_ts } = job.row;
    return {
      ...timesOf(id, blocked.has(id) ? start_ts : job.startsAt, stuck.has(id) ? null : job.endsAt, deadline_ts),
      reason: stuck.get(id) ?? explanations.reason(job),
      assumptions: explanations.assumptions(job).concat(slow.get(id) ?? []),
    };
  });
}

function timesOf(
  jobId: number,
  startsAt: number | null,
  endsAt: number | null,
  deadline: number | null,
): Omit<Forecast, 'reason' | 'assumptions'> {
  return {
    jobId,
    startsAt: dateOrNull(startsAt),
    finishesAt: dateOrNull(endsAt),
    deadline: dateOrNull(deadline),
    late: deadline !== null && (endsAt ?? Infinity) > deadline,
  };
}
