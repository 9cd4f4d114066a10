import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { MessageQueue } from '../../../clients/messaging/index.js';
import { canRunDovecot, startDovecot } from '../../support/dovecot.js';
import { test } from '../../support/fixtures.js';
import { canRunPostfix, startPostfix } from '../../support/postfix.js';
import { FROM, HELLO } from './mail-fixtures.js';

const PATIENT = { timeout: 60_000 };

test.skipIf(!canRunPostfix || !canRunDovecot)(
  'Postfix bounces a mail, the hourly schedule reads it from Dovecot, and the next mailing skips the address',
  async ({ open, onTestFinished }) => {
    const postfix = await startPostfix({ lenient: { smtpd_reject_unlisted_recipient: 'no' } });
    const dovecot = await startDovecot(postfix.bounceMaildir);
    onTestFinished(async () => {
      await dovecot.stop();
      await postfix.stop();
    });
    const account = { smtp: `smtp://127.0.0.1:${postfix.ports.lenient}`, from: FROM, profile: [{ name: 'always' }] };
    const mail = new MessageQueue({
      ...account,
      bounceAddress: 'bounces+{tag}@example.edu',
      bounceMailbox: dovecot.url(),
    });
    const offpeak = await open({ queues: [mail] });
    const send = async (...recipients) => {
      await mail.enqueueMailing({ recipients, ...HELLO });
      await mail.runCycle();
    };
    const waiting = async () => (await readdir(join(postfix.bounceMaildir, 'new')).catch(() => [])).length;

    await send('ana@example.edu', 'gone@example.edu');
    await expect.poll(waiting, PATIENT).toBe(1);
    expect(await mail.bounces.readMailbox({ dryRun: true })).toMatchObject([{ recipients: [{ kind: 'hard' }] }]);
    expect(await mail.suppressions.list()).toEqual([]);
    expect((await offpeak.runScheduled('hourly')).failures).toEqual([]);
    expect(await mail.suppressions.list()).toMatchObject([{ address: 'gone@example.edu' }]);
    expect(await mail.bounces.readMailbox()).toEqual([]);

    const before = await waiting();
    await send('ana@example.edu', 'gone@example.edu', 'gone2@example.edu');
    await expect.poll(waiting, PATIENT).toBe(before + 1);
    expect(await mail.bounces.readMailbox()).toMatchObject([{ recipients: [{ address: 'gone2@example.edu' }] }]);
    expect(await mail.bounces.read(postfix.bounceMaildir)).toHaveLength(2);
    expect(await mail.find('gone@example.edu')).toMatchObject([
      { suppressed: true },
      { bounces: [{ status: '5.1.1' }] },
    ]);
    await expect.poll(postfix.delivered, PATIENT).toEqual(['ana@example.edu', 'ana@example.edu']);
    expect(await offpeak.doctor()).toContainEqual(expect.objectContaining({ check: 'bounces message', level: 'ok' }));

    const lockedOut = await open({ queues: [new MessageQueue({ bounceMailbox: dovecot.url('not-this-one') })] });
    const { failures } = await lockedOut.runScheduled('hourly');
    expect(failures).toMatchObject([{ message: expect.stringMatching(/Cannot read bounces.*Authentication failed/) }]);
  },
);
