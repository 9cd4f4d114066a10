import * as z from 'zod';
import { senderOf } from '../../clients/messaging/senders.js';
import { withUpload } from '../http/read-body.js';
import { ENQUEUE_MAX_BYTES, route } from './route.js';
import { byId, next, nextOf, pageSize, whole } from './shapes/fields.js';
import { bounceReading, foundMail, shownMail } from './shapes/mail.js';

const findMail = route({
  id: 'findMail',
  method: 'get',
  path: '/api/mails',
  summary: 'List the mails to an address, of every job and sender, newest first',
  query: z.strictObject({
    address: z.string(),
    before: whole.optional().describe('The "next" of the page before.'),
    limit: pageSize(50),
  }),
  result: z.object({ mails: z.array(foundMail), next }),
  async handle({ offpeak, query: { address, ...filter } }) {
    const mails = await senderOf(offpeak).find(address, filter);
    return { mails, next: nextOf(mails, filter.limit, ({ taskId }) => taskId) };
  },
});

const showMail = route({
  id: 'showMail',
  method: 'get',
  path: '/api/mails/{id}',
  summary: 'Read the mail of a task as its recipient does',
  params: byId,
  result: shownMail,
  handle: ({ offpeak, params }) => senderOf(offpeak).show(params.id),
});

const readBounces = route({
  id: 'readBounces',
  method: 'post',
  path: '/api/bounces',
  summary: 'Read a bounce, a complaint or an mbox of them, and suppress whom they call for',
  query: z.strictObject({ dryRun: z.enum(['true', 'false']).optional() }),
  upload: true,
  maxBytes: ENQUEUE_MAX_BYTES,
  result: z.object({ mails: z.array(bounceReading) }),
  async handle({ offpeak, request, query }) {
    const { bounces } = senderOf(offpeak);
    const readings = await withUpload(request, ENQUEUE_MAX_BYTES, (path) =>
      bounces.read(path, { dryRun: query.dryRun === 'true' }),
    );
    return { mails: readings.map(({ recipients, error }) => ({ recipients, error })) };
  },
});

export const MAIL_ROUTES = [findMail, showMail, readBounces];
