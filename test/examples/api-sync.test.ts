import { expect } from 'vitest';
import { startShopApi } from '../../examples/api-sync/shop-api.js';
import { syncQueue } from '../../examples/api-sync/sync-queue.js';
import { test } from '../support/fixtures.js';

const products = (tenant: string, length: number) => Array.from({ length }, (_, product) => ({ tenant, product }));

test("the sync uses the API's allowance, and a 429 holds only its tenant", async ({ open, clock, onTestFinished }) => {
  const api = await startShopApi(clock.now);
  onTestFinished(api.close);
  const sync = syncQueue(api.url);
  const offpeak = await open({ queues: [sync] });
  for (const tenant of 'abcde') await sync.enqueue(products(tenant, tenant === 'e' ? 4 : 9));
  expect(await sync.runCycle()).toMatchObject({ succeeded: 20 });
  expect((await offpeak.jobs.get(5)).state).toBe('succeeded');
  expect(api.refused).toEqual([]);

  clock.advance({ seconds: 2 });
  for (let call = 0; call < 5; call++) await fetch(`${api.url}/a/products/by-someone-else`, { method: 'PUT' });
  expect(await sync.runCycle()).toMatchObject({ succeeded: 15, failed: 0 });
  expect(await offpeak.taskTypes.groups('sync')).toMatchObject([{ name: 'a', cause: 'outage' }]);
  clock.advance({ seconds: 2 });
  expect(await sync.runCycle()).toMatchObject({ succeeded: 5 });
});

test('the example runs', async ({ spawn }) => {
  const { code, stdout } = await spawn('examples/api-sync/run.js').exited;
  expect([code, stdout]).toEqual([0, expect.stringMatching(/acme: 15 of 15 synced[^]*accepted 24 calls/)]);
});
