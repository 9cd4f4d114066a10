// Works until it has seen its own heartbeat at three times, and prints them.
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../../../core/index.js';

const offpeak = await connect({ database: process.argv[2] });
const stopped = offpeak.work();
const beats = new Set();
for (; beats.size < 3; await sleep(1000)) {
  for (const { seenAt } of (await offpeak.status()).workers) beats.add(seenAt.toISOString());
}
await offpeak.close();
await stopped;
console.log(JSON.stringify([...beats]));
