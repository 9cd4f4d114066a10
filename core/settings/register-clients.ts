import { insertIfAbsent } from '../../db/queries/bulk.js';
import { findRefused, offerAgain } from '../../db/queries/inbox.js';
import { readJobTypes, ensureJobType } from '../../db/queries/job-types.js';
import { lockTaskType, readTaskTypes, updateByName, updateTaskType } from '../../db/queries/task-types.js';
import type { TaskTypeRow } from '../../db/queries/task-types.js';
import { NOTICE_JOB_TYPE } from '../model/notice.js';
import type { QueueSettings } from '../model/queue-options.js';
import { declareSpends } from '../model/quota.js';
import { checkProfileOf, foundTaskType, type DeclaredSettings } from '../model/task-type.js';
import { parseProfile } from '../rules/profiles/parse-profile.js';
import type { Runtime } from '../runtime/runtime.js';
import { declaredSender, redirectNotices, takesOverName } from './notice-sender.js';
import { isSameProfile, readProfile, writeProfile } from './stored-profile.js';
import { registerSubscriptions } from './subscriptions.js';

/** Stores what the code declares. It writes only what differs, because cron connects every minute. */
export async function registerClients(runtime: Runtime): Promise<void> {
  const declared = [...runtime.clients.values()].map((client) => client.settings);
  const stored = await readTaskTypes(runtime.database.sql);
  for (const settings of declared) {
    await registerTaskType(
      runtime,
      settings,
      stored.find(({ name }) => name === settings.name),
    );
  }
  await registerJobTypes(runtime, declared);
  if (declared.some(({ subscribes }) => subscribes)) await registerSubscriptions(runtime.database.sql, declared);
}

async function registerTaskType(
  runtime: Runtime,
  settings: QueueSettings,
  stored: TaskTypeRow | undefined,
): Promise<void> {
  const { name, guarantee, concurrency, maxAttempts, maxRunning, defaultPriority, defaultDurationSeconds } = settings;
  const declared = { guarantee, concurrency, maxAttempts, maxRunning, defaultPriority, defaultDurationSeconds };
  const defaults_json = JSON.stringify({
    ...declared,
    timeoutSeconds: settings.timeoutSeconds,
    remote: settings.remote || undefined,
    batchSize: settings.batchSize,
    hasGroups: settings.groupBy && true,
    fair: settings.fair || undefined,
    spends: settings.spends && declareSpends(settings.spends),
    sendsNotices: declaredSender(settings),
    subscribes: settings.subscribes,
  } satisfies DeclaredSettings);
  const profile = settings.profile && parseProfile(settings.profile);
  checkProfileOf({ name, defaults_json }, profile ?? []);
  if (stored?.defaults_json === defaults_json) {
    if (!profile || stored.profile_edited || isSameProfile(profile, await readProfile(runtime.database.sql, name)))
      return;
  }
  await runtime.change(async (change) => {
    if (!stored) await insertIfAbsent(change.sql, 'task_types', { name, defaults_json });
    const type = foundTaskType(await lockTaskType(change.sql, name), name);
    if (!stored) await offerAgain(change.sql, await findRefused(change.sql, { taskType: name }));
    const tookOver = await takesOverName(change.sql, settings, type);
    await updateTaskType(change.sql, name, { defaults_json });
    if (tookOver || declaredSender(settings) !== undefined) await redirectNotices(change.sql, name);
    const entries =
      profile ?? (type.profile_version === 0 || tookOver ? parseProfile(settings.initialProfile) : undefined);
    if (entries && !type.profile_edited) await writeProfile(change, type, entries, 'code');
  });
}

async function registerJobTypes({ database: { sql } }: Runtime, declared: QueueSettings[]): Promise<void> {
  const stored = new Map((await readJobTypes(sql)).map((row) => [row.name, row.defaults_json]));
  const jobTypes = new Map(declared.flatMap((settings) => settings.jobTypes).map(({ name, ...rest }) => [name, rest]));
  const implied = declared.filter((settings) => settings.jobTypes.length === 0).map(({ name }) => name);
  for (const name of new Set([NOTICE_JOB_TYPE, ...implied, ...jobTypes.keys()])) {
    if (!stored.has(name)) await ensureJobType(sql, name);
    const defaults_json = jobTypes.has(name) ? JSON.stringify(jobTypes.get(name)) : undefined;
    if (defaults_json !== stored.get(name)) await updateByName(sql, 'job_types', name, { defaults_json });
  }
}
