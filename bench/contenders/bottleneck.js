import Bottleneck from 'bottleneck';
import { numbered, runNamedStep } from './steps.js';
import { measurePacing } from './workers.js';

// Its two documented ways to keep a rate. Both count in the memory of one process, and store no task.
const WAYS = {
  minTime: (perSecond) => ({ minTime: 1000 / perSecond }),
  reservoir: (perSecond) => ({
    reservoir: perSecond,
    reservoirRefreshAmount: perSecond,
    reservoirRefreshInterval: 1000,
  }),
};

await runNamedStep({
  pace: (input) =>
    measurePacing(input, (tasks, run) => {
      const limiter = new Bottleneck({ maxConcurrent: input.concurrency, ...WAYS[input.way](input.perSecond) });
      const all = Promise.all(numbered(tasks).map((data) => limiter.schedule(async () => run(data))));
      // Its timer for the reservoir does not keep a process alive.
      const alive = setInterval(() => {}, 1000);
      return () => all.finally(() => clearInterval(alive));
    }),
});
