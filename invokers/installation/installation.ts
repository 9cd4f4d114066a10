import type { Enrollment } from '../../clients/enrollment/index.js';
import type { MessageQueue } from '../../clients/messaging/index.js';
import { connect, OffpeakError, type Offpeak } from '../../core/index.js';
import { MAIL_NAMES } from '../../core/model/notice.js';
import { readTaskType } from '../../db/queries/task-types.js';
import { SettingsError } from '../terminal/exit.js';
import { loadConfig, type Config } from './config.js';
import { openLogger } from './logger.js';
import { type PlainConfig, usualSender, withSendersAsQueues } from './senders.js';
import { loadEnvFile, setting } from './settings.js';

/** The queue that the current folder's settings describe. */
export interface Installation {
  offpeak: Offpeak;
  /** The usual sender. Any others are among the queues. */
  mail: MessageQueue;
  /** Absent until that client is first used, so that other installations do not get its tables. */
  enrollment?: Enrollment;
}

/** Opens the installation, runs `work`, and closes. */
export function withInstallation<Result>(work: (installation: Installation) => Promise<Result>): Promise<Result> {
  return use({}, work);
}

/** The same for a command of the enrollment client. From then on every command loads that client. */
export function withEnrollment<Result>(
  work: (installation: Required<Installation>) => Promise<Result>,
): Promise<Result> {
  return use({ enrollment: {} }, (installation) => work(installation as Required<Installation>));
}

/** Some process has begun to use the enrollment client, and this one has no code for it. */
export async function lacksEnrollment(offpeak: Offpeak): Promise<boolean> {
  if (offpeak.queues.some(({ name }) => name === 'enrollment')) return false;
  // An application may have a task type of that name, but hardly this one too.
  return (await readTaskType(offpeak.sql(), 'enrollment-file')) !== undefined;
}

async function use<Result>(defaults: Config, work: (installation: Installation) => Promise<Result>): Promise<Result> {
  const installation = await open(defaults).catch((error: unknown) => {
    const isSetting = error instanceof OffpeakError && error.code === 'INVALID_ARGUMENT';
    throw isSetting ? new SettingsError(error.message) : error;
  });
  try {
    return await work(installation);
  } finally {
    await installation.offpeak.close();
  }
}

async function open(defaults: Config): Promise<Installation> {
  loadEnvFile();
  const config = withSendersAsQueues({ ...defaults, ...(await loadConfig()) });
  config.logger = openLogger() ?? config.logger;
  if (config.queues?.some((queue) => queue.name === MAIL_NAMES.usual))
    config.mail = { name: MAIL_NAMES.spare, ...config.mail };
  const installation = await connectWith(config).catch((error: unknown) => {
    if (!(error instanceof OffpeakError && error.code === 'NAME_TAKEN') || config.mail?.name) throw error;
    config.mail = { ...config.mail, name: MAIL_NAMES.spare };
    return connectWith(config);
  });
  if (!(await lacksEnrollment(installation.offpeak))) return installation;
  await installation.offpeak.close();
  return connectWith({ ...config, enrollment: {} });
}

async function connectWith(config: PlainConfig): Promise<Installation> {
  const { mail: mailOptions, enrollment: enrollmentOptions, queues = [], ...options } = config;
  const mail = usualSender({ mail: mailOptions, queues });
  const enrollment =
    enrollmentOptions &&
    new (await import('../../clients/enrollment/index.js')).Enrollment({ ...enrollmentOptions, mail });
  const digestTo = setting('DIGEST_TO')?.split(',');
  const offpeak = await connect({
    ...options,
    database: setting('DATABASE_URL') ?? options.database ?? 'sqlite:offpeak.db',
    timeZone: setting('TIME_ZONE') ?? options.timeZone,
    tablePrefix: setting('TABLE_PREFIX') ?? options.tablePrefix,
    ...(digestTo && { digestTo }),
    queues: [...new Set([mail, ...(enrollment?.queues ?? []), ...queues])],
  });
  return { offpeak, mail, enrollment };
}
