import type { Sequelize } from 'sequelize';
import * as z from 'zod';
import { openDatabase } from '../../db/connection/open-database.js';
import { CORE_SCHEMA } from '../../db/migrations/core-schema.js';
import { migrate, type Schema } from '../../db/migrations/migrate.js';
import type { Migration } from '../../db/migrations/migration.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { address, parse } from '../model/arguments.js';
import { clientOf, type Client } from '../model/client.js';
import { MAIL_NAMES } from '../model/notice.js';
import { quotasOption, type QuotaDefinition } from '../model/quota.js';
import { recurringOption, type Recurring } from '../model/recurring-job.js';
import { parseQuotaProfile } from '../rules/profiles/parse-quota.js';
import { tagList } from '../model/tags.js';
import type { Logger } from '../runtime/announcer.js';
import { Clock } from '../runtime/clock.js';
import { Runtime } from '../runtime/runtime.js';
import { BUILT_IN_SIGNALS, type Signal } from '../runtime/signals.js';
import { registerClients } from '../settings/register-clients.js';
import { retentionOption, storeRetention, type Retention } from '../settings/retention.js';
import { registerQuotas } from '../settings/stored-quotas.js';
import { adoptTimeZone } from '../settings/stored-time-zone.js';
import { Connection } from './connection.js';
import { connections, type AnyQueue, type Offpeak } from './queue.js';

export type RecurringJob = Recurring<AnyQueue>;

export interface ConnectOptions {
  /** `postgres://user:password@host/database`, `mysql://…`, `sqlite:offpeak.db`, or the application's Sequelize. */
  database: string | Sequelize;
  /** The queues that this process fills or runs. */
  queues?: readonly AnyQueue[];
  /** Allowances that several queues spend. They are stored, and hold for hosts that do not give them. */
  quotas?: readonly QuotaDefinition[];
  /** The zone of profiles and schedules. The first one given is stored, so that every host agrees. */
  timeZone?: string;
  /** What this process offers to jobs that have `requires`. Default: `OFFPEAK_TAGS`, with commas between. */
  tags?: readonly string[];
  /** Put before the name of every table and view. */
  tablePrefix?: string;
  /** The application's own signals, which profile entries can depend on. */
  signals?: Record<string, Signal>;
  /** Jobs to enqueue by cron expression. A process that runs the schedules must be given them. */
  recurring?: readonly RecurringJob[];
  /** For how long ended jobs and events are kept. It is stored, and holds for hosts that do not give it. */
  retention?: Retention;
  /** Who gets the daily digest. A process that runs the daily schedule must be given this. */
  digestTo?: string | readonly string[];
  /** A pino logger, or anything with the same `info`, `warn` and `error`. */
  logger?: Logger;
  /** Replaces the database server's clock, for tests. */
  now?: () => Date;
}

const aFunction = z.custom((value) => typeof value === 'function', 'expected a function');
const connectOptions = z.strictObject({
  database: z.custom(
    (value) => typeof value === 'string' || typeof (value as Sequelize | undefined)?.getDialect === 'function',
    'expected a database URL or a Sequelize instance',
  ),
  queues: z.array(z.unknown()).optional(),
  quotas: quotasOption.default([]),
  timeZone: z.string().optional(),
  tags: tagList.optional(),
  tablePrefix: z
    .string()
    .regex(/^\w{0,24}$/, 'use up to 24 letters, digits and underscores')
    .optional(),
  signals: z.record(z.string(), aFunction).optional(),
  logger: z.object({ info: aFunction, warn: aFunction, error: aFunction }).optional(),
  now: aFunction.optional(),
  recurring: recurringOption.default([]),
  retention: retentionOption.optional(),
  digestTo: z
    .preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(address).max(100))
    .default([]),
});

/** Connections besides those that transactional tasks hold: claims, results, and the application's own calls. */
const SPARE_CONNECTIONS = 5;

/** Opens the database, applies any migrations, and connects the queues. */
export async function connect(options: ConnectOptions): Promise<Offpeak> {
  const { quotas, recurring, retention, digestTo, timeZone } = parse(
    connectOptions,
    options,
    'The options of connect are not valid',
  );
  const { queues = [], tablePrefix = '', signals, logger, now } = options;
  const given = options.tags ?? process.env.OFFPEAK_TAGS?.split(/[\s,]+/).filter(Boolean) ?? [];
  const tags = parse(tagList, given, 'OFFPEAK_TAGS is not valid');
  const clients = queues.map(clientOf);
  refuseClashes(queues);
  const defined = new Map(quotas.map(({ name, profile }) => [name, parseQuotaProfile(name, profile)]));
  const poolSize = clients
    .filter(({ settings }) => settings.guarantee === 'transactional')
    .reduce((sum, { settings }) => sum + settings.concurrency, SPARE_CONNECTIONS);
  const database = await openDatabase(options.database, { prefix: tablePrefix, poolSize });
  try {
    const runtime = new Runtime(database, new Clock(now), { ...BUILT_IN_SIGNALS, ...signals }, logger);
    runtime.tags = tags;
    for (const client of clients) runtime.clients.set(client.settings.name, client);
    for (const name of await migrate(database, [CORE_SCHEMA, ...schemasOf(clients)])) {
      logger?.info({ event: 'migration.applied', migration: name }, `Applied the migration ${name}.`);
    }
    await runtime.clock.sync(database.sql);
    await adoptTimeZone(runtime, timeZone);
    if (defined.size > 0 || clients.some(({ settings }) => settings.spends)) await registerQuotas(runtime, defined);
    await registerClients(runtime);
    if (retention) await storeRetention(database.sql, retention);
    if (recurring.length > 0) {
      await (await import('../schedule/recurring.js')).registerRecurring(runtime, recurring);
    }
    const offpeak: Offpeak = new Connection(runtime, [...queues], { recurring, digestTo, timeZone }, () => {
      for (const queue of offpeak.queues) connections.delete(queue);
    });
    for (const queue of queues) connections.set(queue, offpeak);
    return offpeak;
  } catch (error) {
    await database.close();
    throw error;
  }
}

function schemasOf(clients: readonly Client[]): Schema[] {
  const byOwner = new Map<string, Migration[]>();
  for (const { name, migrationsOwner = name, migrations } of clients.map(({ settings }) => settings)) {
    const known = byOwner.get(migrationsOwner) ?? [];
    byOwner.set(migrationsOwner, [
      ...known,
      ...migrations.filter((one) => !known.some(({ name }) => name === one.name)),
    ]);
  }
  return [...byOwner].map(([owner, migrations]) => ({ owner, migrations, hasOthers: owner === MAIL_NAMES.usual }));
}

function refuseClashes(queues: readonly AnyQueue[]): void {
  const names = new Set<string>();
  for (const queue of queues) {
    const { name } = queue;
    if (names.has(name))
      throw new OffpeakError('INVALID_ARGUMENT', `Two queues are named "${name}". Give one another "name".`);
    if (connections.has(queue)) {
      throw new OffpeakError('WRONG_STATE', `The queue "${name}" is connected already. Close that connection first.`);
    }
    names.add(name);
  }
}
