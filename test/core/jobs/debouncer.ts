// Changes a counter and asks for it to be synced, again and again, while also running the syncs.
import * as z from 'zod';
import { connect, defineQueue } from '../../../core/index.js';

const [database, replace] = process.argv.slice(2);
const queue = defineQueue({
  name: 'sync',
  schema: z.string(),
  async run({ sql, jobId }) {
    const [{ version }] = await sql.query('SELECT version FROM {record}');
    process.send({ type: 'synced', jobId, version });
  },
});
const offpeak = await connect({ database, queues: [queue] });
process.send('ready');
await new Promise((resolve) => process.once('message', resolve));

let isChanging = true;
const syncing = (async () => {
  while (isChanging) await queue.runCycle().then(() => new Promise(setImmediate));
})();
for (let count = 0; count < 20; count++) {
  const [job, version] = await offpeak.transaction(async (sql, transaction) => {
    const job = await queue.enqueue(['a'], {
      key: 'a',
      keyHolds: 'while-waiting',
      replace: replace === 'true',
      transaction,
    });
    await sql.execute('UPDATE {record} SET version = version + 1');
    return [job, (await sql.query('SELECT version FROM {record}'))[0].version];
  });
  process.send({ type: 'changed', jobId: job.id, version });
}
isChanging = false;
await syncing;
await queue.runCycle();
await offpeak.close();
process.disconnect();
