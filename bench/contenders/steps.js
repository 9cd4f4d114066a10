import v8 from 'node:v8';

/** Runs the step named on the command line with its JSON input, and prints its result as the last line. */
export async function runNamedStep(steps) {
  const [name, input] = process.argv.slice(2);
  console.log(JSON.stringify((await steps[name](JSON.parse(input))) ?? {}));
}

export async function secondsFor(work) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** The data of tasks `first` to `first + count - 1`. Every contender gets the same. */
export function numbered(count, first = 0) {
  return Array.from({ length: count }, (_, index) => ({ n: first + index }));
}

export function inBatches(items, size) {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/** Calls `use` once for each item, from so many callers at once. */
export async function fromCallers(callers, items, use) {
  const shared = items.values();
  const caller = async () => {
    for (const item of shared) await use(item);
  };
  await Promise.all(Array.from({ length: callers }, caller));
}

export function expectCount(what, actual, expected) {
  if (Number(actual) !== expected) throw new Error(`There should be ${expected} ${what}, but there are ${actual}.`);
}

/** Counts each task's runs in a byte, so that checking a million adds little to the memory being measured. */
export function createTally(tasks) {
  const runs = new Uint8Array(tasks);
  let total = 0;
  return {
    record({ n }) {
      runs[n]++;
      total++;
    },
    expectEachRanOnce() {
      const wrong = runs.findIndex((count) => count !== 1);
      if (wrong >= 0) throw new Error(`Task ${wrong} ran ${runs[wrong]} times.`);
      expectCount('runs', total, tasks);
    },
  };
}

export function collectAsTheCommandDoes() {
  v8.setFlagsFromString('--heap-growing-percent=30 --semi-space-growth-factor=1');
}
