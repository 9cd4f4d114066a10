import * as z from 'zod';
import { type Offpeak, Queue, type SchedulePeriod, Task, type TaskContext } from '../../../core/index.js';
import type { MessageQueue } from '../../messaging/index.js';
import type { EnrollmentQueue, Tuning } from '../enrolling/enrollment-queue.js';
import { JOB_TYPES } from '../job-types.js';
import { id } from '../options.js';
import { type EnrolledStudent, enrolledStudents } from '../registrar/student-pages.js';
import { MAX_BLOCK_SIZE } from '../rosters/file-queue.js';
import { count } from '../wording.js';
import { queueCopies } from './offering-copy.js';
import { studentMails } from './student-mail.js';

const block = z.strictObject({
  offering: id.optional(),
  /** The last student of the block before. */
  after: z.string().optional(),
  /** How many students the blocks before had. */
  done: z.int().min(0).default(0),
});

const schema = z.discriminatedUnion('action', [
  block.extend({ action: z.literal('mail'), template: z.string() }),
  block.extend({ action: z.literal('copy'), offering: id, to: id }),
  z.strictObject({ action: z.literal('report-logons'), to: z.array(z.string()).min(1), until: z.int() }),
]);

type Data = z.output<typeof schema>;

const BLOCK_SIZE = 500;

/** Goes through a block of the registrar's students, adds a task for each, and adds one for the next block. */
class ListTask extends Task<Data> {
  constructor(
    context: TaskContext<Data>,
    private readonly lists: ListQueue,
    private readonly timeZone: string,
  ) {
    super(context);
  }

  async run(): Promise<string> {
    const { data, context, lists, timeZone } = this;
    const { enrollments, mail } = lists;
    const { registrar } = enrollments;
    if (data.action === 'report-logons') {
      const { logonReport } = await import('./logon-report.js');
      const letter = await logonReport(registrar, context, new Date(data.until), timeZone);
      context.add(mail, [{ to: data.to, ...letter }]);
      return letter.subject;
    }

    const { offering, after, done } = data;
    const limit = Math.min(context.blockSize ?? BLOCK_SIZE, MAX_BLOCK_SIZE);
    const students: EnrolledStudent[] = [];
    for await (const student of enrolledStudents(registrar, context, { offering, after, limit }))
      students.push(student);
    const active = students.filter(({ inactive }) => !inactive);
    if (data.action === 'mail') context.add(mail, studentMails(data.template, active, timeZone));
    else context.add(enrollments, await queueCopies(registrar, context, students, data));
    if (students.length === limit)
      context.add(lists, [{ ...data, after: students.at(-1)?.student, done: done + limit }]);
    return `Went through ${count(students.length, 'student')}.`;
  }
}

/** Produces the tasks of mailings, reports and copies gradually. */
export class ListQueue extends Queue<typeof schema> {
  constructor(
    readonly enrollments: EnrollmentQueue,
    readonly mail: MessageQueue,
    { leaseSeconds }: Tuning,
    private readonly enqueueDue: (offpeak: Offpeak, period: SchedulePeriod) => Promise<void>,
  ) {
    const initialProfile = [{ name: 'default', maxPerSession: 10, blockSize: BLOCK_SIZE }];
    super({
      name: 'student-list',
      schema,
      guarantee: 'transactional',
      leaseSeconds,
      initialProfile,
      jobTypes: JOB_TYPES,
    });
  }

  protected createTask(context: TaskContext<Data>): ListTask {
    return new ListTask(context, this, this.offpeak.timeZone);
  }

  protected override async whyNotReady(): Promise<undefined> {
    await this.enrollments.ready();
  }

  protected override async scheduled(period: SchedulePeriod): Promise<void> {
    await this.enqueueDue(this.offpeak, period);
  }
}
