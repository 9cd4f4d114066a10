import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { connect, defineQueue } from '../../dist/core/index.js';
import { startWorking } from './offpeak-queue.js';
import { numbered, runNamedStep } from './steps.js';

/** Two task types, with tenants of their own, that call one API. */
async function open({ url, api, overall, perTenant }) {
  const queues = ['orders', 'stock'].map((name) =>
    defineQueue({
      name,
      schema: z.object({ tenant: z.string() }),
      concurrency: 4,
      groupBy: ({ tenant }) => tenant,
      spends: { api: 1 },
      profile: [{ perGroup: { maxPerSecond: perTenant } }],
      run: ({ id, data }) =>
        new Promise((resolve, reject) => {
          get(`${api}/${data.tenant}/${id}`, (response) => resolve(void response.resume())).on('error', reject);
        }),
    }),
  );
  const quotas = [{ name: 'api', profile: [{ maxPerSecond: overall }] }];
  return { queues, offpeak: await connect({ database: url, timeZone: 'UTC', queues, quotas }) };
}

await runNamedStep({
  async enqueue(input) {
    const { offpeak, queues } = await open(input);
    for (const queue of queues)
      await queue.enqueue(
        numbered(2 * input.overall * input.seconds).map(({ n }) => ({ tenant: queue.name + (n % 3) })),
      );
    await offpeak.close();
  },

  async work(input) {
    const stop = startWorking((await open(input)).offpeak);
    await sleep((input.seconds + 1) * 1000);
    await stop();
  },
});
