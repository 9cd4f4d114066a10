import * as z from 'zod';
import { route } from './route.js';
import { next, nextOf, pageSize, whole } from './shapes/fields.js';
import { refusedRow, subscription } from './shapes/inbox.js';

const choice = z.strictObject({
  ids: z.union([z.array(z.int()).max(1000), z.literal('all')], 'expected up to 1,000 ids, or "all"'),
});
const changed = z.object({ rows: z.int() });
const subscriptions = z.object({ subscriptions: z.array(subscription) });

const listRefusedRows = route({
  id: 'listRefusedRows',
  method: 'get',
  path: '/api/inbox',
  summary: 'List the rows of the inbox that made no job, newest first',
  query: z.strictObject({ before: whole.optional().describe('The "next" of the page before.'), limit: pageSize(50) }),
  result: z.object({ rows: z.array(refusedRow), next }),
  async handle({ offpeak, query }) {
    const rows = await offpeak.inbox.refused(query);
    return { rows, next: nextOf(rows, query.limit, ({ id }) => id) };
  },
});

const retryRefusedRows = route({
  id: 'retryRefusedRows',
  method: 'post',
  path: '/api/inbox/retry',
  summary: 'Let refused rows wait again',
  body: choice,
  result: changed,
  handle: async ({ offpeak, body, by }) => ({ rows: await offpeak.inbox.retry(body.ids, { by }) }),
});

const removeRefusedRows = route({
  id: 'removeRefusedRows',
  method: 'post',
  path: '/api/inbox/remove',
  summary: 'Delete refused rows',
  body: choice,
  result: changed,
  handle: async ({ offpeak, body, by }) => ({ rows: await offpeak.inbox.remove(body.ids, { by }) }),
});

const listSubscriptions = route({
  id: 'listSubscriptions',
  method: 'get',
  path: '/api/subscriptions',
  summary: 'List which task types subscribe to which topics',
  result: subscriptions,
  handle: async ({ offpeak }) => ({ subscriptions: await offpeak.subscriptions.list() }),
});

const removeSubscription = route({
  id: 'removeSubscription',
  method: 'post',
  path: '/api/subscriptions/remove',
  summary: 'Remove a subscription, and list those that are left',
  body: z.strictObject({ topic: z.string(), taskType: z.string() }),
  result: subscriptions,
  async handle({ offpeak, body: { topic, taskType }, by }) {
    await offpeak.subscriptions.remove(topic, taskType, { by });
    return { subscriptions: await offpeak.subscriptions.list() };
  },
});

export const INBOX_ROUTES = [
  listRefusedRows,
  retryRefusedRows,
  removeRefusedRows,
  listSubscriptions,
  removeSubscription,
];
