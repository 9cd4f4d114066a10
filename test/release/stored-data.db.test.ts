import { readdirSync } from 'node:fs';
import { copyFile, readFile } from 'node:fs/promises';
import mysql from 'mysql2/promise';
import { expect, inject, onTestFinished } from 'vitest';
import { test } from '../support/fixtures.js';
import { query } from '../support/postgres-databases.js';
import { named } from '../support/recording-queue.js';
import { startSmtpServer } from '../support/smtp-server.js';
import { storedApplication } from './stored-work.js';

const VERSIONS = readdirSync('test/release/databases').flatMap(
  (name) => new RegExp(`^(.*)\\.${inject('dialect')}\\b`).exec(name)?.[1] ?? [],
);

/** Fills an empty database with what the given release wrote. */
async function restoreDatabase(version: string, url: string): Promise<void> {
  const stored = `test/release/databases/${version}`;
  if (url.startsWith('sqlite:')) return copyFile(`${stored}.sqlite`, url.slice('sqlite:'.length));
  if (url.startsWith('postgres:')) return void (await query(url, await readFile(`${stored}.postgres.sql`, 'utf8')));
  const connection = await mysql.createConnection({ uri: url, multipleStatements: true });
  await connection.query(await readFile(`${stored}.mysql.sql`, 'utf8')).finally(() => connection.end());
}

test.for(VERSIONS)(
  'a database of %s opens whole, and its work is finished',
  async (version, { database, open, clock }) => {
    await restoreDatabase(version, database);
    const smtp = await startSmtpServer();
    onTestFinished(() => smtp.close());
    const ran = [];
    const { work, mail, enrollment, quotas, queues } = storedApplication({
      smtp: smtp.url,
      run: ({ data }) => void ran.push(data),
    });
    const offpeak = await open({ queues, quotas, timeZone: undefined });
    const jobs = async () => Object.fromEntries((await offpeak.jobs.list()).map((job) => [job.title, job]));

    const before = await jobs();
    const states = new Set(Object.values(before).map(({ state }) => state));
    expect(states).toEqual(new Set(['pending', 'running', 'paused', 'succeeded', 'failed', 'cancelled']));
    expect(before.succeeded.info).toEqual({ text: 'é 😀' });
    expect(offpeak.timeZone).toBe('Asia/Riyadh');
    expect(await work.getProfile()).toEqual([{ name: 'edited', maxPerHour: 50, maxPerDay: 500 }]);
    expect((await offpeak.status()).taskTypes.find(({ name }) => name === 'work').usage.hour.used).toBe(5);
    expect((await work.enqueue(named('again'), { key: 'first' })).id).toBe(before.succeeded.id);
    const [calls] = (await offpeak.status()).quotas;

    await offpeak.jobs.resume(before.paused.id);
    await offpeak.jobs.seal(before.open.id);
    await offpeak.jobs.retry(before.failed.id, { states: ['failed', 'uncertain'] });
    const unfinished = () => offpeak.jobs.list({ states: ['pending', 'running', 'paused'] });
    for (let cycle = 0; cycle < 20 && (await unfinished()).length > 0; cycle++) {
      clock.advance({ days: 1 });
      for (const queue of queues) await queue.runCycle({ maxSeconds: 170 });
    }

    expect(await unfinished()).toEqual([]);
    expect(
      ran
        .map(({ name }) => name)
        .sort()
        .join(),
    ).toBe('delayed,failed,paused,retrying,running,uncertain,waiting');
    expect(ran).toContainEqual({ name: 'delayed', due: new Date('2027-01-04T12:00:00Z') });
    expect((await jobs()).mailing.counts).toMatchObject({ total: 3, succeeded: 2, uncertain: 1 });
    expect(
      smtp.recipients
        .map((address) => address.split('@')[0])
        .sort()
        .join(),
    ).toBe('alerts,failed,mailing,pending,roster,staged');
    expect(await smtp.read('pending@example.edu')).toMatchObject([
      { subject: 'For Zoë 😀', attachments: [{ content: Buffer.from([0, 255, 39, 92]) }] },
    ]);
    expect((await enrollment.summary(before.roster.id)).counts).toMatchObject({ enrolled: 8, failed: 4 });
    expect((await enrollment.summary(before['stored roster'].id)).counts.unchanged).toBeGreaterThan(700);

    if (version === '1.0.0') return;
    expect(calls.windows).toMatchObject([{ used: 4 }]);
    const synced = [];
    for (const { id } of await offpeak.jobs.list({ type: 'sync' })) {
      for (const { result } of await offpeak.jobs.tasks(id)) synced.push(result.synced);
    }
    expect(synced.sort().join('')).toBe('aabbccd');
    expect(await mail.suppressions.list()).toMatchObject([{ address: 'gone@example.edu', reason: 'asked by phone' }]);
  },
);
