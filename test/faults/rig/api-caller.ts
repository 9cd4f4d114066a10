// A worker whose two task types call one API: 20 calls a second overall, and 5 for each tenant.
import { get } from 'node:http';
import * as z from 'zod';
import { connect, defineQueue } from '../../../core/index.js';

const [database, api] = process.argv.slice(2) as [string, string];
const queues = ['orders', 'stock'].map((name) =>
  defineQueue({
    name,
    schema: z.object({ tenant: z.string() }),
    concurrency: 4,
    groupBy: ({ tenant }) => tenant,
    spends: { api: 1 },
    profile: [{ perGroup: { maxPerSecond: 5 } }],
    run: ({ id, data }) =>
      new Promise((resolve, reject) => {
        get(`${api}/${data.tenant}/${id}`, (response) => resolve(void response.resume())).on('error', reject);
      }),
  }),
);
const quotas = [{ name: 'api', profile: [{ maxPerSecond: 20 }] }];
const offpeak = await connect({ database, timeZone: 'UTC', now: () => new Date(), queues, quotas });
process.once('message', () => void offpeak.work());
process.send!('connected');
