import { expect } from 'vitest';
import { gate, recordingQueue } from './recording-queue.js';

/** A queue of one slot, whose task "hangs" returns only at `release`. Its lease outlasts any move of the clock. */
export function hangingQueue(options = {}) {
  const { open: release, opened } = gate();
  const run = ({ data }) => (data.name === 'hangs' ? opened : undefined);
  return { ...recordingQueue({ concurrency: 1, leaseSeconds: 86_400, run, ...options }), release };
}

/** Resolves when the start of the job's first task is written, which takes a real second. */
export function startIsWritten(offpeak, jobId) {
  return expect.poll(async () => (await offpeak.jobs.tasks(jobId))[0].startedAt, { timeout: 20_000 }).not.toBeNull();
}
