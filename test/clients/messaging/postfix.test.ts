import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { MessageQueue } from '../../../clients/messaging/index.js';
import { connect } from '../../../core/index.js';
import { canRunPostfix, POSTFIX_LOGIN, startPostfix } from '../../support/postfix.js';

const LOGIN = `${POSTFIX_LOGIN.user}:${POSTFIX_LOGIN.pass}@`;
const HELLO = { subject: 'Hello', text: 'Welcome.' };
const outsiders = (name, count) => Array.from({ length: count }, (_, n) => `${name}@school${n}.example.org`).toSorted();

describe.skipIf(!canRunPostfix)('with Postfix', () => {
  let postfix;
  beforeAll(async () => {
    postfix = await startPostfix({
      plain: {},
      deferring: { smtpd_relay_restrictions: 'permit_sasl_authenticated,defer_unauth_destination' },
      paced: { smtpd_client_message_rate_limit: 3 },
      narrow: { smtpd_client_connection_count_limit: 2 },
      small: { message_size_limit: 20_000 },
    });
  }, 60_000);
  afterAll(() => postfix?.stop());

  /** Each `open` stands for a new process of one installation. */
  function installation() {
    const folder = mkdtempSync(join(tmpdir(), 'offpeak-test-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    let now = Date.UTC(2027, 0, 4);
    return {
      advance: (minutes) => void (now += minutes * 60_000),
      async open(listener, login = '') {
        const smtp = `smtp://${login}127.0.0.1:${postfix.ports[listener]}`;
        const mail = new MessageQueue({ smtp, from: 'registry@example.edu', profile: [{ name: 'always' }] });
        const offpeak = await connect({
          database: `sqlite:${folder}/offpeak.db`,
          queues: [mail],
          now: () => new Date(now),
        });
        onTestFinished(() => offpeak.close());
        return { mail, offpeak };
      },
    };
  }
  const expectDelivered = (name, recipients) =>
    expect
      .poll(async () => (await postfix.delivered()).filter((to) => to.startsWith(`${name}@`)), { timeout: 20_000 })
      .toEqual(recipients);

  test.for(['plain', 'deferring'])('relay denied (%s) fails nobody, and a login mends it', async (listener) => {
    const { open, advance } = installation();
    const { mail, offpeak } = await open(listener);
    const recipients = outsiders(listener, 8);
    const job = await mail.enqueueMailing({ recipients, ...HELLO });
    for (let cycle = 0; cycle < 3; cycle++, advance(10)) {
      expect(await mail.runCycle()).toMatchObject({ succeeded: 0, failed: 0 });
    }
    const finding = { level: 'error', message: expect.stringContaining('Relay access denied') };
    expect(await offpeak.doctor()).toContainEqual(expect.objectContaining(finding));

    advance(120);
    await (await open(listener, LOGIN)).mail.runCycle();
    expect((await offpeak.jobs.get(job.id)).state).toBe('succeeded');
    await expectDelivered(listener, recipients);
  });

  test('mail for its own domain does not prove that it relays', async () => {
    const { open, advance } = installation();
    const { mail, offpeak } = await open('plain');
    const recipients = outsiders('mixed', 6).flatMap((outsider, n) => [outsider, `local${n}@example.edu`]);
    const job = await mail.enqueueMailing({ recipients, ...HELLO });
    for (let cycle = 0; cycle < 6; cycle++, advance(20)) await mail.runCycle();
    expect((await offpeak.jobs.get(job.id)).counts).toMatchObject({ succeeded: 6, failed: 0 });
  });

  test('a wrong password is an outage', async () => {
    const { mail } = await installation().open('plain', 'registry:wrong@');
    await mail.enqueueMailing({ recipients: outsiders('login', 2), ...HELLO });
    expect(await mail.runCycle()).toMatchObject({
      failed: 0,
      reason: expect.stringContaining('refused the login: 535'),
    });
  });

  test('its rate limit is an outage', async () => {
    const { mail } = await installation().open('paced', LOGIN);
    await mail.enqueueMailing({ recipients: outsiders('paced', 8), ...HELLO });
    expect(await mail.runCycle()).toMatchObject({
      succeeded: 3,
      failed: 0,
      reason: expect.stringContaining('too much mail'),
    });
  });

  test('its limit on connections slows nothing down', async () => {
    const { mail } = await installation().open('narrow', LOGIN);
    await mail.enqueueMailing({ recipients: outsiders('narrow', 12), ...HELLO });
    expect(await mail.runCycle()).toMatchObject({ started: 12, succeeded: 12 });
    await expectDelivered('narrow', outsiders('narrow', 12));
  });

  test('its size limit fails the large mails, and no other', async () => {
    const { mail } = await installation().open('small', LOGIN);
    await mail.enqueueMailing({ recipients: outsiders('large', 4), ...HELLO, text: 'Many words. '.repeat(5000) });
    await mail.enqueueMailing({ recipients: outsiders('small', 1), ...HELLO });
    expect(await mail.runCycle()).toMatchObject({ succeeded: 1, failed: 4 });
    await expectDelivered('small', outsiders('small', 1));
  });
});
