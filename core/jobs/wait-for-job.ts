import * as z from 'zod';
import { readJob } from '../../db/queries/jobs.js';
import { parse } from '../model/arguments.js';
import { found, toJob, type Job } from '../model/job.js';
import { MINUTE } from '../model/time.js';
import type { Runtime } from '../runtime/runtime.js';

const waitOptions = z.strictObject({ signal: z.instanceof(AbortSignal).optional() });

/** The wait between looks doubles from the first to the second. */
const POLL_MS = { first: 25, last: 500 };

/** It hears at once of an end in this process, and polls for one in any other. */
export async function waitForJob(runtime: Runtime, id: number, options: { signal?: AbortSignal }): Promise<Job> {
  const { signal } = parse(waitOptions, options, 'The options of wait are not valid');
  signal?.throwIfAborted();
  const sql = runtime.database.patientSql(MINUTE);
  const done = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  return new Promise<Job>((resolve, reject) => {
    const look = async (waitMs: number): Promise<void> => {
      const job = toJob(found(await readJob(sql, id), id), runtime.clock.now());
      if (job.endedAt) return resolve(job);
      if (done.signal.aborted) return;
      timer = setTimeout(() => void look(Math.min(2 * waitMs, POLL_MS.last)).catch(reject), waitMs);
    };
    const stopListening = runtime.announcer.on('job.ended', (job: Job) => job.id === id && resolve(job));
    done.signal.addEventListener('abort', stopListening);
    signal?.addEventListener('abort', () => reject(signal.reason as Error), { signal: done.signal });
    look(POLL_MS.first).catch(reject);
  }).finally(() => {
    done.abort();
    clearTimeout(timer);
  });
}
