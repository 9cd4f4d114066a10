import type { NoticeData } from '../../core/index.js';
import type { Address } from './address.js';
import type { Values, Wording } from './mailing/template.js';

export interface Attachment {
  filename: string;
  contentType?: string;
  cid?: string;
  pieces: Buffer[];
}

/** An email, all but its envelope. */
export interface Letter extends Wording {
  /** The headers that every recipient sees. Without them, a recipient sees only their own address. */
  shown?: { to: Address[]; cc: Address[] };
  /** In place of the queue's. */
  from?: Address;
  list?: string;
  /** With `list`: that of the process that enqueued, for a sending process that has none. */
  publicUrl?: string;
  replyTo?: Address[];
  attachments?: Attachment[];
}

export interface Addressed {
  /** The one address in the envelope. */
  to: string;
  name?: string;
}

/** What a `message` task stores: a short letter itself, the key of a stored one, or a notice from the core. */
export type MessageData =
  (Addressed & Omit<Letter, 'attachments' | 'shown'>) | (Addressed & { message: string; values?: Values }) | NoticeData;
