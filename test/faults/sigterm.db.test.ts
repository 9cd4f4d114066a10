import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { items } from '../support/recording-queue.js';
import { compiled } from '../support/test-build.js';
import { test } from './rig/fixtures.js';
import { hourly } from './rig/journal.js';

const moduleUrl = (file: string) => JSON.stringify(pathToFileURL(compiled(new URL(file, import.meta.url))).href);

test.for(['cycle', 'work'])(
  'SIGTERM lets "offpeak %s" finish what is running and hand back the rest',
  async (command, { attend, spawn, directory, database, journal, clock }) => {
    const spec = { guarantee: 'at-most-once', concurrency: 2, profile: hourly(30) } as const;
    const { offpeak, queue } = await attend(spec);
    const { id } = await queue.enqueue(items('a', 40));
    // Four quick tasks make the batches grow. The next two run until the signal has come.
    await writeFile(
      join(directory, 'offpeak.config.mjs'),
      `import { once } from 'node:events';
       import { Journal } from ${moduleUrl('rig/journal.ts')};
       import { tracedQueue } from ${moduleUrl('rig/traced-queues.ts')};
       const now = () => new Date(${clock.now().getTime()});
       const journal = new Journal(${JSON.stringify(journal.file)});
       const signalled = once(process, 'SIGTERM');
       const finish = async ({ data, signal }) => {
         if (Number(data.name.slice(1)) > 4) await signalled;
         signal.throwIfAborted();
       };
       export default { now, queues: [tracedQueue(${JSON.stringify(spec)}, { worker: 'cli', journal, now, finish })] };`,
    );
    const env = { OFFPEAK_DATABASE_URL: database };
    const cli = spawn('invokers/offpeak.ts', { args: [command], cwd: directory, env });
    await Promise.race([cli.exited, expect.poll(() => journal.names()).toHaveLength(6)]);

    expect(await cli.kill('SIGTERM')).toMatchObject({ code: 0 });
    expect((await offpeak.jobs.get(id)).counts).toMatchObject({ succeeded: 6, running: 0, pending: 34, uncertain: 0 });
    // No lease has run out, and what was handed back has cost no allowance.
    expect(await queue.runCycle()).toMatchObject({ succeeded: 24, stoppedBy: 'hour-limit' });
    expect(journal.names().toSorted()).toEqual(
      items('a', 30)
        .map(({ name }) => name)
        .toSorted(),
    );
  },
);
