import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { defineMeasure, smallEnough, type Contender, type Sample, type Target } from '../measure.js';
import { whole } from '../report.js';
import { runStep } from '../run-node.js';
import { OFFPEAK_STORES, SERVER_STORES, type Servers, type Store } from '../servers.js';

const STEPS = ['accept', 'cycles', 'directly'] as const;
type Step = (typeof STEPS)[number];

const COURSES_PER_STUDENT = 5;
const SECTIONS_PER_OFFERING = 4;
const SEATS = 30;
const MAX_MEGABYTES = 150;
/** Enrolling directly is one process, which for a million lines outlasts the usual time limit. */
const MAX_MS_PER_LINE = 10;

const nameOf = (store: Store, step: Step, lines: number): string => `${store}, ${whole(lines)} lines, ${step}`;

function* csv(header: string, rows: number, row: (index: number) => string): Generator<string> {
  yield `${header}\n`;
  for (let first = 0; first < rows; first += 1000) {
    yield Array.from({ length: Math.min(1000, rows - first) }, (_, index) => `${row(first + index)}\n`).join('');
  }
}

/** A school that grows with the roster. Every second line names no section, and every hundredth no known student. */
async function writeSchool(folder: string, lines: number): Promise<Record<string, string>> {
  const students = Math.ceil(lines / COURSES_PER_STUDENT);
  // An offering has more seats than students, so no line is refused for want of one.
  const perOffering = Math.min(students, 100);
  const offeringOf = (line: number): number =>
    Math.floor(line / students) * students + Math.floor((line % students) / perOffering);
  const offerings = [...new Set(Array.from({ length: lines }, (_, line) => offeringOf(line)))];
  const student = (index: number): string => String(index).padStart(8, '0');
  const contents = {
    students: csv('student,name,email', students, (n) => `${student(n)},Student ${n},s${n}@example.edu`),
    sections: csv('section,offering,number,capacity', offerings.length * SECTIONS_PER_OFFERING, (n) => {
      const [offering, number] = [`C${offerings[Math.floor(n / SECTIONS_PER_OFFERING)]}`, n % SECTIONS_PER_OFFERING];
      return `${offering}-${number},${offering},${number},${SEATS}`;
    }),
    roster: csv('student,offering,section', lines, (n) => {
      const offering = `C${offeringOf(n)}`;
      const section = n % 2 ? '' : `${offering}-${(n / 2) % SECTIONS_PER_OFFERING}`;
      return `${n % 100 === 99 ? 'nobody' : student(n % students)},${offering},${section}`;
    }),
  };
  const files: Record<string, string> = {};
  for (const [name, content] of Object.entries(contents))
    await writeFile((files[name] = join(folder, `${name}.csv`)), content);
  return files;
}

async function withSchool<Result>(
  servers: Servers,
  store: Store,
  lines: number,
  use: (input: object) => Promise<Result>,
): Promise<Result> {
  const files = await writeSchool(await servers.directory(), lines);
  const result = await servers.withDatabase(store, async ({ url }) => {
    const input = { url, ...files, enrolled: lines - Math.floor(lines / 100), lines };
    await runStep('offpeak-enrollment', 'load', input);
    return use(input);
  });
  await Promise.all(Object.values(files).map((file) => rm(file)));
  return result;
}

/** Each cycle is a process of its own, as under cron. Their times are added up, and the peak is that of the largest. */
async function throughTheQueue(input: object): Promise<Record<'accept' | 'cycles', Sample>> {
  const accept = await runStep('offpeak-enrollment', 'accept', input);
  const cycles = { seconds: 0, megabytes: 0 };
  for (let ended = false; !ended;) {
    const cycle = await runStep<{ ended: boolean }>('offpeak-enrollment', 'cycle', input);
    cycles.seconds += cycle.seconds;
    cycles.megabytes = Math.max(cycles.megabytes, cycle.megabytes);
    ended = cycle.ended;
  }
  return { accept, cycles };
}

function contendersFor(sizes: number[], servers: Servers): Record<string, Contender> {
  const contenders: Record<string, Contender> = {};
  for (const store of OFFPEAK_STORES) {
    for (const lines of sizes) {
      for (const step of ['accept', 'cycles'] as const) {
        let round = 0;
        // The two steps of a round are two rows of one run.
        contenders[nameOf(store, step, lines)] = async () => {
          const run = servers.once(`enrollment ${store} ${lines} ${round++}`, () =>
            withSchool(servers, store, lines, throughTheQueue),
          );
          return { ...(await run)[step], tasks: lines };
        };
      }
      contenders[nameOf(store, 'directly', lines)] = async () => ({
        ...(await withSchool(servers, store, lines, (input) =>
          runStep('offpeak-enrollment', 'directly', input, lines * MAX_MS_PER_LINE),
        )),
        tasks: lines,
      });
    }
  }
  return contenders;
}

/** Memory at every size, and "about ten times the time" from a tenth of the largest size to the largest. */
function targetsFor(sizes: number[]): Target[] {
  const largest = Math.max(...sizes);
  return OFFPEAK_STORES.flatMap((store) =>
    STEPS.flatMap((step): Target[] => [
      ...sizes.map((lines): Target => ({ kind: 'memory', of: nameOf(store, step, lines), must: MAX_MEGABYTES })),
      { kind: 'time', of: nameOf(store, step, largest), against: nameOf(store, step, largest / 10), must: 12, aim: 10 },
    ]),
  );
}

export const enrollment = defineMeasure({
  title: 'Importing a roster of everyday size',
  sizes: { lines: 3000 },
  quickSizes: { lines: 250 },
  rounds: 3,
  contenders: ({ lines }, servers) => contendersFor([25, Math.ceil(lines / 10), lines], servers),
  targets: [
    ...targetsFor([25, 300, 3000]),
    ...OFFPEAK_STORES.map((store): Target => ({
      kind: 'time',
      of: nameOf(store, 'accept', 3000),
      against: nameOf(store, 'directly', 3000),
      must: 0.05,
    })),
  ],
});

export const enrollmentCycles = defineMeasure({
  title: 'Enrolling through the queue, against enrolling directly',
  sizes: { lines: 2000 },
  quickSizes: { lines: 250 },
  rounds: 3,
  contenders: ({ lines }, servers) => {
    const on =
      (store: Store, enroll: (input: object) => Promise<Sample>): Contender =>
      async () => ({
        ...(await withSchool(servers, store, lines, (input) => enroll({ ...input, asLibrary: true }))),
        tasks: lines,
      });
    return Object.fromEntries(
      SERVER_STORES.flatMap((store) => [
        [`Offpeak on ${store}`, on(store, async (input) => (await throughTheQueue(input)).cycles)],
        [`Directly on ${store}`, on(store, (input) => runStep('offpeak-enrollment', 'directly', input))],
      ]),
    );
  },
  targets: SERVER_STORES.flatMap((store): Target[] => [
    { kind: 'speed', of: `Offpeak on ${store}`, against: `Directly on ${store}`, must: 0.7, aim: 1 },
    smallEnough(`Offpeak on ${store}`),
  ]),
});

export const largeEnrollment = defineMeasure({
  title: 'Importing a very large roster',
  sizes: { lines: 1_000_000 },
  quickSizes: { lines: 2000 },
  rounds: 1,
  contenders: ({ lines }, servers) => contendersFor([Math.ceil(lines / 10), lines], servers),
  targets: targetsFor([100_000, 1_000_000]),
});
