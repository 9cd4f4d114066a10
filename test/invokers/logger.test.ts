import { readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { openLogger } from '../../invokers/installation/logger.js';
import { test } from '../support/fixtures.js';

test('a log file holds private lines of JSON from the level set, and may be rotated or lost', ({ directory }) => {
  const file = join(directory, 'logs/offpeak.log');
  vi.stubEnv('OFFPEAK_LOG_FILE', file);
  vi.stubEnv('OFFPEAK_LOG_LEVEL', 'WARN');
  const logger = openLogger()!;
  logger.info({ event: 'quiet' }, 'Left out.');
  logger.warn({ event: 'task.failed', jobId: 7 }, 'Two\nlines.');
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({
    level: 40,
    time: expect.stringMatching(/^\d{4}-.*Z$/),
    pid: process.pid,
    hostname: expect.any(String),
    event: 'task.failed',
    jobId: 7,
    msg: 'Two\nlines.',
  });

  renameSync(file, `${file}.1`);
  logger.error({}, 'After.');
  expect(JSON.parse(readFileSync(file, 'utf8'))).toMatchObject({ level: 50, msg: 'After.' });
  expect(statSync(file).mode & 0o777).toBe(0o600);

  rmSync(join(directory, 'logs'), { recursive: true });
  expect(() => logger.error({}, 'Nowhere to go.')).not.toThrow();
});

test('an unknown level and a file that cannot be written are refused', ({ directory }) => {
  vi.stubEnv('OFFPEAK_LOG_FILE', directory);
  vi.stubEnv('OFFPEAK_LOG_LEVEL', 'constructor');
  expect(openLogger).toThrow('must be one of info, warn, error');
  vi.stubEnv('OFFPEAK_LOG_LEVEL', '');
  expect(openLogger).toThrow('Cannot write to OFFPEAK_LOG_FILE');
});
