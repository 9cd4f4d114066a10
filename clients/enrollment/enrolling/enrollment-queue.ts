import {
  type Job,
  type JobReport,
  type Offpeak,
  Queue,
  type QueueOptions,
  Task,
  type TaskContext,
} from '../../../core/index.js';
import { JOB_TYPES } from '../job-types.js';
import { migrations } from '../migrations.js';
import type { Registrar } from '../registrar/registrar.js';
import { registrarMigrations, SqlRegistrar } from '../registrar/sql-registrar.js';
import { enrollStudent } from './enroll-student.js';
import { waitForTurn } from './line-order.js';
import { type EnrollmentData, enrollmentData as schema, Refusal } from './request.js';

export type Tuning = Pick<QueueOptions<typeof schema>, 'concurrency' | 'profile' | 'leaseSeconds'>;

const DONE = { enrolled: 'Enrolled in', unchanged: 'Already in', dropped: 'Dropped from', skipped: 'Was not in' };

class EnrollmentTask extends Task<EnrollmentData> {
  constructor(
    context: TaskContext<EnrollmentData>,
    private readonly registrar: Registrar,
    private readonly offpeak: Offpeak,
  ) {
    super(context);
  }

  async run(): Promise<string> {
    const { data, context } = this;
    if (data.inOrder) await waitForTurn(context, this.offpeak.now());
    if ('problem' in data) throw new Refusal(data.problem);
    const { section, offering, outcome, reason } = await enrollStudent(this.registrar, context, data);
    if (data.line !== undefined && outcome === 'dropped') {
      await context.sql.execute('INSERT INTO {offpeak_dropped_lines} (job_id, line) VALUES (?)', [
        [context.jobId, data.line],
      ]);
    } else if (data.line !== undefined) {
      await context.sql.execute(
        'UPDATE {queued_enrollments} SET outcome = ?, skip_reason = ?, section = ?, offering = ? WHERE job_id = ? AND line = ?',
        [outcome, reason ?? null, section, offering, context.jobId, data.line],
      );
    }
    return `${DONE[outcome]} ${section}.`;
  }
}

/** One task puts one student in one section or takes them out, exactly once. */
export class EnrollmentQueue extends Queue<typeof schema> {
  #prepared: Offpeak | undefined;

  constructor(
    readonly registrar: Registrar,
    tuning: Tuning,
  ) {
    super({ ...tuning, name: 'enrollment', schema, guarantee: 'transactional', jobTypes: JOB_TYPES, migrations });
  }

  /** The connection, once the registrar can be used. The SQL registrar's tables are not made for a school with its own. */
  async ready(): Promise<Offpeak> {
    const { offpeak } = this;
    if (this.#prepared !== offpeak && this.registrar instanceof SqlRegistrar) {
      await offpeak.migrate('registrar', registrarMigrations);
    }
    return (this.#prepared = offpeak);
  }

  protected createTask(context: TaskContext<EnrollmentData>): EnrollmentTask {
    return new EnrollmentTask(context, this.registrar, this.offpeak);
  }

  protected override async whyNotReady(): Promise<undefined> {
    await this.ready();
  }

  protected override async report(job: Job): Promise<JobReport | undefined> {
    const { reportJob } = await import('../rosters/report.js');
    return reportJob(this.offpeak, job);
  }
}
