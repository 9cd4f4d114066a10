import { type Offpeak, OffpeakError } from '../../core/index.js';
import { MessageQueue } from './message-queue.js';

/** The usual one, which is named `message` or else was given first, and then the others. */
export function sendersOf({ queues }: Offpeak): MessageQueue[] {
  const senders = queues.filter((queue) => queue instanceof MessageQueue);
  return senders.sort((a, b) => Number(b.name === 'message') - Number(a.name === 'message'));
}

/** Without a name, the usual one. */
export function senderOf(offpeak: Offpeak, name?: string): MessageQueue {
  const senders = sendersOf(offpeak);
  const sender = senders.find((queue) => queue.name === (name ?? queue.name));
  if (sender) return sender;
  throw new OffpeakError(
    'NOT_FOUND',
    senders.length > 0
      ? `There is no sender "${name}". The senders are: ${senders.map((queue) => queue.name).join(', ')}.`
      : 'This server has no mail client. Pass a MessageQueue to connect({ queues }).',
  );
}
