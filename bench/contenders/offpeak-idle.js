import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { connect, defineQueue } from '../../dist/core/index.js';
import { LIMITED, startWorking } from './offpeak-queue.js';
import { runNamedStep, secondsFor } from './steps.js';

const START_UP_MS = 2000;

/** Counts what Offpeak's copy of the driver sends, on any connection. */
function countQueries(url) {
  const require = createRequire(new URL('../../package.json', import.meta.url));
  const [{ prototype }, method] = url.startsWith('mysql')
    ? [require('mysql2').Connection, 'addCommand']
    : [require('pg').Client, 'query'];
  const [send, counter] = [prototype[method], { queries: 0 }];
  prototype[method] = function (...args) {
    counter.queries++;
    return send.apply(this, args);
  };
  return counter;
}

await runNamedStep({
  async idle({ url, taskTypes, seconds: wanted }) {
    const counter = countQueries(url);
    const queues = Array.from({ length: taskTypes }, (_, n) =>
      defineQueue({ name: `type-${n}`, schema: z.object({}), run() {}, profile: [LIMITED] }),
    );
    const stop = startWorking(await connect({ database: url, timeZone: 'UTC', queues }));
    await sleep(START_UP_MS);
    if (counter.queries === 0) throw new Error('Connecting sent no query, so they are not being counted.');
    counter.queries = 0;
    const seconds = await secondsFor(() => sleep(wanted * 1000));
    const figures = { 'Queries a second': counter.queries / seconds };
    await stop();
    return { seconds, figures };
  },
});
