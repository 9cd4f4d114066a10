import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { findProgram } from '../../support/server-process.js';
import { compiled } from '../../support/test-build.js';

test("a worker ticks in the repeated hour of its process's time zone", async ({ database, skip }) => {
  const faketime = findProgram('faketime');
  if (!faketime) skip('faketime is not installed');
  const ahead = Math.round((Date.parse('2027-11-07T06:05Z') - Date.now()) / 1000);
  const clock = `${ahead < 0 ? '' : '+'}${ahead} x10`;
  const script = compiled(new URL('ticking-worker.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(faketime, ['-f', clock, process.execPath, script, database], {
    env: { ...process.env, TZ: 'America/New_York' },
  });
  expect(JSON.parse(stdout)).toEqual(Array(3).fill(expect.stringContaining('2027-11-07T06:')));
});
