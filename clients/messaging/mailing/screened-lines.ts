import type { JobInProgress } from '../../../core/index.js';
import type { MessageData } from '../letter.js';
import { saveSkipped, type SkippedRecipient } from './skipped-recipients.js';

/**
 * A run of a mailing's lines, enqueued as one item. They were checked as they were read, and a second check of each
 * against the queue's schema would take most of a large mailing's time.
 */
export class ScreenedLines {
  readonly tasks: MessageData[] = [];
  readonly skipped: SkippedRecipient[] = [];

  get length(): number {
    return this.tasks.length + this.skipped.length;
  }

  async expand(job: JobInProgress): Promise<MessageData[]> {
    // Emptied, because zod's transform keeps its input alive until a full collection: 60 MB over a million lines.
    await saveSkipped(job, this.skipped.splice(0));
    return this.tasks.splice(0);
  }
}
