import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { createTally } from './steps.js';

/** Milliseconds on a clock that all processes of the machine share. */
const now = () => Number(process.hrtime.bigint()) / 1e6;

const middleOf = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Notes when each task starts. `all` resolves with those times once as many have started as there are. */
function watchStarts(tasks) {
  const [tally, times] = [createTally(tasks), []];
  let [started, resolve] = [0];
  const all = new Promise((given) => (resolve = given));
  const run = (data) => {
    times[data.n] = now();
    tally.record(data);
    if (++started === tasks) resolve(times);
  };
  return { run, all, tally };
}

/**
 * The steps that time the way from a call of `add` to the task's start in an idle worker of another process.
 * `openSender(input)` gives `{ add, close }`, and `startWorker(input, run)` a function that stops the worker.
 */
export const latencySteps = (openSender, startWorker) => ({
  async latency(input) {
    const { run, all, tally } = watchStarts(input.tasks);
    const stop = await startWorker(input, run);
    const sender = [process.argv[1], 'trickle', JSON.stringify(input)];
    const { stdout } = await promisify(execFile)(process.execPath, sender);
    const { sentAt } = JSON.parse(stdout.trimEnd().split('\n').at(-1));
    const waits = (await all).map((startedAt, n) => startedAt - sentAt[n]);
    await stop();
    tally.expectEachRanOnce();
    // The first pays for compiling the code on both sides.
    waits.shift();
    return { seconds: middleOf(waits) / 1000, figures: { 'Slowest in ms': Math.max(...waits) } };
  },

  async trickle(input) {
    const { add, close } = await openSender(input);
    const sentAt = [];
    for (let n = 0; n < input.tasks; n++) {
      // The golden ratio spreads the pauses evenly, so that they keep step with no worker's polling.
      await sleep(input.pauseMs * (0.5 + ((n * 0.618034) % 1)));
      sentAt.push(now());
      await add({ n });
    }
    await close();
    return { sentAt };
  },
});

/** The most of these sorted times that lie less than a second apart. */
export function peakInAnySecond(times) {
  let [first, peak] = [0, 0];
  for (const [last, time] of times.entries()) {
    while (time - times[first] >= 1000) first++;
    peak = Math.max(peak, last - first + 1);
  }
  return peak;
}

/** `start(tasks, run)` queues so many tasks, starts working at `perSecond`, and gives a function that stops it. */
export async function measurePacing({ perSecond, seconds }, start) {
  const tasks = perSecond * (seconds + 1);
  const { run, all, tally } = watchStarts(tasks);
  const stop = await start(tasks, run);
  const times = (await all).toSorted((a, b) => a - b);
  await stop();
  tally.expectEachRanOnce();
  // From each start of the first second to its like in the last, which is fair to bursts and to even spacing alike.
  const took = middleOf(times.slice(0, perSecond).map((time, n) => times[n + perSecond * seconds] - time)) / 1000;
  const figures = {
    'Peak in a second, % of limit': (100 * peakInAnySecond(times)) / perSecond,
    '% of allowance used': (100 * seconds) / took,
  };
  return { seconds: took, figures };
}
