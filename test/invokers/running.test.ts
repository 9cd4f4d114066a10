import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import * as z from 'zod';
import { defineQueue } from '../../core/index.js';
import { ROOT, test } from './command-line.js';
import { configWith } from './own-queues.js';

const queueNamed = (name: string) => defineQueue({ name, schema: z.number(), run: () => undefined });
const realTime = { now: undefined };

/** A slow task ends only after the process has had a signal. The config also leaves a timer running. */
const CONFIG = configWith(`
  setInterval(() => {}, 1000);
  const signalled = new Promise((done) => ['SIGTERM', 'SIGINT'].forEach((name) => process.on(name, done)));
  const run = async ({ data }) => { console.error('slow began ' + data); await signalled; };
  export default { queues: [
    defineQueue({ name: 'slow', schema: z.number(), run }),
    defineQueue({ name: 'quick', schema: z.number(), run: () => console.error('quick ran') }),
  ] };`);

for (const [args, signal] of [
  [['cycle'], 'SIGTERM'],
  [['cycle', 'slow', 'quick'], 'SIGINT'],
  [['work'], 'SIGTERM'],
] as const) {
  test(`${args.join(' ')}: a slow type holds no other back, and ${signal} finishes what runs`, async ({
    cli,
    open,
  }) => {
    const [slow, quick] = [queueNamed('slow'), queueNamed('quick')];
    const offpeak = await open({ queues: [slow, quick], ...realTime });
    const job = await slow.enqueue([1, 2, 3]);
    await quick.enqueue([1]);
    await cli.write('offpeak.config.mjs', CONFIG);

    const running = cli.start(...args);
    await Promise.all([running.output(/slow began 1/), running.output(/quick ran/)]);
    expect(await running.kill(signal)).toMatchObject({ code: 0 });
    expect((await offpeak.jobs.get(job.id)).counts).toMatchObject({ succeeded: 1, running: 0, pending: 2 });
  });
}

test('a paused task type sends nothing until it is resumed', async ({ cli, smtp }) => {
  await cli.text('mail', 'send', '--to', 'ana@example.edu', '--subject', 'Hi', '--text', 'Hello.');
  expect(await cli.json('pause', 'message', '--for', '2h')).toMatchObject({ pausedUntil: expect.any(String) });
  expect(await cli.json('cycle')).toMatchObject([{ taskType: 'message', started: 0, stoppedBy: 'paused' }]);
  expect(await cli.text('status')).toMatch(/^message: .*paused[^]*Backlog +1 task of 1 job/m);
  await cli.text('resume', 'message');
  expect(await cli.text('cycle', 'message')).toMatch(/^message: 1 started, 1 succeeded\./);
  expect(smtp.recipients).toEqual(['ana@example.edu']);
});

test('a setting turns on structured logs, which stay out of the result', async ({ cli, directory }) => {
  cli.env.OFFPEAK_LOG_FILE = 'logs/offpeak.log';
  expect(await cli.json('pause', 'message')).toMatchObject({ paused: true });
  const lines = (await readFile(join(directory, 'logs/offpeak.log'), 'utf8')).trim().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toContainEqual(expect.objectContaining({ event: 'task-type.paused' }));
});

test('enrollment is loaded only once it is used, and then also by a worker that already runs', async ({ cli }) => {
  const worker = cli.start('work');
  await worker.output(/Working on message\./);
  expect((await cli.json('migrate')).migrations.join()).not.toContain('enroll');

  for (const kind of ['students', 'sections']) {
    await cli.text('enroll', 'load', kind, join(ROOT, `samples/enrollment/${kind}.csv`));
  }
  const { id } = await cli.json('enroll', 'import', join(ROOT, 'samples/enrollment/roster.csv'));
  await worker.output(/Working on .*enrollment/);
  await expect.poll(async () => (await cli.json('jobs', 'show', `${id}`)).endedAt).not.toBeNull();
  expect(await cli.json('cycle')).toContainEqual(expect.objectContaining({ taskType: 'enrollment' }));
});

test('the first import is not said to be stuck while cron has yet to load enrollment', async ({ cli }) => {
  await cli.text('cycle');
  const said = await cli.text('enroll', 'import', join(ROOT, 'samples/enrollment/roster.csv'));
  expect(said).toContain('There is no forecast until a cycle has run.');
  expect(said).not.toContain('never');
});

test('an idle cycle loads none of the heavy libraries', async ({ cli, smtp }) => {
  await cli.text('migrate');
  cli.env.NODE_DEBUG = 'esm';
  const { stderr } = await cli.run('cycle');
  expect(stderr).toContain('node_modules/commander');
  expect(
    stderr.match(/node_modules\/(nodemailer|pino|hono|csv-parse|node-cron|cron-parser|smtp-server)\//)?.[0],
  ).toBeUndefined();
  // A bundled file names each module that it holds.
  const files = new Set(stderr.match(/file:\S+\/dist\/parts\/[\w-]+\.js/g));
  const modules = [...files].flatMap(
    (file) => readFileSync(new URL(file), 'utf8').match(/(?<=^\/\/ )\S+\.ts$/gm) ?? [],
  );
  expect(modules).toContain('core/cycle/run-cycle.ts');
  expect(modules.filter((name) => /(claimer|slots|settle-tasks|(postgres|mysql)\/driver)\.ts/.test(name))).toEqual([]);
  expect(smtp.connections).toBe(0);
});
