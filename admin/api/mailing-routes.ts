import * as z from 'zod';
import type { Mailing } from '../../clients/messaging/index.js';
import { senderOf } from '../../clients/messaging/senders.js';
import { ENQUEUE_MAX_BYTES, route } from './route.js';
import { enqueuedJob, jobOptions } from './shapes/job.js';
import { mailing, mailingPreview, skipped } from './shapes/mailing.js';

function toMailing({ recipients, ...template }: Omit<z.output<typeof mailing>, 'sender'>): Mailing {
  if (Array.isArray(recipients)) return { ...template, recipients };
  const { base64, ...reading } = recipients;
  return { ...template, ...reading, recipients: Buffer.from(base64, 'base64') };
}

const previewMailing = route({
  id: 'previewMailing',
  method: 'post',
  path: '/api/mailings/preview',
  summary: 'Check a mailing and show its first mails and when it would finish, without enqueueing',
  body: jobOptions.extend({ mailing }),
  maxBytes: ENQUEUE_MAX_BYTES,
  result: mailingPreview,
  handle: ({
    offpeak,
    body: {
      mailing: { sender, ...mailing },
      ...options
    },
  }) => senderOf(offpeak, sender).previewMailing(toMailing(mailing), options),
});

const testMailing = route({
  id: 'testMailing',
  method: 'post',
  path: '/api/mailings/test',
  summary: "Enqueue the first recipient's mail for another address",
  body: z.strictObject({ mailing, to: z.string() }),
  maxBytes: ENQUEUE_MAX_BYTES,
  createsJob: true,
  result: enqueuedJob,
  handle: ({
    offpeak,
    body: {
      mailing: { sender, ...mailing },
      to,
    },
    key,
  }) => senderOf(offpeak, sender).enqueueTest(toMailing(mailing), to, { key }),
});

const enqueueMailing = route({
  id: 'enqueueMailing',
  method: 'post',
  path: '/api/mailings',
  summary: 'Enqueue a mailing',
  body: jobOptions.extend({ mailing }),
  maxBytes: ENQUEUE_MAX_BYTES,
  createsJob: true,
  result: enqueuedJob.extend(skipped),
  handle: ({
    offpeak,
    body: {
      mailing: { sender, ...mailing },
      ...options
    },
    key,
  }) => senderOf(offpeak, sender).enqueueMailing(toMailing(mailing), { ...options, key }),
});

export const MAILING_ROUTES = [previewMailing, testMailing, enqueueMailing];
