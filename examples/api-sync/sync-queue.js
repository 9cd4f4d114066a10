import { defineQueue, OutageError, PermanentError } from 'offpeak';
import * as z from 'zod';

/** Sends products to an API that allows 20 calls a second, and 5 for each tenant. */
export function syncQueue(apiUrl) {
  const queue = defineQueue({
    name: 'sync',
    schema: z.object({ tenant: z.string(), product: z.int() }),
    groupBy: (data) => data.tenant,
    // Tenants take turns, so one with a large catalogue keeps nobody waiting.
    fair: true,
    concurrency: 10,
    profile: [{ name: 'api limits', maxPerSecond: 20, perGroup: { maxPerSecond: 5 } }],
    async run({ data: { tenant, product }, signal }) {
      const url = `${apiUrl}/${encodeURIComponent(tenant)}/products/${product}`;
      const { ok, status, headers } = await fetch(url, { method: 'PUT', signal });
      if (status === 429) {
        // The API counts calls as they arrive, and other programs' too. Only this tenant waits, and no attempt is used.
        const until = new Date(queue.offpeak.now().getTime() + (Number(headers.get('Retry-After')) || 1) * 1000);
        throw new OutageError('The API answered 429.', { until, scope: 'group' });
      }
      if (!ok) throw new (status < 500 ? PermanentError : Error)(`The API answered ${status}.`);
    },
  });
  return queue;
}
