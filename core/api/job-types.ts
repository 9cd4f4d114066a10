import {
  ensureJobType,
  lockJobTypes,
  readAlerts,
  readJobType,
  readJobTypes,
  replaceAlerts,
} from '../../db/queries/job-types.js';
import type { JobTypeRow } from '../../db/queries/job-types.js';
import { updateByName } from '../../db/queries/task-types.js';
import { actor, parse, typeName } from '../model/arguments.js';
import { jobTypeChanges, settingsOfJobType, type JobType, type JobTypeChanges } from '../model/job-type.js';
import type { Runtime } from '../runtime/runtime.js';

export class JobTypes {
  readonly #runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  async list(): Promise<JobType[]> {
    return this.#describe(await readJobTypes(this.#runtime.database.sql));
  }

  /** Creates the job type if it is new, and changes only the settings that are given. */
  async set(name: string, changes: JobTypeChanges, options: { by?: string } = {}): Promise<JobType> {
    parse(typeName, name, 'The name of the job type is not valid');
    const by = parse(actor, options.by, 'The option "by" is not valid');
    const { alerts, ...settings } = parse(jobTypeChanges, changes, `The job type "${name}" is not valid`);
    const { maxPerSecond, maxPerMinute, maxPerDay, maxPer, maxRunning } = settings;
    const limits = Object.entries({ maxPerSecond, maxPerMinute, maxPerDay, maxPer, maxRunning });
    const row = await this.#runtime.change(async (change) => {
      const { sql } = change;
      if (!(await readJobType(sql, name))) await ensureJobType(sql, name);
      await lockJobTypes(sql, [name]);
      const before = JSON.parse((await readJobType(sql, name))?.limits_json ?? '{}') as object;
      await updateByName(sql, 'job_types', name, {
        limits_json: JSON.stringify({
          ...before,
          ...Object.fromEntries(limits.filter(([, value]) => value !== undefined)),
        }),
        max_tasks_per_hour: settings.maxPerHour,
        max_tasks_per_sess: settings.maxPerSession,
        max_task_attempts: settings.maxAttempts,
        default_priority: settings.defaultPriority,
        default_duration: settings.defaultDurationSeconds,
      });
      if (alerts) {
        const unique = new Map(alerts.map((alert) => [alert.address.toLowerCase(), alert]));
        const rows = [...unique.values()].map((alert) => ({ ...alert, only_failures: Number(alert.onlyFailures) }));
        await replaceAlerts(sql, name, rows);
      }
      change.log({ type: 'job-type.changed', by, message: `Job type "${name}" set to ${JSON.stringify(changes)}.` });
      return (await readJobType(sql, name)) as JobTypeRow;
    });
    this.#runtime.reconsider();
    return (await this.#describe([row]))[0] as JobType;
  }

  async #describe(rows: JobTypeRow[]): Promise<JobType[]> {
    const names = rows.map(({ name }) => name);
    const alerts = await readAlerts(this.#runtime.database.sql, names);
    return rows.map((row) => ({
      name: row.name,
      ...settingsOfJobType(row),
      alerts: alerts
        .filter((alert) => alert.job_type === row.name)
        .map((alert) => ({ address: alert.address, onlyFailures: alert.only_failures === 1 })),
    }));
  }
}
