import * as z from 'zod';
import {
  type JobInProgress,
  OffpeakError,
  PermanentError,
  Queue,
  Task,
  type TaskContext,
} from '../../../core/index.js';
import type { EnrollmentQueue, Tuning } from '../enrolling/enrollment-queue.js';
import { JOB_TYPES } from '../job-types.js';
import { count } from '../wording.js';

/** Where the block begins. The first task has no position, because a workbook's is not known until it is converted. */
const schema = z.strictObject({ from: z.strictObject({ offset: z.int().min(0), line: z.int().min(1) }).optional() });

type Data = z.output<typeof schema>;

const BLOCK_SIZE = 1000;
/** A block's tasks are held in memory until they are stored with the result. */
export const MAX_BLOCK_SIZE = 10_000;

/**
 * Queues one block of a stored file, and a task for the next. Those are stored with the result, so each line is queued
 * once. All else that it writes may be written twice, which spares it a transaction as long as a workbook's conversion.
 */
class FileTask extends Task<Data> {
  constructor(
    context: TaskContext<Data>,
    private readonly files: FileQueue,
    private readonly enrollments: EnrollmentQueue,
  ) {
    super(context);
  }

  async run(): Promise<string> {
    try {
      return await this.#queueBlock({ id: this.context.jobId, sql: this.context.sql });
    } catch (error) {
      const isRefusal =
        error instanceof OffpeakError && ['INVALID_FILE', 'TOO_LARGE', 'NOT_FOUND'].includes(error.code);
      throw isRefusal ? new PermanentError(error.message) : error;
    }
  }

  async #queueBlock(job: JobInProgress): Promise<string> {
    const { add, blockSize = BLOCK_SIZE } = this.context;
    const { readStoredBlock } = await import('./stored-roster.js');
    const size = Math.min(blockSize, MAX_BLOCK_SIZE);
    const { tasks, lines, next } = await readStoredBlock(job, this.data.from, size, await this.enrollments.ready());
    add(this.enrollments, tasks);
    if (next) add(this.files, [{ from: next }]);
    return `Read ${count(lines, 'line')}, up to ${next ? `line ${next.line}` : 'the end'}.`;
  }
}

export class FileQueue extends Queue<typeof schema> {
  constructor(
    private readonly enrollments: EnrollmentQueue,
    { leaseSeconds }: Tuning,
  ) {
    const initialProfile = [{ name: 'default', maxPerSession: 20, blockSize: BLOCK_SIZE }];
    super({ name: 'enrollment-file', schema, leaseSeconds, initialProfile, jobTypes: JOB_TYPES });
  }

  protected createTask(context: TaskContext<Data>): FileTask {
    return new FileTask(context, this, this.enrollments);
  }
}
