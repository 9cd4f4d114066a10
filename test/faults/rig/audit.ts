import type { Offpeak } from '../../../core/index.js';
import { decodeData } from '../../../core/model/task-data.js';
import { layersOverLimit, repeated, windowsOverLimit, type Journal } from './journal.js';
import { COSTS, TYPES, type Order } from './orders.js';

interface Evidence {
  offpeak: Offpeak;
  orders: readonly Order[];
  journal: Journal;
  /** The recipient of each mail that the SMTP server took. */
  delivered: readonly string[];
  /** Whether processes died or lost their lease. If none did, every task must have run once and succeeded. */
  crashes: boolean;
  /** The profiles were `layered`, and not just `hourly`. */
  isLayered?: boolean;
  /** The hourly limit of the quota that all types have spent, if they have. */
  quota?: number;
}

interface StoredTask {
  job_id: number;
  type: string;
  status: string;
  message: string | null;
  name: string;
}

export async function isDrained(offpeak: Offpeak): Promise<boolean> {
  return (await offpeak.sql().query('SELECT id FROM {jobs} WHERE end_ts IS NULL LIMIT 1')).length === 0;
}

/** Compares the queue's records with what was ordered and what really happened. Returns the broken promises. */
export async function audit(evidence: Evidence): Promise<{ problems: string[]; states: Record<string, number> }> {
  const sql = evidence.offpeak.sql();
  const rows = await sql.query<StoredTask & { data_json: string }>('SELECT * FROM {tasks} ORDER BY job_id, seq');
  const tasks = rows.map((row) => {
    const { name, to } = decodeData(row.data_json) as { name?: string; to?: string };
    return { ...row, name: (to ?? name)! };
  });
  const effects = await sql.query<{ name: string; at: number; allowed: number }>('SELECT * FROM {effects}');
  const runs = evidence.journal.read();
  // A transaction that is rolled back and repeated is one start, so those are counted by their commits.
  const startsOf = (type: string) =>
    type === 'transactional'
      ? effects.map(({ name, at, allowed }) => ({ name, at, limit: allowed }))
      : runs.filter((run) => run.type === type);
  const done = tally([...evidence.delivered, ...[...startsOf('plain'), ...effects].map(({ name }) => name)]);

  const checks = evidence.isLayered ? [windowsOverLimit, layersOverLimit] : [windowsOverLimit];
  const problems = [
    ...(await checkJobs(evidence, tasks)),
    ...tasks.flatMap((task) => checkTask(task, done[task.name] ?? 0, evidence.crashes)),
    ...TYPES.flatMap((type) => checks.flatMap((check) => check(startsOf(type))).map((text) => `${type}: ${text}`)),
    ...repeated(tasks.map(({ name }) => name)).map((name) => `${name} was enqueued twice`),
  ];
  if (evidence.quota) {
    const spent = TYPES.flatMap((type) =>
      startsOf(type).flatMap((start) => Array(COSTS[type]).fill({ ...start, limit: evidence.quota })),
    );
    problems.push(...windowsOverLimit(spent).map((text) => `the quota: ${text}`));
  }
  for (const table of ['claims', 'task_ranges']) {
    if ((await sql.query(`SELECT 1 FROM {${table}}`)).length > 0) problems.push(`rows are left in ${table}`);
  }
  return { problems, states: tally(tasks.map(({ status }) => status)) };
}

async function checkJobs({ offpeak, orders }: Evidence, tasks: StoredTask[]): Promise<string[]> {
  const problems: string[] = [];
  const jobs = await offpeak.sql().query<{ id: number; job_key: string }>('SELECT id, job_key FROM {jobs}');
  const ids = new Map(jobs.map((job) => [job.job_key, job.id]));
  const enqueued = tally(tasks.map(({ name }) => name));
  const byJob = new Map<number, StoredTask[]>(jobs.map(({ id }) => [id, []]));
  for (const task of tasks) byJob.get(task.job_id)?.push(task);

  for (const { names, options } of orders) {
    const id = ids.get(options.key);
    const own = (id && byJob.get(id)) || [];
    if (!id || own.map(({ name }) => name).join() !== names.join()) {
      problems.push(`${options.key} has ${own.length} of its ${names.length} tasks`);
      continue;
    }
    const { state, endedAt, counts } = await offpeak.jobs.get(id);
    const real = { ...tally(own.map(({ status }) => status)), total: names.length };
    if (!endedAt) problems.push(`${options.key} has not ended`);
    else if ((state === 'succeeded') !== (real.succeeded === names.length)) problems.push(`${options.key} is ${state}`);
    if (Object.entries(counts).some(([name, count]) => count !== (real[name] ?? 0))) {
      problems.push(`${options.key} counts ${JSON.stringify(counts)} but has ${JSON.stringify(real)}`);
    }
    const emails = enqueued[options.notify] ?? 0;
    if (emails !== 1) problems.push(`${options.key} has ${emails} completion emails`);
  }
  return problems;
}

function checkTask({ type, name, status, message }: StoredTask, effects: number, crashes: boolean): string[] {
  const mayRepeat = crashes && type === 'plain';
  const isRight =
    (status === 'succeeded' && (effects === 1 || (mayRepeat && effects > 1))) ||
    (status === 'uncertain' && crashes && type === 'message' && effects <= 1) ||
    // Chance can kill three processes in a row while the same task runs alone.
    (status === 'failed' && crashes && /process died/.test(message ?? '') && (mayRepeat || effects === 0));
  return isRight ? [] : [`${type} task ${name} is ${status} (${message}) and had its effect ${effects} times`];
}

function tally(names: readonly string[]): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}
