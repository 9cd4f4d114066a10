// Syncs three made-up tenants. The small ones are enqueued last, and do not wait for the large one.
import { connect } from 'offpeak';
import { startShopApi } from './shop-api.js';
import { syncQueue } from './sync-queue.js';

const api = await startShopApi();
const sync = syncQueue(api.url);
const offpeak = await connect({ database: process.argv[2] ?? 'sqlite::memory:', queues: [sync] });
offpeak.on('job.ended', ({ title, counts }) => console.log(`${title}: ${counts.succeeded} of ${counts.total} synced`));

const jobs = [];
for (const [tenant, length] of Object.entries({ acme: 15, globex: 7, initech: 2 })) {
  const products = Array.from({ length }, (_, product) => ({ tenant, product }));
  jobs.push(await sync.enqueue(products, { title: tenant }));
}

const stop = new AbortController();
const working = offpeak.work({ signal: stop.signal });
for (const { id } of jobs) await offpeak.jobs.wait(id);
stop.abort();
await working;
console.log(`The API accepted ${api.accepted.length} calls and refused ${api.refused.length}.`);
await offpeak.close();
api.close();
