export type { Bounce } from './bounces/bounce-store.js';
export type { BounceReading } from './bounces/read-bounces.js';
export type { FoundMail, ShownMail } from './finding/find-mail.js';
export type { EnqueuedMailing, Mailing, MailingPreview } from './mailing/mailing.js';
export { MessageQueue, type MessageQueueOptions } from './message-queue.js';
export type { MailTemplate, MessageInput, TemplatedMessageInput } from './message-schema.js';
export { Message } from './message.js';
export type { Suppression } from './suppression/suppression-store.js';
export type { SkippedRecipient } from './mailing/skipped-recipients.js';
